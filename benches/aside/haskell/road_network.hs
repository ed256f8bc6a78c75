-- Finds the shortest routes from several towns of a random road network by Dijkstra's algorithm, over AVL
-- trees and a leftist heap. It gives the sum of all the distances and the greatest of them.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import Data.Maybe (fromMaybe, isJust)
import System.Environment (getArgs)

data Map a = Tip | Bin Int (Map a) Int a (Map a)

height :: Map a -> Int
height Tip = 0
height (Bin h _ _ _ _) = h

bin :: Map a -> Int -> a -> Map a -> Map a
bin left key value right = Bin (1 + max (height left) (height right)) left key value right

rotateRight, rotateLeft :: Map a -> Map a
rotateRight (Bin _ (Bin _ a j x b) k y c) = bin a j x (bin b k y c)
rotateRight tree = tree
rotateLeft (Bin _ a j x (Bin _ b k y c)) = bin (bin a j x b) k y c
rotateLeft tree = tree

tilt :: Map a -> Int
tilt Tip = 0
tilt (Bin _ left _ _ right) = height left - height right

balance :: Map a -> Int -> a -> Map a -> Map a
balance left key value right
  | lean > 1 = rotateRight (bin (if tilt left < 0 then rotateLeft left else left) key value right)
  | lean < -1 = rotateLeft (bin left key value (if tilt right > 0 then rotateRight right else right))
  | otherwise = bin left key value right
  where
    lean = height left - height right

insert :: Int -> a -> Map a -> Map a
insert key value Tip = Bin 1 Tip key value Tip
insert key value (Bin h left k v right)
  | key < k = balance (insert key value left) k v right
  | key > k = balance left k v (insert key value right)
  | otherwise = Bin h left key value right

get :: Int -> Map a -> Maybe a
get _ Tip = Nothing
get key (Bin _ left k v right)
  | key < k = get key left
  | key > k = get key right
  | otherwise = Just v

fold :: (b -> a -> b) -> b -> Map a -> b
fold _ !result Tip = result
fold f result (Bin _ left _ v right) = fold f (f (fold f result left) v) right

-- A node has its rank, a distance and a town.
data Heap = Nil | Node Int Int Int Heap Heap

rank :: Heap -> Int
rank Nil = 0
rank (Node r _ _ _ _) = r

node :: Int -> Int -> Heap -> Heap -> Heap
node distance town a b =
  if rank a >= rank b then Node (rank b + 1) distance town a b else Node (rank a + 1) distance town b a

meld :: Heap -> Heap -> Heap
meld Nil h = h
meld g Nil = g
meld g@(Node _ d s a b) h@(Node _ e t x y) = if d <= e then node d s a (meld b h) else node e t x (meld g y)

push :: Int -> Int -> Heap -> Heap
push distance town = meld (Node 1 distance town Nil Nil)

settle :: Map [(Int, Int)] -> Map Int -> Heap -> Map Int
settle _ !settled Nil = settled
settle roads settled (Node _ distance town a b)
  | isJust (get town settled) = settle roads settled (meld a b)
  | otherwise = settle roads (insert town distance settled) (foldl' relax (meld a b) (fromMaybe [] (get town roads)))
  where
    relax heap (to, miles) = if isJust (get to settled) then heap else push (distance + miles) to heap

towns :: Int
towns = 3000

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- Each town has roads both ways to the next town and to two random ones nearby.
network :: Map [(Int, Int)]
network = foldl' build Tip [0 .. towns - 1]
  where
    link a b miles roads = insert a ((b, miles) : fromMaybe [] (get a roads)) roads
    build roads town =
      foldl' road roads
        [ (1, 20 + r `rem` 30)
        , (2 + r `quot` 30 `rem` 20, 10 + r `quot` 600 `rem` 90)
        , (22 + r `quot` 7 `rem` 200, 50 + r `quot` 11 `rem` 400) ]
      where
        r = next (next (town + 1))
        road built (step, miles) =
          let other = (town + step) `rem` towns in link town other miles (link other town miles built)

survey :: (Int, Int) -> Int -> (Int, Int)
survey totals k = fold add totals (settle network Tip (push 0 (k * 37 `rem` towns) Nil))
  where
    add (!total, !furthest) d = (total + d, max furthest d)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (total, furthest) = foldl' survey (0, 0) [1 .. n]
  putStrLn ("(" ++ show total ++ ", " ++ show furthest ++ ")")
