-- Gives each exam one of four sittings, so that no student has two at once. Each choice is struck from the
-- options of the exams that clash with it, and an exam with none left sends the search back. It counts the
-- timetables that can be made and those that cannot, and hashes the first.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Applicative ((<|>))
import Data.List (foldl', intercalate, nub, sortOn)
import System.Environment (getArgs)

data Exam = Exam {number :: Int, clashes :: [Int], options :: [Int]}

strike :: Exam -> Int -> Exam -> Maybe Exam
strike chosen sitting exam
  | number exam `elem` clashes chosen = case filter (/= sitting) (options exam) of
      [] -> Nothing
      left -> Just exam {options = left}
  | otherwise = Just exam

schedule :: [Exam] -> Maybe [(Int, Int)]
schedule [] = Just []
schedule (exam : rest) = attempt exam (options exam) rest

attempt :: Exam -> [Int] -> [Exam] -> Maybe [(Int, Int)]
attempt _ [] _ = Nothing
attempt exam (sitting : others) rest =
  ((number exam, sitting) :) <$> (mapM (strike exam sitting) rest >>= schedule) <|> attempt exam others rest

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- Each student sits two of the 22 exams.
students :: Int -> Int -> [(Int, Int)]
students 0 _ = []
students count seed = (seed `rem` 22, seed `quot` 22 `rem` 22) : students (count - 1) (next seed)

-- The exams with the most clashes come first.
session :: Int -> [Exam]
session i = sortOn (negate . length . clashes) (map exam [0 .. 21])
  where
    pairs = filter (uncurry (/=)) (students 78 (next (next i)))
    exam k =
      let others = [if a == k then b else a | (a, b) <- pairs, a == k || b == k]
       in Exam {number = k, clashes = nub others, options = [1, 2, 3, 4]}

mix :: Int -> (Int, Int) -> Int
mix h (k, sitting) = (h * 31 + k * sitting) `rem` 1000003

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let tally (!made, !failed, !digest) i = case schedule (session i) of
        Just timetable -> (made + 1, failed, foldl' mix digest timetable)
        Nothing -> (made, failed + 1, digest)
      (a, b, c) = foldl' tally (0, 0, 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [a, b, c]) ++ ")")
