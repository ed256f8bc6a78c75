-- Updates and queries segment trees over three monoids: sums paired with maxima, best runs, and affine maps.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Summary a = Summary {unit :: a, combine :: a -> a -> a, measure :: Int -> a}
data Tree a = Leaf a | Branch a (Tree a) (Tree a)
data Run = Run {total :: Int, prefix :: Int, suffix :: Int, best :: Int}
data Pair a b = Pair a b

sums, maxima :: Summary Int
sums = Summary 0 (+) id
maxima = Summary (-1000) max id

both :: Summary a -> Summary b -> Summary (Pair a b)
both m n = Summary (Pair (unit m) (unit n)) (\(Pair a b) (Pair c d) -> Pair (combine m a c) (combine n b d))
  (\x -> Pair (measure m x) (measure n x))

affine :: Summary (Pair Int Int)
affine = Summary (Pair 1 0) (\(Pair a b) (Pair c d) -> Pair (a * c `rem` 10007) ((b * c + d) `rem` 10007))
  (\x -> Pair (x + 101) 1)

runs :: Summary Run
runs = Summary (Run 0 0 0 0) link (\x -> let gain = max x 0 in Run x gain gain gain)
  where
    link a b = Run (total a + total b) (max (prefix a) (total a + prefix b)) (max (suffix b) (total b + suffix a))
      (max (max (best a) (best b)) (suffix a + prefix b))

summary :: Tree a -> a
summary (Leaf a) = a
summary (Branch a _ _) = a

branch :: Summary a -> Tree a -> Tree a -> Tree a
branch m left right = let !a = summary left; !b = summary right in Branch (combine m a b) left right

build :: Summary a -> Int -> Tree a
build m 1 = Leaf (measure m 0)
build m size = branch m (build m (size `quot` 2)) (build m (size `quot` 2))

update :: Summary a -> Int -> Int -> Int -> Tree a -> Tree a
update m !_ !_ !x (Leaf _) = Leaf (measure m x)
update m size index x (Branch _ left right)
  | index < half = branch m (update m half index x left) right
  | otherwise = branch m left (update m half (index - half) x right)
  where half = size `quot` 2

query :: Summary a -> Int -> Int -> Int -> Tree a -> a
query m !size !low !high tree
  | high <= 0 || low >= size = unit m
  | Branch _ left right <- tree, low > 0 || high < size =
      let half = size `quot` 2
          !a = query m half low high left
          !b = query m half (low - half) (high - half) right
       in combine m a b
  | otherwise = summary tree

next :: Int -> Int
next x = x * 48271 `rem` 2147483647

mix :: Int -> Int -> Int
mix h x = (h * 31 + abs x) `rem` 1000003

exercise :: Summary a -> (a -> Int) -> Int -> Int
exercise m score n = snd (foldl' step (build m 1024, 0) [1 .. n])
  where
    step (!tree, !digest) i =
      let a = next (next i); b = next a; low = b `rem` 512
          new = update m 1024 (a `rem` 1024) (b `rem` 201 - 100) tree
       in (new, mix digest (score (query m 1024 low (low + a `rem` 500) new)))

result :: Int -> (Int, Int)
result n =
  (mix (exercise (both sums maxima) (\(Pair a b) -> a + b) n) (exercise affine (\(Pair _ b) -> b) n), exercise runs best n)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (a, b) = result n
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
