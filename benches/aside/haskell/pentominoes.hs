-- Counts the ways to fill square trays, each with some cells blocked, with different pentominoes.
-- It always covers the first free cell, and also counts the pieces that it lays down.
{-# LANGUAGE BangPatterns #-}

import Data.List (foldl', nub, sort)
import Data.Tuple (swap)
import System.Environment (getArgs)

drawings :: [String]
drawings =
  [".##/##./.#.", "#####", "####/#...", "##../.###", "###/##.", "###/.#./.#.",
   "#.#/###", "#../#../###", "#../##./.##", ".#./###/.#.", "####/.#..", "##./.#./.##"]

squares :: String -> [(Int, Int)]
squares drawing = [(r, c) | (r, text) <- zip [0 ..] rows, (c, '#') <- zip [0 ..] text]
  where rows = lines [if mark == '/' then '\n' else mark | mark <- drawing]

cell :: (Int, Int) -> Int
cell (row, column) = row * 16 + column

-- The cells of a shape in order, as offsets from the first.
offsets :: [(Int, Int)] -> [Int]
offsets shape = case sort (map cell shape) of
  [] -> []
  first : rest -> 0 : map (subtract first) rest

orientations :: [(Int, Int)] -> [[Int]]
orientations shape = nub (map offsets (turns shape ++ turns (map swap shape)))
  where turns = take 4 . iterate (map (\(r, c) -> (c, -r)))

pieces :: [[[Int]]]
pieces = map (orientations . squares) drawings

-- The free cells that are left when a shape is laid at a corner, if it fits there.
lay :: Int -> [Int] -> [Int] -> Maybe [Int]
lay _ [] free = Just free
lay _ _ [] = Nothing
lay corner shape@(offset : rest) (c : cells)
  | corner + offset == c = lay corner rest cells
  | corner + offset < c = Nothing
  | otherwise = (c :) <$> lay corner shape cells

-- Each element, with the others.
picks :: [a] -> [(a, [a])]
picks [] = []
picks (x : rest) = (x, rest) : [(y, x : ys) | (y, ys) <- picks rest]

fill :: [Int] -> [[[Int]]] -> (Int, Int) -> (Int, Int)
fill [] _ (!tilings, !laid) = (tilings + 1, laid)
fill free@(corner : _) unused start = foldl' (\counts (piece, others) -> foldl' (attempt others) counts piece) start (picks unused)
  where
    attempt others (!tilings, !laid) shape = case lay corner shape free of
      Nothing -> (tilings, laid)
      Just left -> fill left others (tilings, laid + 1)

-- A tray of five by five, with one cell of each row blocked.
tray :: Int -> [Int]
tray i = [cell (r, c) | (r, seed) <- zip [0 .. 4] seeds, c <- [0 .. 4], c /= seed `rem` 5]
  where seeds = iterate (\seed -> seed * 48271 `rem` 2147483647) (i * 7919)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (tilings, laid) = foldl' (\counts i -> fill (tray i) pieces counts) (0, 0) [1 .. n]
  putStrLn ("(" ++ show tilings ++ ", " ++ show laid ++ ")")
