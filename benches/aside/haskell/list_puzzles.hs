-- Reverses, rotates and sorts short lists with functions that use only themselves and one another, so
-- that each is called on the results of further calls.
{-# LANGUAGE BangPatterns #-}

import Data.List (foldl')
import System.Environment (getArgs)

backwards :: [a] -> [a]
backwards [] = []
backwards (x : rest) = case backwards rest of
  [] -> [x]
  final : middle -> final : backwards (x : backwards middle)

-- The first element is moved to the end.
rotate :: [a] -> [a]
rotate [] = []
rotate (x : rest) = backwards (x : backwards rest)

-- The least element of the sorted rest either follows the first element or overtakes it.
ordered :: [Int] -> [Int]
ordered [] = []
ordered (x : rest) = case ordered rest of
  [] -> [x]
  y : others -> if x <= y then x : y : others else y : ordered (x : ordered others)

-- The elements are taken from the two ends in turn.
weave :: [a] -> [a]
weave [] = []
weave (x : rest) = x : weave (backwards rest)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

randoms :: Int -> Int -> [Int]
randoms n seed = if n == 0 then [] else next seed `rem` 100 : randoms (n - 1) (next seed)

digest :: Int -> [Int] -> Int
digest = foldl' (\h x -> (h * 31 + x) `rem` 1000003)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let round (!woven, !sorted) seed =
        (digest woven (weave (rotate (randoms 10 seed))), digest sorted (ordered (randoms 40 seed)))
      (woven, sorted) = foldl' round (0, 0) [1 .. n]
  putStrLn ("(" ++ show woven ++ ", " ++ show sorted ++ ")")
