-- Finds the best local alignment of strands of DNA with mutated copies, where opening a gap costs more than
-- extending it. The table is built one row at a time. It gives the total score and the highest.
{-# LANGUAGE BangPatterns #-}

import Data.List (foldl', scanl')
import System.Environment (getArgs)

-- A cell holds the best score, the best that ends in a gap going across, and the best that ends in one going down.
type Cell = (Int, Int, Int)

blank :: Cell
blank = (0, 0, 0)

score :: Cell -> Int
score (best, _, _) = best

similarity :: Char -> Char -> Int
similarity a b = if a == b then 3 else -2

nextRow :: String -> [Cell] -> Char -> [Cell]
nextRow bases row a = scanl' fill blank (zip bases (zip row (drop 1 row)))
  where
    fill (left, leftAcross, _) (b, (diagonal, (above, _, aboveDown))) =
      let across = max (left - 5) (leftAcross - 1)
          down = max (above - 5) (aboveDown - 1)
          paired = score diagonal + similarity a b
          !best = max (max 0 paired) (max across down)
       in (best, across, down)

align :: String -> String -> Int
align first second = snd (foldl' step (replicate (length second + 1) blank, 0) first)
  where
    step (row, !best) a = let new = nextRow second row a in (new, foldl' max best (map score new))

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

base :: Int -> Char
base seed = case seed `rem` 4 of 0 -> 'A'; 1 -> 'C'; 2 -> 'G'; _ -> 'T'

strand :: Int -> Int -> String
strand 0 _ = []
strand count seed = base seed : strand (count - 1) (next seed)

-- Now and then drops, inserts or changes a base.
mutate :: Int -> String -> String
mutate _ [] = []
mutate seed (b : rest) = case seed `quot` 4 `rem` 16 of
  0 -> later
  1 -> base seed : b : later
  2 -> base seed : later
  3 -> base seed : later
  _ -> b : later
  where later = mutate (next seed) rest

trial :: Int -> Int
trial i = align original (mutate (next (i + 7777)) original)
  where original = strand (80 + i `rem` 60) (next i)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let scores = map trial [1 .. n]
  putStrLn ("(" ++ show (sum scores) ++ ", " ++ show (foldl' max 0 scores) ++ ")")
