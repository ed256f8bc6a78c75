-- Breaks paragraphs into lines so that the squares of the gaps at their ends add up to the least, by finding
-- the best layout of every suffix. It gives the total badness and a hash of the numbers of words in the lines.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Layout = Layout {badness :: Int, counts :: [Int]}

better :: Layout -> Layout -> Layout
better a b = if badness b < badness a then b else a

-- The layouts that put one more word, two more and so on in a first line, which so far has a count and a length.
-- The table holds the best layout of what follows each word.
candidates :: Int -> Int -> Int -> [Int] -> [Layout] -> [Layout]
candidates width count used (word : rest) (after : later)
  | used + word <= width = layout : candidates width (count + 1) (used + word + 1) rest later
  where
    gap = width - used - word
    cost = if null rest then 0 else gap * gap
    layout = Layout {badness = cost + badness after, counts = count + 1 : counts after}
candidates _ _ _ _ _ = []

-- The best layout of each suffix, the longest first.
layouts :: Int -> [Int] -> [Layout]
layouts _ [] = [Layout {badness = 0, counts = []}]
layouts width lengths@(_ : rest) = case candidates width 0 0 lengths table of
  first : others -> foldl' better first others : table
  [] -> error "a word is wider than the page"
  where table = layouts width rest

best :: Int -> [Int] -> Layout
best width = head . layouts width

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

paragraph :: Int -> Int -> [Int]
paragraph 0 _ = []
paragraph count seed = 1 + seed `rem` 4 + seed `quot` 4 `rem` 7 : paragraph (count - 1) (next seed)

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let step (!total, !digest) i =
        let lengths = paragraph (100 + i `rem` 150) (next i)
            results = [best width lengths | width <- [40, 66, 100]]
         in (total + sum (map badness results), foldl' mix digest (concatMap counts results))
      (a, b) = foldl' step (0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
