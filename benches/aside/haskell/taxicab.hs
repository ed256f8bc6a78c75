-- The numbers that are a sum of two cubes in two ways, found as neighbours in one ordered stream of all
-- such sums. It gives the last of the first so many, and a hash of their roots.
{-# LANGUAGE BangPatterns #-}

import Data.List (foldl')
import System.Environment (getArgs)

-- A sum has its value and the two roots.
data Sum = Sum !Int !Int !Int

value :: Sum -> Int
value (Sum v _ _) = v

cubes :: Int -> Int -> Sum
cubes a b = Sum (a * a * a + b * b * b) a b

mergeOn :: Ord k => (a -> k) -> [a] -> [a] -> [a]
mergeOn key = merge
  where
    merge xs@(x : xt) ys@(y : yt) = if key x <= key y then x : merge xt ys else y : merge xs yt

-- The sums whose smaller root is at least a. The first is known to be least, so the later rows can wait.
sums :: Int -> [Sum]
sums a = cubes a a : mergeOn value (map (cubes a) [a + 1 ..]) (sums (a + 1))

coincidences :: [Sum] -> [(Sum, Sum)]
coincidences (x : rest@(y : _)) = if value x == value y then (x, y) : coincidences rest else coincidences rest

note :: (Int, Int) -> (Sum, Sum) -> (Int, Int)
note (_, !hash) (Sum v a b, Sum _ c d) = (v, (hash * 31 + a * d + b * c) `rem` 1000003)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (final, hash) = foldl' note (0, 0) (take n (coincidences (sums 1)))
  putStrLn ("(" ++ show final ++ ", " ++ show hash ++ ")")
