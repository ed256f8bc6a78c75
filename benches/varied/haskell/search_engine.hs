-- Answers Boolean queries by merging lazy lists of the documents that hold each word, and reads only the first
-- pages of the hits. It gives the number of hits and a hash of their documents and scores.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', unfoldr)
import System.Environment (getArgs)

data Hit = Hit {document :: Int, score :: Int}
data Query = Word Int | Any Query Query | Both Query Query | Without Query Query

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- The documents that hold a word, in order. A word with a higher number is rarer.
postings :: Int -> [Hit]
postings word = unfoldr advance (0, next (word + 1))
  where
    advance (previous, seed)
      | following > 20000 = Nothing
      | otherwise = Just (Hit {document = following, score = 1 + seed `quot` 16 `rem` 9}, (following, next seed))
      where following = previous + 1 + seed `rem` 16 * (word + 2) `quot` 8

combine :: Hit -> Hit -> Hit
combine x y = x {score = score x + score y}

union, intersection, difference :: [Hit] -> [Hit] -> [Hit]
union [] ys = ys
union xs [] = xs
union xs@(x : xt) ys@(y : yt)
  | document x < document y = x : union xt ys
  | document x > document y = y : union xs yt
  | otherwise = combine x y : union xt yt

intersection xs@(x : xt) ys@(y : yt)
  | document x < document y = intersection xt ys
  | document x > document y = intersection xs yt
  | otherwise = combine x y : intersection xt yt
intersection _ _ = []

difference xs@(x : xt) ys@(y : yt)
  | document x < document y = x : difference xt ys
  | document x > document y = difference xs yt
  | otherwise = difference xt yt
difference xs _ = xs

search :: Query -> [Hit]
search (Word word) = postings word
search (Any p q) = union (search p) (search q)
search (Both p q) = intersection (search p) (search q)
search (Without p q) = difference (search p) (search q)

random :: Int -> Int -> Query
random depth seed
  | depth == 0 = Word (a `rem` 30)
  | otherwise = case a `rem` 5 of
      0 -> Both (random (depth - 1) a) (random (depth - 1) b)
      1 -> Without (random (depth - 1) a) (random (depth - 1) b)
      _ -> Any (random (depth - 1) a) (random (depth - 1) b)
  where
    a = next seed
    b = next (seed + 1)

record :: (Int, Int) -> Hit -> (Int, Int)
record (!count, !digest) hit = (count + 1, (digest * 31 + document hit + score hit) `rem` 1000003)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let answer totals = foldl' record totals . take 300 . filter ((>= 4) . score) . search . random 3 . next
      (a, b) = foldl' answer (0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
