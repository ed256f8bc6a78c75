-- Finds the numbers that are a sum of two cubes, or of two squares, in more than one way, by merging endlessly
-- many streams of pairs in the order of their sums. It gives the last of each that it finds, and a hash.
{-# LANGUAGE BangPatterns #-}

import Data.List (foldl', intercalate)
import System.Environment (getArgs)

-- A sum, and the two numbers whose powers make it.
type Way = (Int, Int, Int)

total :: Way -> Int
total (s, _, _) = s

merge :: [Way] -> [Way] -> [Way]
merge xs@(x : xt) ys@(y : yt) = if total x <= total y then x : merge xt ys else y : merge xs yt

-- All the pairs whose smaller number is at least i. The first of a row comes before all of the later rows.
ways :: (Int -> Int) -> Int -> [Way]
ways power i = way i : merge (map way [i + 1 ..]) (ways power (i + 1))
  where way j = (power i + power j, i, j)

-- Gathers the neighbours that have one sum.
runs :: [Way] -> [(Int, [Way])]
runs (first : rest) = gather (total first) [first] rest

gather :: Int -> [Way] -> [Way] -> [(Int, [Way])]
gather s found stream@(way : rest)
  | total way == s = gather s (way : found) rest
  | otherwise = (s, found) : runs stream

repeated :: Int -> (Int -> Int) -> [(Int, [Way])]
repeated times power = filter (\(_, found) -> length found >= times) (runs (ways power 1))

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

summary :: Int -> [(Int, [Way])] -> (Int, Int)
summary count = foldl' step (0, 0) . take count
  where step (_, !digest) (s, found) = (s, foldl' (\h (_, i, j) -> mix (mix h i) j) digest found)

square, cube :: Int -> Int
square x = x * x
cube x = x * x * x

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (lastCubes, a) = summary n (repeated 2 cube)
      (lastSquares, b) = summary (4 * n) (repeated 3 square)
  putStrLn ("(" ++ intercalate ", " (map show [lastCubes, lastSquares, mix a b]) ++ ")")
