-- Breaks paragraphs into lines so that the squares of the gaps at the line ends add up to as little as
-- possible. It gives that sum, the sum for greedy filling and the number of lines.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', foldl1')
import System.Environment (getArgs)

-- A layout has its badness and the number of words on each line.
data Layout = Layout Int [Int]

badness :: Layout -> Int
badness (Layout b _) = b

better :: Layout -> Layout -> Layout
better a b = if badness b < badness a then b else a

square :: Int -> Int
square x = x * x

-- The layouts for each way to end the first line, given the best layouts of all the later suffixes.
-- The last line of a paragraph costs nothing.
candidates :: Int -> Int -> [Int] -> [Layout] -> [Layout]
candidates !_ !_ _ [] = []
candidates _ count [] _ = [Layout 0 [count]]
candidates room count (word : rest) (Layout b counts : later)
  | word + 1 > room = [here]
  | otherwise = here : candidates (room - word - 1) (count + 1) rest later
  where
    !here = Layout (b + square room) (count : counts)

-- The best layout of every suffix of the words, longest first.
table :: Int -> [Int] -> [Layout]
table _ [] = [Layout 0 []]
table width (word : rest) = best : layouts
  where
    layouts = table width rest
    !best = foldl1' better (candidates (width - word) 1 rest layouts)

greedy :: Int -> [Int] -> Int
greedy width = fst . foldl' place (0, width + 1)
  where
    place (!total, !room) word
      | word + 1 <= room = (total, room - word - 1)
      | otherwise = (total + square room, width - word)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- The lengths of some random words, most of them short.
paragraph :: Int -> Int -> [Int]
paragraph 0 _ = []
paragraph count seed = 1 + r `rem` 4 + r `quot` 4 `rem` 3 * (r `quot` 12 `rem` 5) : paragraph (count - 1) r
  where
    r = next seed

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let round totals seed = foldl' add totals [40, 60, 72, 100]
        where
          words = paragraph (200 + seed `rem` 7 * 50) seed
          add (!best, !hasty, !lineCount) width =
            let Layout b counts = head (table width words)
             in (best + b, hasty + greedy width words, lineCount + length counts)
      (best, hasty, lineCount) = foldl' round (0, 0, 0) [1 .. n]
  putStrLn ("(" ++ show best ++ ", " ++ show hasty ++ ", " ++ show lineCount ++ ")")
