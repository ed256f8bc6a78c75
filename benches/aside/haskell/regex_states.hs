-- Builds automata from regular expressions by derivatives. A state is an expression, so states are told apart,
-- and alternatives are kept in order, by structural comparison.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.Char (chr, ord)
import Data.List (foldl')
import System.Environment (getArgs)

data Regex = Never | Empty | Symbol Char | Then Regex Regex | Star Regex | AnyOf [Regex] deriving (Eq, Ord)

followedBy :: Regex -> Regex -> Regex
followedBy Never _ = Never
followedBy _ Never = Never
followedBy Empty b = b
followedBy a Empty = a
followedBy (Then x y) b = Then x (followedBy y b)
followedBy a b = Then a b

choices :: Regex -> [Regex]
choices r = case r of Never -> []; AnyOf rs -> rs; _ -> [r]

-- Merges two ascending lists, without repeats.
union :: Ord a => [a] -> [a] -> [a]
union [] ys = ys
union xs [] = xs
union xs@(x : xt) ys@(y : yt) = case compare x y of
  EQ -> x : union xt yt
  LT -> x : union xt ys
  GT -> y : union xs yt

orElse :: Regex -> Regex -> Regex
orElse a b = case choices a `union` choices b of [] -> Never; [r] -> r; rs -> AnyOf rs

nullable :: Regex -> Bool
nullable r = case r of
  Never -> False
  Empty -> True
  Symbol _ -> False
  Then a b -> nullable a && nullable b
  Star _ -> True
  AnyOf rs -> any nullable rs

derive :: Char -> Regex -> Regex
derive c r = case r of
  Never -> Never
  Empty -> Never
  Symbol s -> if s == c then Empty else Never
  Then a b -> let through = followedBy (derive c a) b in if nullable a then orElse through (derive c b) else through
  Star a -> followedBy (derive c a) r
  AnyOf rs -> foldl' (\sofar a -> orElse sofar (derive c a)) Never rs

data Table k v = Tip | Bin (Table k v) k v (Table k v)

search :: Ord k => k -> Table k v -> Maybe v
search _ Tip = Nothing
search key (Bin left k v right) = case compare key k of
  LT -> search key left
  EQ -> Just v
  GT -> search key right

insert :: Ord k => k -> v -> Table k v -> Table k v
insert key value Tip = Bin Tip key value Tip
insert key value (Bin left k v right)
  | key < k = Bin (insert key value left) k v right
  | otherwise = Bin left k v (insert key value right)

alphabet :: String
alphabet = "abc"

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

-- Numbers the states in the order they are found. Gives their count and a digest of the transitions.
explore :: [Regex] -> Table Regex Int -> Int -> Int -> (Int, Int)
explore pending !table !count !digest = case pending of
  [] -> (count, digest)
  r : rest -> case search r table of
    Just number -> explore rest table count (mix digest number)
    Nothing ->
      explore (map (`derive` r) alphabet ++ rest) (insert r count table) (count + 1) (mix digest (fromEnum (nullable r)))

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

generate :: Int -> Int -> Regex
generate depth seed
  | depth == 0 = Symbol (chr (ord 'a' + a `rem` 3))
  | a `rem` 7 == 0 = Star (generate (depth - 1) a)
  | a `rem` 7 <= 3 = orElse (generate (depth - 1) a) (generate (depth - 1) b)
  | otherwise = followedBy (generate (depth - 1) a) (generate (depth - 1) b)
  where
    a = next seed
    b = next (a + 1)

-- Each automaton accepts the texts that end with a match.
main :: IO ()
main = do
  [arg] <- getArgs
  let anything = Star (AnyOf (map Symbol alphabet))
      step (!states, !digest) seed =
        let (count, after) = explore [followedBy anything (generate 5 seed)] Tip 0 digest in (states + count, after)
      (states, digest) = foldl' step (0, 0) [1 .. read arg]
  putStrLn ("(" ++ show states ++ ", " ++ show digest ++ ")")
