-- Plans the quickest journeys on a metro by Dijkstra's algorithm, with a leftist heap of tuples, an association
-- list from the names of stations to their links, and a search tree of the platforms that have been reached.
-- It gives the total minutes and changes of line, and the number of journeys that cannot be made.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', intercalate)
import Data.Maybe (fromMaybe)
import System.Environment (getArgs)

data Heap a = Empty | Heap Int a (Heap a) (Heap a)
data Tree a = Leaf | Node (Tree a) a (Tree a)
type Link = (String, String, Int)
type Network = [(String, [Link])]

rank :: Heap a -> Int
rank Empty = 0
rank (Heap r _ _ _) = r

heapOf :: a -> Heap a -> Heap a -> Heap a
heapOf x a b = if rank a >= rank b then Heap (rank b + 1) x a b else Heap (rank a + 1) x b a

meld :: Ord a => Heap a -> Heap a -> Heap a
meld Empty other = other
meld other Empty = other
meld p@(Heap _ x a b) q@(Heap _ y c d) = if x <= y then heapOf x a (meld b q) else heapOf y c (meld p d)

push :: Ord a => Heap a -> a -> Heap a
push heap x = meld (Heap 1 x Empty Empty) heap

member :: Ord a => a -> Tree a -> Bool
member _ Leaf = False
member x (Node left y right) = if x < y then member x left else x == y || member x right

insert :: Ord a => a -> Tree a -> Tree a
insert x Leaf = Node Leaf x Leaf
insert x (Node left y right) = if x < y then Node (insert x left) y right else Node left y (insert x right)

-- The heap holds the minutes, the changes, the station and the line. A change takes four minutes.
search :: Network -> String -> Tree (String, String) -> Heap (Int, Int, String, String) -> Maybe (Int, Int)
search _ _ _ Empty = Nothing
search network goal reached (Heap _ (minutes, changes, here, line) a b)
  | here == goal = Just (minutes, changes)
  | member (here, line) reached = search network goal reached (meld a b)
  | otherwise = search network goal (insert (here, line) reached) (foldl' push (meld a b) (map onward links))
  where
    links = fromMaybe [] (lookup here network)
    onward (to, by, time)
      | by == line || line == "" = (minutes + time, changes, to, by)
      | otherwise = (minutes + time + 4, changes + 1, to, by)

journey :: Network -> String -> String -> Maybe (Int, Int)
journey network start goal = search network goal Leaf (push Empty (0, 0, start, ""))

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

stations :: [String]
stations =
  [ district ++ " " ++ place
    | district <- ["North", "Northgate", "South", "Mill", "Market", "King's", "Kingfisher", "Old"],
      place <- ["Park", "Parade", "Street", "Square", "Bridge", "Cross", "Road", "Quay"]
  ]

station :: Int -> String
station r = stations !! (r `rem` 64)

-- The links between the neighbouring stops of a line, in both directions.
track :: String -> Int -> Int -> [(String, Link)]
track _ 0 _ = []
track line stops seed = (a, (b, line, time)) : (b, (a, line, time)) : track line (stops - 1) r
  where
    r = next seed
    a = station (seed `quot` 8)
    b = station (r `quot` 8)
    time = 2 + r `rem` 7

metro :: Network
metro = [(name, [link | (origin, link) <- links, origin == name]) | name <- stations]
  where
    names = ["Circle", "Central", "City", "Harbour", "Hill", "Airport", "Orbital", "River"]
    links = concat (zipWith (\line i -> track line 18 (next (i * 7919))) names [1 .. 8])

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let tally (!total, !changed, !failed) i =
        let r = next (next i)
         in case journey metro (station r) (station (r `quot` 64)) of
              Just (minutes, changes) -> (total + minutes, changed + changes, failed)
              Nothing -> (total, changed, failed + 1)
      (a, b, c) = foldl' tally (0, 0, 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [a, b, c]) ++ ")")
