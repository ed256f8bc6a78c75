-- Answers queries about a table of sales with folds that are combined as values, so that each query takes one pass.
{-# LANGUAGE StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Sale = Sale {day, region, item, quantity, price :: Int}

revenue :: Sale -> Int
revenue sale = quantity sale * price sale

-- A step, the first accumulator, and what to make of the last.
data Fold s a b = Fold (s -> a -> s) s (s -> b)
data Pair a b = Pair a b

runFold :: Fold s a b -> [a] -> b
runFold (Fold step start finish) xs = finish (foldl' step start xs)

counting :: Fold Int a Int
counting = Fold (\n _ -> n + 1) 0 id

summing, greatest :: (a -> Int) -> Fold Int a Int
summing field = Fold (\total x -> total + field x) 0 id
greatest field = Fold (\best x -> max best (field x)) 0 id

only :: (a -> Bool) -> Fold s a b -> Fold s a b
only keep (Fold step start finish) = Fold (\acc x -> if keep x then step acc x else acc) start finish

finishing :: (b -> c) -> Fold s a b -> Fold s a c
finishing f (Fold step start finish) = Fold step start (f . finish)

combine :: (b -> c -> d) -> Fold s a b -> Fold t a c -> Fold (Pair s t) a d
combine f (Fold stepA startA finishA) (Fold stepB startB finishB) =
  Fold (\(Pair a b) x -> Pair (stepA a x) (stepB b x)) (Pair startA startB) (\(Pair a b) -> f (finishA a) (finishB b))

mean :: (a -> Int) -> Fold (Pair Int Int) a Int
mean field = combine (\total n -> if n == 0 then 0 else total `quot` n) (summing field) counting

variance :: (a -> Int) -> Fold (Pair (Pair Int Int) (Pair Int Int)) a Int
variance field =
  combine (\squares average -> squares - average * average) (mean (\x -> field x * field x)) (mean field)

data Groups s = Tip | Bin (Groups s) Int s (Groups s)

alter :: (s -> s) -> s -> Int -> Groups s -> Groups s
alter f missing key Tip = Bin Tip key (f missing) Tip
alter f missing key (Bin left k acc right)
  | key < k = Bin (alter f missing key left) k acc right
  | key > k = Bin left k acc (alter f missing key right)
  | otherwise = Bin left k (f acc) right

values :: Groups s -> [s] -> [s]
values Tip rest = rest
values (Bin left _ acc right) rest = values left (acc : values right rest)

-- One result for each key, in the order of the keys.
per :: (a -> Int) -> Fold s a b -> Fold (Groups s) a [b]
per key (Fold step start finish) =
  Fold (\groups x -> alter (`step` x) start (key x) groups) Tip (\groups -> map finish (values groups []))

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

digest :: [Int] -> Int
digest = foldl' mix 0

queries :: Int -> [[Sale] -> Int]
queries week =
  [ runFold (only recent (summing revenue)),
    runFold (combine mix (variance price) (only recent (greatest revenue))),
    runFold (finishing digest (per region (combine mix (mean revenue) (only recent counting)))),
    runFold (finishing digest (per item (only (\sale -> region sale == week `rem` 6) (variance quantity)))),
    runFold (only recent (finishing digest (per region (finishing (foldl' max 0) (per item (summing revenue)))))) ]
  where
    recent sale = day sale `quot` 7 >= week

sales :: Int -> Int -> [Sale]
sales 0 _ = []
sales count seed =
  Sale (r `rem` 364) (r `quot` 364 `rem` 6) (r `quot` 2184 `rem` 25) (r `rem` 11 + 1) (r `rem` 997 + 3) : sales (count - 1) r
  where
    r = seed * 48271 `rem` 2147483647

main :: IO ()
main = do
  [arg] <- getArgs
  let table = sales 5000 1
  print (foldl' (\h i -> foldl' mix h (map ($ table) (queries (i `rem` 52)))) 0 [1 .. read arg])
