-- Solves triangular peg solitaire from boards with a few random holes, by trying every jump until one peg is left.
-- It counts the boards that can be solved and the dead ends of the others, and hashes the solutions.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Monad (foldM)
import Data.List (foldl')
import System.Environment (getArgs)

data Jump = Jump Int Int Int

hole :: Int -> Int -> Int
hole row column = row * (row + 1) `quot` 2 + column

onBoard :: Int -> Int -> Bool
onBoard row column = column >= 0 && column <= row && row < 5

jumps :: [Jump]
jumps =
  [ Jump (hole r c) (hole (r + dr) (c + dc)) (hole (r + 2 * dr) (c + 2 * dc))
  | r <- [0 .. 4], c <- [0 .. r]
  , (dr, dc) <- [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1)]
  , onBoard (r + 2 * dr) (c + 2 * dc) ]

legal :: [Int] -> Jump -> Bool
legal pegs (Jump start over landing) = has start && has over && not (has landing)
  where has peg = any (== peg) pegs

play :: Jump -> [Int] -> [Int]
play (Jump start over landing) pegs = landing : filter (\peg -> peg /= start && peg /= over) pegs

-- Counts the dead ends below a position, unless it finds a solution.
explore :: [Int] -> [Jump] -> Either [Jump] Int
explore [_] played = Left (reverse played)
explore pegs played = case filter (legal pegs) jumps of
  [] -> Right 1
  moves -> foldM (\total jump -> explore (play jump pegs) (jump : played) >>= \count -> Right $! total + count) 0 moves

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

board :: Int -> [Int]
board i = filter (`notElem` holes) [0 .. 14]
  where holes = map (`rem` 15) (take 6 (iterate next (next (i * 7919 + 12345))))

mix :: Int -> Jump -> Int
mix hash (Jump start _ landing) = (hash * 31 + start * 15 + landing) `rem` 1000003

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let step (!solutions, !deadEnds, !hash) i = case explore (board i) [] of
        Right count -> (solutions, deadEnds + count, hash)
        Left moves -> (solutions + 1, deadEnds, foldl' mix hash moves)
      (a, b, c) = foldl' step (0 :: Int, 0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ", " ++ show c ++ ")")
