-- Counts the words of made-up articles, and the pairs of neighbouring words, in AVL trees keyed by strings and
-- by pairs of strings, and ranks them. It gives the numbers of different words and pairs, and a hash of the top ten.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.Char (ord)
import Data.List (foldl', intercalate, sort)
import System.Environment (getArgs)

data Tree k = Leaf | Node Int (Tree k) k Int (Tree k)

height :: Tree k -> Int
height Leaf = 0
height (Node h _ _ _ _) = h

node, balance :: Tree k -> k -> Int -> Tree k -> Tree k
node left key count right = Node (1 + max (height left) (height right)) left key count right
balance left key count right
  | height left > height right + 1 = case left of
      Node _ a k c (Node h b k2 c2 d) | h > height a -> node (node a k c b) k2 c2 (node d key count right)
      Node _ a k c b -> node a k c (node b key count right)
      Leaf -> error "a leaf cannot be the taller side"
  | height right > height left + 1 = case right of
      Node _ (Node h a k2 c2 b) k c d | h > height d -> node (node left key count a) k2 c2 (node b k c d)
      Node _ a k c b -> node (node left key count a) k c b
      Leaf -> error "a leaf cannot be the taller side"
  | otherwise = node left key count right

bump :: Ord k => Tree k -> k -> Tree k
bump Leaf new = Node 1 Leaf new 1 Leaf
bump (Node h left key count right) new = case compare new key of
  LT -> balance (bump left new) key count right
  EQ -> Node h left key (count + 1) right
  GT -> balance left key count (bump right new)

entries :: Tree k -> [(k, Int)] -> [(k, Int)]
entries Leaf rest = rest
entries (Node _ left key count right) rest = entries left ((key, count) : entries right rest)

-- The commonest come first, and ties go by the key.
ranking :: Ord k => [k] -> [(Int, k)]
ranking keys = sort [(-count, key) | (key, count) <- entries (foldl' bump Leaf keys) []]

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

syllable, word :: Int -> String
syllable r = case r `rem` 6 of 0 -> "con"; 1 -> "tra"; 2 -> "ver"; 3 -> "sa"; 4 -> "tion"; _ -> "co"
word r = if r < 6 then syllable r else syllable r ++ word (r `quot` 6)

-- Short words are commoner than long ones.
article :: Int -> Int -> [String]
article 0 _ = []
article count seed =
  word (seed `rem` 40 * (seed `quot` 40 `rem` 40) * (seed `quot` 1600 `rem` 40) `quot` 64)
    : article (count - 1) (next seed)

stopWords :: [String]
stopWords = ["co", "sa", "con", "saco", "contra"]

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

mixWord :: Int -> String -> Int
mixWord h = foldl' mix h . map ord

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let step (!singles, !doubles, !digest) i =
        let text = filter (`notElem` stopWords) (article 1500 (next i))
            common = ranking text
            phrases = ranking (zip text (drop 1 text))
            first = foldl' (\h (count, w) -> mixWord (h - count) w) digest (take 10 common)
         in ( singles + length common,
              doubles + length phrases,
              foldl' (\h (count, (a, b)) -> mixWord (mixWord (h - count) a) b) first (take 10 phrases)
            )
      (x, y, z) = foldl' step (0, 0, 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [x, y, z]) ++ ")")
