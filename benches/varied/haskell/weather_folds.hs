-- Sums up a year of weather readings in one pass for each report, with folds that are put together from smaller
-- folds. It gives a hash of each of three kinds of report.
{-# LANGUAGE StrictData #-}

import Data.List (foldl', intercalate)
import Data.Maybe (fromMaybe)
import System.Environment (getArgs)

data Reading = Reading {day, temperature, rain, wind :: Int}

-- A step, the state to start from, and what makes the result of the last state.
data Fold a s r = Fold (s -> a -> s) s (s -> r)

-- The states are strict, so that a fold runs in constant space.
data Pair a b = Pair a b
data Group a b = Group Int a b

run :: Fold a s r -> [a] -> r
run (Fold step start finish) = finish . foldl' step start

count :: Fold a Int Int
count = Fold (\n _ -> n + 1) 0 id

total :: Fold Int Int Int
total = Fold (+) 0 id

highest :: Fold Int (Maybe Int) Int
highest = Fold (\best x -> Just $! maybe x (max x) best) Nothing (fromMaybe 0)

longestRun :: (a -> Bool) -> Fold a (Pair Int Int) Int
longestRun test = Fold step (Pair 0 0) (\(Pair _ best) -> best)
  where step (Pair now best) x = if test x then Pair (now + 1) (max best (now + 1)) else Pair 0 best

on :: (a -> b) -> Fold b s r -> Fold a s r
on field (Fold step start finish) = Fold (\s x -> step s (field x)) start finish

only :: (a -> Bool) -> Fold a s r -> Fold a s r
only test (Fold step start finish) = Fold (\s x -> if test x then step s x else s) start finish

both :: (p -> q -> r) -> Fold a s p -> Fold a t q -> Fold a (Pair s t) r
both combine (Fold stepA startA finishA) (Fold stepB startB finishB) =
  Fold
    (\(Pair a b) x -> Pair (stepA a x) (stepB b x))
    (Pair startA startB)
    (\(Pair a b) -> combine (finishA a) (finishB b))

-- Runs one fold over each stretch with the same key, and another over the results.
grouped :: (a -> Int) -> Fold a s b -> Fold b t r -> Fold a (Group s t) r
grouped key (Fold stepIn startIn finishIn) (Fold stepOut startOut finishOut) =
  Fold step (Group 0 startIn startOut) (\(Group _ inner outer) -> finishOut (stepOut outer (finishIn inner)))
  where
    step (Group current inner outer) x
      | key x == current = Group current (stepIn inner x) outer
      | otherwise = Group (key x) (stepIn startIn x) (stepOut outer (finishIn inner))

mean :: Fold Int (Pair Int Int) Int
mean = both (\s n -> if n == 0 then 0 else s `quot` n) total count

mix :: Int -> Int -> Int
mix h x = (h * 31 + abs x) `rem` 1000003

warmth limit = both mix (on temperature (both mix mean highest)) (only ((> limit) . temperature) count)
storms limit = both mix (only ((> limit) . wind) (on rain total)) (longestRun ((== 0) . rain))
months limit = grouped ((`quot` 30) . day) (both (+) (warmth limit) (on wind highest)) (Fold mix 0 id)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- There are four readings a day.
reading :: Int -> Reading
reading i =
  Reading
    { day = d,
      temperature = 25 - abs (d - 182) `quot` 7 + r `rem` 9,
      rain = max 0 (r `quot` 9 `rem` 30 - 20),
      wind = r `quot` 270 `rem` 60
    }
  where
    r = next (next (i * i + 1))
    d = i `quot` 4

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let year = map reading [0 .. 1459]
      digest :: (Int -> Fold Reading s Int) -> Int
      digest report = foldl' (\h i -> mix h (run (report (i `rem` 40)) year)) 0 [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [digest warmth, digest storms, digest months]) ++ ")")
