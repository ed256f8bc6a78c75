-- Narrows grey images by removing, again and again, the connected top-to-bottom seam of least energy.
-- It gives the energy of all the seams and a hash of the pixels that remain.
{-# LANGUAGE BangPatterns #-}

import Data.List (foldl')
import System.Environment (getArgs)

type Image = [[Int]]

-- Applies a function to each element of a row with its two neighbours. An end is its own neighbour.
neighbours :: (Int -> Int -> Int -> Int) -> [Int] -> [Int]
neighbours _ [] = []
neighbours f (first : rest) = go first first rest
  where
    go left here [] = [f left here here]
    go left here (right : others) = let !x = f left here right in x : go here right others

energy :: [Int] -> [Int]
energy = neighbours (\left here right -> abs (left - here) + abs (right - here))

-- Gives, for each pixel, the least energy of a seam from there to the bottom.
table :: Image -> [[Int]]
table [] = []
table (row : lower) = case table lower of
  [] -> [energy row]
  rows@(below : _) -> zipWith (+) (energy row) (neighbours (\a b c -> min a (min b c)) below) : rows

-- Gives the least cost between two columns of a row, and the first column that has it.
best :: Int -> Int -> [Int] -> (Int, Int)
best low high costs = minimum (zip (drop low costs) [low .. high])

-- Follows the seam down from the neighbourhood of a column, and leaves its pixels out.
remove :: Int -> Image -> [[Int]] -> Image
remove column (row : lower) (here : below) = case best (max 0 (column - 1)) (column + 1) here of
  (_, x) -> (take x row ++ drop (x + 1) row) : remove x lower below
remove _ _ _ = []

carve :: Int -> Int -> Image -> (Int, Image)
carve 0 !total image = (total, image)
carve seams total image = carve (seams - 1) (total + cost) (remove column image costs)
  where
    costs = table image
    top = head costs
    (cost, column) = best 0 (length top - 1) top

picture :: Int -> Image
picture k = [[(x * x * k + y * y * 3 + x * y * (k + 5)) `quot` 7 `rem` 256 | x <- [1 .. 80]] | y <- [1 .. 60]]

tally :: (Int, Int) -> Int -> (Int, Int)
tally (!total, !hash) k = (total + removed, foldl' (foldl' (\h pixel -> (h * 31 + pixel) `rem` 1000003)) hash image)
  where
    (removed, image) = carve 30 0 (picture k)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (total, hash) = foldl' tally (0, 0) [1 .. n]
  putStrLn ("(" ++ show total ++ ", " ++ show hash ++ ")")
