-- Solves Sudoku puzzles by always filling the cell with the fewest candidates, and backing up when a cell has none.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Applicative ((<|>))
import Control.Monad (foldM)
import Data.Char (ord)
import Data.List (foldl')
import System.Environment (getArgs)

-- An empty cell's row, column, box and candidates.
data Cell = Cell Int Int Int [Int]

candidates :: Cell -> [Int]
candidates (Cell _ _ _ digits) = digits

position :: Cell -> Int
position (Cell row column _ _) = row * 9 + column

cellAt :: Int -> Cell
cellAt i = Cell (i `quot` 9) (i `rem` 9) (i `quot` 27 * 3 + i `rem` 9 `quot` 3) [1 .. 9]

sees :: Cell -> Cell -> Bool
sees (Cell r c b _) (Cell r' c' b' _) = r == r' || c == c' || b == b'

strike :: Int -> Cell -> Maybe Cell
strike digit (Cell row column box digits) = case filter (/= digit) digits of
  [] -> Nothing
  left -> Just (Cell row column box left)

-- The cells that are still empty once a digit is written in one of them.
place :: Cell -> Int -> [Cell] -> Maybe [Cell]
place cell digit =
  mapM (\other -> if sees cell other then strike digit other else Just other)
    . filter (\other -> position other /= position cell)

tighter :: Cell -> Cell -> Cell
tighter a b = if length (candidates b) < length (candidates a) then b else a

-- A digit for the position of each empty cell.
solve :: [Cell] -> Maybe [(Int, Int)]
solve [] = Just []
solve cells@(first : rest) = let cell = foldl' tighter first rest in guess cell (candidates cell) cells

guess :: Cell -> [Int] -> [Cell] -> Maybe [(Int, Int)]
guess _ [] _ = Nothing
guess cell (digit : others) cells =
  ((position cell, digit) :) <$> (place cell digit cells >>= solve) <|> guess cell others cells

start :: [Int] -> Maybe [Cell]
start grid =
  foldM (\cells (i, digit) -> if digit == 0 then Just cells else place (cellAt i) digit cells)
    (map cellAt [0 .. 80]) (zip [0 .. 80] grid)

-- The last puzzle has no solution.
puzzles :: [String]
puzzles =
  [ "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79",
    "1....7.9..3..2...8..96..5....53..9...1..8...26....4...3......1..4......7..7...3..",
    "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..",
    "82.........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.." ]

-- A puzzle with its digits renamed, and on odd rounds turned upside down.
variant :: Int -> String -> [Int]
variant turn text = if odd turn then reverse grid else grid
  where
    grid = map (\c -> if c == '.' then 0 else (ord c + turn) `rem` 9 + 1) text

main :: IO ()
main = do
  [arg] <- getArgs
  let step (!solved, !total) grid = case start grid >>= solve of
        Just filled -> (solved + 1, (total * 31 + sum (map (uncurry (*)) filled)) `rem` 1000003)
        Nothing -> (solved, total)
      grids = take (read arg) (concatMap (\turn -> map (variant turn) puzzles) [0 ..])
      (solved, total) = foldl' step (0 :: Int, 0) grids
  putStrLn ("(" ++ show solved ++ ", " ++ show total ++ ")")
