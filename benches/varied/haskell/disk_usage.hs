-- Walks a tree of directories with visitors, each a record of functions that carry an accumulator into a
-- directory, past a file and out again. It gives the blocks in use, a hash of the directories over a quota,
-- and the sum of the depths of the stale files.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', intercalate)
import System.Environment (getArgs)

data File = File {size, owner, age :: Int}
data Entry = Plain File | Directory Int [Entry]
data Visitor a = Visitor {enter :: Int -> a -> a, visit :: File -> a -> a, leave :: Int -> a -> a}

walk :: Visitor a -> a -> Entry -> a
walk visitor acc (Plain file) = visit visitor file acc
walk visitor acc (Directory inode entries) =
  leave visitor inode (foldl' (walk visitor) (enter visitor inode acc) entries)

skip :: b -> a -> a
skip _ acc = acc

files :: (File -> a -> a) -> Visitor a
files f = Visitor {enter = skip, visit = f, leave = skip}

restrict :: (File -> Bool) -> Visitor a -> Visitor a
restrict test visitor = visitor {visit = \file acc -> if test file then visit visitor file acc else acc}

blocks :: Visitor Int
blocks = files (\file used -> used + (size file + 4095) `quot` 4096)

-- Keeps a running size for each open directory, and lists those that end up over the quota.
overQuota :: Int -> Visitor ([Int], [Int])
overQuota quota =
  Visitor
    { enter = \_ (!sizes, !found) -> (0 : sizes, found),
      visit = \file (!sizes, !found) -> (add (size file) sizes, found),
      leave = \inode (!sizes, !found) -> case sizes of
        top : rest -> (add top rest, if top > quota then inode : found else found)
        [] -> (sizes, found)
    }
  where
    add amount (!top : rest) = top + amount : rest
    add _ [] = []

depths :: Visitor (Int, Int)
depths =
  Visitor
    { enter = \_ (!depth, !total) -> (depth + 1, total),
      visit = \_ (!depth, !total) -> (depth, total + depth),
      leave = \_ (!depth, !total) -> (depth - 1, total)
    }

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

tree :: Int -> Int -> Entry
tree depth seed
  | depth == 0 || depth < 4 && r `rem` 3 == 0 =
      Plain File {size = r `rem` 50000, owner = r `quot` 7 `rem` 5, age = r `quot` 35 `rem` 365}
  | otherwise = Directory (r `rem` 100000) [tree (depth - 1) (next (r + k)) | k <- [1 .. 3 + r `quot` 3 `rem` 5]]
  where r = next seed

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let root = tree 6 2024
      step (!used, !digest, !stale) i =
        let owned file = owner file == i `rem` 5
            (_, found) = walk (overQuota (200000 + i * 100)) ([], []) root
            (_, deep) = walk (restrict (\file -> age file > i `rem` 365) depths) (0, 0) root
         in (walk (restrict owned blocks) used root, foldl' mix digest found, stale + deep)
      (a, b, c) = foldl' step (0, 0, 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [a, b, c]) ++ ")")
