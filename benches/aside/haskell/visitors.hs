-- Walks a tree of folders with several visitors, each a record of callbacks that pass an accumulator along.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

-- A file has an owner, an age and a size. A folder has an owner.
data Node = File Int Int Int | Folder Int [Node]

-- What to do on entering a folder, at a file, and on leaving a folder.
data Visitor s = Visitor {enter :: s -> Int -> s, file :: s -> Int -> Int -> Int -> s, leave :: s -> s}

data Pair a b = Pair a b

second :: Pair a b -> b
second (Pair _ y) = y

walk :: Visitor s -> s -> Node -> s
walk visitor !acc node = case node of
  File owner age size -> file visitor acc owner age size
  Folder owner children -> leave visitor (foldl' (walk visitor) (enter visitor acc owner) children)

onFiles :: (s -> Int -> Int -> Int -> s) -> Visitor s
onFiles f = Visitor const f id

olderThan :: Int -> Visitor s -> Visitor s
olderThan days visitor = visitor {file = \acc owner age size -> if age > days then file visitor acc owner age size else acc}

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

usage :: Int -> Visitor Int
usage user = onFiles (\total owner _ size -> if owner == user then total + size else total)

blocks, fingerprint :: Visitor Int
blocks = Visitor (\total _ -> total + 1) (\total _ _ size -> total + (size + 511) `quot` 512) id
fingerprint = Visitor mix (\h owner age size -> mix h (owner + age + size)) (`mix` 1)

-- Keeps the present depth, and the sum of the depths of the files.
depths :: Visitor (Pair Int Int)
depths =
  Visitor
    (\(Pair depth total) _ -> Pair (depth + 1) total)
    (\(Pair depth total) _ _ _ -> Pair depth (total + depth))
    (\(Pair depth total) -> Pair (depth - 1) total)

-- Keeps the owners of the open folders, and counts the files that lie in someone else's folder.
strays :: Visitor (Pair [Int] Int)
strays =
  Visitor
    (\(Pair owners count) owner -> Pair (owner : owners) count)
    (\(Pair owners count) owner _ _ -> case owners of
       host : _ -> Pair owners (if host == owner then count else count + 1)
       [] -> Pair owners count)
    (\(Pair owners count) -> Pair (drop 1 owners) count)

largerThan :: Int -> Visitor [Int]
largerThan limit = onFiles (\found _ _ size -> if size > limit then size : found else found)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

grow :: Int -> Int -> Node
grow depth seed
  | depth == 0 || (depth < 5 && seed `rem` 3 == 0) = File (seed `rem` 7) (seed `rem` 365) (seed `rem` 10007)
  | otherwise = Folder (seed `rem` 7) [grow (depth - 1) (next (seed + i * i * 7919)) | i <- [1 .. 3 + seed `rem` 5]]

survey :: Node -> Int -> [Int]
survey root days =
  map (\visitor -> walk (olderThan days visitor) 0 root) [usage (days `rem` 7), blocks, fingerprint]
    ++ [second (walk (olderThan days depths) (Pair 0 0) root), second (walk (olderThan days strays) (Pair [] 0) root)]
    ++ walk (largerThan (9900 - days)) [] root

main :: IO ()
main = do
  [arg] <- getArgs
  let root = grow 6 2024
  print (foldl' (\h i -> foldl' mix h (survey root (i `rem` 365))) 0 [1 .. read arg])
