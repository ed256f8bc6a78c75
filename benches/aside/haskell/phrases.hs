-- Finds the repeated phrases of generated texts by sorting all the suffixes of their lists of words.
{-# LANGUAGE BangPatterns #-}

import Data.Char (ord)
import Data.List (foldl', group, sort)
import System.Environment (getArgs)

vocabulary :: [String]
vocabulary =
  words "the then there these they a an and another of off offer in inside instead it its item was water way"

-- Text that now and then goes back and quotes itself. The words are gathered last first.
write :: Int -> Int -> [String] -> [String]
write count seed !text
  | count == 0 = reverse text
  | r `rem` 16 == 0 = write (count - 1) r (take (r `quot` 16 `rem` 12) (drop (r `rem` 199) text) ++ text)
  | otherwise = write (count - 1) r (vocabulary !! min (r `rem` 21) (r `quot` 21 `rem` 21) : text)
  where
    r = seed * 48271 `rem` 2147483647

suffixes :: [a] -> [[a]]
suffixes [] = []
suffixes xs@(_ : rest) = xs : suffixes rest

common :: Eq a => [a] -> [a] -> [a]
common (x : xt) (y : yt) | x == y = x : common xt yt
common _ _ = []

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

spell :: Int -> [String] -> Int
spell start phrase = foldl' (\h c -> mix h (ord c)) start (unwords phrase)

-- Counts the different phrases of three words, and digests the commonest of them and the longest repeated phrase.
study :: (Int, Int) -> Int -> (Int, Int)
study (!different, !digest) seed = (different + length triples, spell (spell (mix digest uses) commonest) longest)
  where
    sorted = sort (suffixes (write 2000 seed []))
    (_, longest) = maximum (map (\phrase -> (length phrase, phrase)) (zipWith common sorted (drop 1 sorted)))
    triples = group (map (take 3) sorted)
    (uses, commonest) = maximum (map (\run -> (length run, head run)) triples)

main :: IO ()
main = do
  [arg] <- getArgs
  let (different, digest) = foldl' study (0, 0) [1 .. read arg]
  putStrLn ("(" ++ show different ++ ", " ++ show digest ++ ")")
