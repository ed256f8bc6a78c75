-- Hamming's problem for several sets of primes: the numbers with no other prime factor, in order, from
-- streams that are merged with their own multiples.
import Data.List (foldl')
import System.Environment (getArgs)

data Stream = More !Int Stream

union :: Stream -> Stream -> Stream
union xs@(More x xt) ys@(More y yt)
  | x < y = More x (union xt ys)
  | y < x = More y (union xs yt)
  | otherwise = More x (union xt yt)

streamMap :: (Int -> Int) -> Stream -> Stream
streamMap f = go
  where
    go (More x rest) = More (f x) (go rest)

streamNth :: Int -> Stream -> Int
streamNth index (More x rest) = if index <= 0 then x else streamNth (index - 1) rest

smooth :: [Int] -> Stream
smooth primes = numbers
  where
    numbers = More 1 (foldr1 union (map scaled primes))
    scaled p = streamMap (* p) numbers

primes :: [Int]
primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]

-- Each set is the first so many primes, with one of them left out.
sets :: [[Int]]
sets = [filter (/= p) (take count primes) | count <- [9 .. 12], p <- take 5 primes]

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (foldl' (\hash set -> (hash * 31 + streamNth n (smooth set)) `rem` 1000000007) 0 sets)
