-- Finds the duplicates among random JSON documents, whatever the order of their fields. It sorts the fields
-- of every object, and counts the documents in a search tree that is ordered by the built-in comparison.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', sort)
import System.Environment (getArgs)

data Json = Null | Number Int | Text String | Array [Json] | Object [(String, Json)] deriving (Eq, Ord)
data Counts k = Tip | Node (Counts k) k Int (Counts k)

canonical :: Json -> Json
canonical (Array items) = Array (map canonical items)
canonical (Object fields) = Object (sort [(key, canonical value) | (key, value) <- fields])
canonical json = json

count :: Ord k => Counts k -> k -> Counts k
count Tip key = Node Tip key 1 Tip
count (Node left here n right) key = case compare key here of
  LT -> Node (count left key) here n right
  GT -> Node left here n (count right key)
  EQ -> Node left here (n + 1) right

-- Folds over the counts in the order of their keys.
foldCounts :: (a -> Int -> a) -> a -> Counts k -> a
foldCounts _ !acc Tip = acc
foldCounts f acc (Node left _ n right) = foldCounts f (f (foldCounts f acc left) n) right

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

pick :: Int -> [String] -> String
pick seed options = options !! (seed `rem` length options)

rotate :: Int -> [a] -> [a]
rotate seed xs = let (front, back) = splitAt (seed `rem` length xs) xs in back ++ front

address :: Int -> Json
address seed = Object $ rotate (seed `quot` 64)
  [ ("country", Text "Netherlands"),
    ("city", Text (pick seed ["Amsterdam", "Amstelveen", "Amersfoort"])),
    ("postcode", if seed `rem` 5 == 0 then Null else Text ("10" ++ show (seed `quot` 5 `rem` 3) ++ " AB")) ]

document :: Int -> Json
document seed = Object $ rotate c
  [ ("customer_name", Text (pick a ["van den Berg", "van der Meer", "van Dijk", "de Vries"])),
    ("customer_level", Number (a `quot` 4 `rem` 3)),
    ("address", address b),
    ("tags", Array [Text (pick (c `quot` 8 + k * k) ["retail", "reseller", "returning"]) | k <- [1 .. a `quot` 16 `rem` 4]]) ]
  where
    a = next seed
    b = next a
    c = next b

-- Each batch gives the number of different documents, and a hash of their counts.
main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let batch (!distinct, !hash) i =
        let seeds = take 1000 (iterate (\seed -> seed * 16807 `rem` 2147483647) (i * 7919))
            tree = foldl' count Tip (map (canonical . document) seeds)
         in (foldCounts (\total _ -> total + 1) distinct tree, foldCounts (\h k -> (h * 31 + k) `rem` 1000003) hash tree)
      (a, b) = foldl' batch (0 :: Int, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
