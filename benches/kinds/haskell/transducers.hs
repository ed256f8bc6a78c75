-- Builds pipelines of transducers from descriptions of their stages, and runs numbers through them into three reducers.
-- A reducer adds an element to an accumulator, and a transducer makes one reducer from another.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Stage = Scale Int | Shift Int | Wrap Int | Without Int | Digits | Neighbours

type Reducer acc = acc -> Int -> acc

mapping :: (Int -> Int) -> Reducer acc -> Reducer acc
mapping f step = \acc x -> step acc (f x)

filtering :: (Int -> Bool) -> Reducer acc -> Reducer acc
filtering keep step = \acc x -> if keep x then step acc x else acc

expanding :: (Int -> [Int]) -> Reducer acc -> Reducer acc
expanding f step = \acc x -> foldl' step acc (f x)

digits :: Int -> [Int]
digits n = if n < 10 then [n] else n `rem` 10 : digits (n `quot` 10)

transducer :: Stage -> Reducer acc -> Reducer acc
transducer stage = case stage of
  Scale k -> mapping (* k)
  Shift k -> mapping (+ k)
  Wrap k -> mapping (`rem` k)
  Without k -> filtering (\x -> x `rem` 8 /= k)
  Digits -> expanding digits
  Neighbours -> expanding (\x -> [x, x + 1, x + 2])

transduce :: [Stage] -> Reducer acc -> acc -> [Int] -> acc
transduce stages step = foldl' (foldr transducer step stages)

stageFor :: Int -> Stage
stageFor r = case r `rem` 8 of
  0 -> Digits
  1 -> Neighbours
  2 -> Wrap (r `rem` 900 + 100)
  3 -> Scale (r `rem` 7 + 2)
  4 -> Scale 3
  5 -> Shift (r `rem` 100)
  _ -> Without (r `quot` 8 `rem` 8)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

pipeline :: Int -> Int -> [Stage]
pipeline size seed = if size == 0 then [] else stageFor (next seed) : pipeline (size - 1) (next seed)

mix :: Reducer Int
mix h x = (h * 31 + x) `rem` 1000003

data Spread = Spread Int Int Int

spread :: Reducer Spread
spread (Spread count low high) x = Spread (count + 1) (min low x) (max high x)

-- Keeps each element that beats all those before it.
records :: Reducer [Int]
records best@(top : _) x = if x > top then x : best else best
records [] x = [x]

main :: IO ()
main = do
  [arg] <- getArgs
  let inputs = [1 .. 500]
      step (!total, !digest) seed =
        let stages = pipeline 6 seed
            Spread count low high = transduce stages spread (Spread 0 1000000000 0) inputs
            best = transduce stages records [] inputs
         in (total + count, transduce stages mix (foldl' mix digest (low : high : best)) inputs)
      (total, digest) = foldl' step (0, 0) [1 .. read arg]
  putStrLn ("(" ++ show total ++ ", " ++ show digest ++ ")")
