-- Solves nonograms of ten by ten by backtracking: it tries every layout of each row in turn, and keeps for each
-- column the layouts that still agree with the rows so far.
-- It gives the number of solutions, that of the puzzles with only one, and the number of filled cells in all solutions.
{-# LANGUAGE BangPatterns, StrictData #-}

import System.Environment (getArgs)
import Data.List (foldl', group, intercalate, transpose)

type Line = [Bool]

size :: Int
size = 10

-- The lengths of the runs of filled cells.
clue :: Line -> [Int]
clue line = [length run | run@(True : _) <- group line]

-- Every line of a width that has these runs.
layouts :: Int -> [Int] -> [Line]
layouts width [] = [replicate width False]
layouts width [run] =
  [replicate gap False ++ replicate run True ++ replicate (width - gap - run) False | gap <- [0 .. width - run]]
layouts width (run : rest) =
  [ replicate gap False ++ replicate run True ++ False : more
    | gap <- [0 .. width - run - sum rest - length rest], more <- layouts (width - gap - run - 1) rest ]

startsWith :: Bool -> Line -> Bool
startsWith cell (c : _) = c == cell
startsWith _ [] = False

fits :: Line -> [[Line]] -> Bool
fits row columns = all (\(cell, options) -> any (startsWith cell) options) (zip row columns)

narrow :: Bool -> [Line] -> [Line]
narrow cell options = [rest | c : rest <- options, c == cell]

solve :: [[Line]] -> [[Line]] -> [[Line]]
solve [] _ = [[]]
solve (options : below) columns =
  [row : rest | row <- options, fits row columns, rest <- solve below (zipWith narrow row columns)]

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

picture :: Int -> [Line]
picture number =
  [ [let r = next (number * 100 + y * size + x) in r * r `rem` 2147483647 `rem` 100 < 58 | x <- [1 .. size]]
    | y <- [1 .. size] ]

solutions :: [Line] -> [[Line]]
solutions grid = solve (options grid) (options (transpose grid))
  where
    options ls = [layouts size (clue line) | line <- ls]

tally :: (Int, Int, Int) -> Int -> (Int, Int, Int)
tally (!total, !unique, !filled) number =
  let found = solutions (picture number)
   in ( total + length found,
        if length found == 1 then unique + 1 else unique,
        filled + length [() | grid <- found, row <- grid, True <- row] )

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (a, b, c) = foldl' tally (0, 0, 0) [1 .. n]
  putStrLn $ (\s -> "(" ++ s ++ ")") $ intercalate ", " $ map show [a, b, c]
