-- Answers questions about the towns in rectangles of a map. Each question is a function and a starting value,
-- which one fold over a quadtree carries through the towns that lie inside.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', insert, partition)
import System.Environment (getArgs)

-- A town has two coordinates and a population. A box has its west, south, east and north edges.
data Town = Town Int Int Int
data Box = Box Int Int Int Int
data Quad = Bucket [Town] | Split Int Int Quad Quad Quad Quad

build :: Int -> Int -> Int -> [Town] -> Quad
build x y size towns
  | size <= 1 || length towns <= 6 = Bucket towns
  | otherwise = Split mx my (build x y half sw) (build mx y half se) (build x my half nw) (build mx my half ne)
  where
    half = size `quot` 2
    mx = x + half
    my = y + half
    (west, east) = partition (\(Town tx _ _) -> tx < mx) towns
    (sw, nw) = partition (\(Town _ ty _) -> ty < my) west
    (se, ne) = partition (\(Town _ ty _) -> ty < my) east

foldInside :: Box -> (a -> Town -> a) -> a -> Quad -> a
foldInside (Box west south east north) f start tree = go tree start
  where
    inside (Town x y _) = x >= west && x <= east && y >= south && y <= north
    visit wanted quad !acc = if wanted then go quad acc else acc
    go (Bucket towns) !acc = foldl' (\a t -> if inside t then f a t else a) acc towns
    go (Split x y sw se nw ne) acc =
      visit (east >= x && north >= y) ne . visit (west < x && north >= y) nw
        . visit (east >= x && south < y) se $ visit (west < x && south < y) sw acc

population :: Int -> Town -> Int
population total (Town _ _ people) = total + people

moments :: (Int, Int, Int) -> Town -> (Int, Int, Int)
moments (!mass, !mx, !my) (Town x y people) = (mass + people, mx + x * people, my + y * people)

nearest :: Int -> Int -> Int -> Town -> Int
nearest px py best (Town x y _) = min best ((x - px) * (x - px) + (y - py) * (y - py))

-- Keeps the largest populations seen so far, least first.
largest :: [Int] -> Town -> [Int]
largest (least : rest) (Town _ _ people) | people > least = insert people rest
largest kept _ = kept

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

town :: Int -> Town
town i = Town (a `rem` 4096) (b `rem` 4096) (1 + next b `rem` 9000)
  where
    a = next (next (i * i `rem` 1000003 + i))
    b = next a

survey :: Quad -> Int -> (Int, Int, Int)
survey tree i =
  (foldInside box population 0 tree, foldInside box (nearest cx cy) 1000000 tree, sum (foldInside box largest [0, 0, 0, 0] tree))
  where
    a = next (i * 7919)
    b = next a
    x = a `rem` 3500
    y = b `rem` 3500
    box = Box x y (x + 100 + next b `rem` 500) (y + 100 + a `rem` 499)
    (mass, mx, my) = foldInside box moments (0, 0, 0) tree
    (cx, cy) = if mass == 0 then (x, y) else (mx `quot` mass, my `quot` mass)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let tree = build 0 0 4096 (map town [1 .. 1000 + n `quot` 2])
      step (!people, !gaps, !cities) i = let (p, g, c) = survey tree i in (people + p, gaps + g, cities + c)
      (x, y, z) = foldl' step (0, 0, 0) [1 .. n]
  putStrLn ("(" ++ show x ++ ", " ++ show y ++ ", " ++ show z ++ ")")
