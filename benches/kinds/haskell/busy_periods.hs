-- Merges the endless calendars of two teams into the periods when each is busy, and intersects those. It
-- gives the total length of the first periods when both are busy, the longest of them, and the last one's end.
{-# LANGUAGE BangPatterns #-}

import Data.List (intercalate)
import System.Environment (getArgs)

data Period = Period !Int !Int
data Stream = More !Period Stream

start :: Period -> Int
start (Period s _) = s

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- Gives one person's meetings in order, with random gaps and lengths.
meetings :: Int -> Int -> Stream
meetings !time !seed = More (Period begin finish) (meetings finish r)
  where
    r = next seed
    begin = time + 1 + r `rem` 900
    finish = begin + 5 + r `quot` 900 `rem` 40

merge :: Stream -> Stream -> Stream
merge xs@(More x xt) ys@(More y yt) = if start x <= start y then More x (merge xt ys) else More y (merge xs yt)

-- Merges the calendars of a range of people, in a balanced tree.
calendar :: Int -> Int -> Stream
calendar low high
  | low == high = meetings 0 (low * 7919)
  | otherwise = let middle = (low + high) `quot` 2 in merge (calendar low middle) (calendar (middle + 1) high)

-- Joins the periods that overlap or touch.
coalesce :: Stream -> Stream
coalesce (More (Period s e) rest) = extend s e rest

extend :: Int -> Int -> Stream -> Stream
extend s !e (More (Period t f) rest) = if t <= e then extend s (max e f) rest else More (Period s e) (extend t f rest)

intersect :: Stream -> Stream -> Stream
intersect xs@(More (Period s e) xt) ys@(More (Period t f) yt) =
  if max s t < min e f then More (Period (max s t) (min e f)) rest else rest
  where
    rest = if e <= f then intersect xt ys else intersect xs yt

survey :: Int -> Int -> Int -> Stream -> [Int]
survey count !total !longest (More (Period s e) rest)
  | count <= 1 = [total + e - s, max longest (e - s), e]
  | otherwise = survey (count - 1) (total + e - s) (max longest (e - s)) rest

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let answer = survey n 0 0 (intersect (coalesce (calendar 1 12)) (coalesce (calendar 13 32)))
  putStrLn ("(" ++ intercalate ", " (map show answer) ++ ")")
