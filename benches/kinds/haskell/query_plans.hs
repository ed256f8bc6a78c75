-- Optimises random database query plans by pushing selections towards the tables. It gives
-- the estimated cost of the plans before and after, and the size of the optimised plans.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (intercalate)
import System.Environment (getArgs)

data Test = Always | Below Int Int | Linked Int Int | Both Test Test deriving (Eq)
data Plan = Empty | Scan Int | Select Test Plan | Limit Int Plan | Join Plan Plan | Union Plan Plan deriving (Eq)

uses :: Int -> Plan -> Bool
uses table plan = case plan of
  Empty -> False
  Scan t -> t == table
  Select _ p -> uses table p
  Limit _ p -> uses table p
  Join p q -> uses table p || uses table q
  Union p q -> uses table p || uses table q

-- A plan covers a test if it reads every table that the test mentions.
covers :: Plan -> Test -> Bool
covers plan test = case test of
  Always -> True
  Below t _ -> uses t plan
  Linked t u -> uses t plan && uses u plan
  Both a b -> covers plan a && covers plan b

-- Applies the first rule that fits at the root, if there is one.
rule :: Plan -> Maybe Plan
rule plan = case plan of
  Select Always p -> Just p
  Select _ Empty -> Just Empty
  Select (Both a b) p -> Just (Select a (Select b p))
  Select (Below t x) (Select (Below u y) p) | t == u -> Just (Select (Below t (min x y)) p)
  Select (Below t x) (Select (Linked u v) p) -> Just (Select (Linked u v) (Select (Below t x) p))
  Select test (Union p q) -> Just (Union (Select test p) (Select test q))
  Select test (Join p q)
    | covers p test -> Just (Join (Select test p) q)
    | covers q test -> Just (Join p (Select test q))
  Limit 0 _ -> Just Empty
  Limit _ Empty -> Just Empty
  Limit m (Limit n p) -> Just (Limit (min m n) p)
  Join Empty _ -> Just Empty
  Join _ Empty -> Just Empty
  Join p (Join q r) -> Just (Join (Join p q) r)
  Union Empty p -> Just p
  Union p Empty -> Just p
  Union p q | p == q -> Just p
  _ -> Nothing

descend :: (Plan -> Plan) -> Plan -> Plan
descend f plan = case plan of
  Select test p -> Select test (f p)
  Limit n p -> Limit n (f p)
  Join p q -> Join (f p) (f q)
  Union p q -> Union (f p) (f q)
  _ -> plan

optimise :: Plan -> Plan
optimise plan = let inner = descend optimise plan in maybe inner optimise (rule inner)

-- Gives the percentage of rows that pass a test.
passing :: Test -> Int
passing Always = 100
passing (Below _ x) = x
passing (Linked _ _) = 10
passing (Both a b) = passing a * passing b `quot` 100

-- An estimate holds the rows that a plan yields, and the rows that it handles on the way.
data Estimate = Estimate {yield :: Int, handled :: Int}

estimate :: Plan -> Estimate
estimate plan = case plan of
  Empty -> Estimate 0 0
  Scan t -> Estimate (100 * (t + 1)) 0
  Select test p -> let Estimate rows cost = estimate p in Estimate (rows * passing test `quot` 100) (cost + rows)
  Limit n p -> let Estimate rows cost = estimate p in Estimate (min n rows) cost
  Join p q -> let Estimate r c = estimate p; Estimate s d = estimate q in Estimate (max r s) (c + d + r + s)
  Union p q -> let Estimate r c = estimate p; Estimate s d = estimate q in Estimate (r + s) (c + d)

size :: Plan -> Int
size plan = case plan of
  Select _ p -> 1 + size p
  Limit _ p -> 1 + size p
  Join p q -> 1 + size p + size q
  Union p q -> 1 + size p + size q
  _ -> 1

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

randomTest :: Int -> Test
randomTest r = case r `rem` 8 of 0 -> Always; 1 -> linked; 2 -> linked; 3 -> Both below linked; _ -> below
  where
    below = Below (r `quot` 8 `rem` 6) (r `quot` 48 `rem` 100)
    linked = Linked (r `quot` 4800 `rem` 6) (r `quot` 28800 `rem` 6)

-- Gives a random plan and the seed after it.
generate :: Int -> Int -> (Plan, Int)
generate depth seed
  | depth == 0 = (Scan (r `rem` 6), r)
  | otherwise = case generate (depth - 1) r of
      (p, s)
        | choice < 4 -> (Select (randomTest (r `quot` 10)) p, s)
        | choice == 4 -> (Limit (r `quot` 10 `rem` 8 * 50) p, s)
        | otherwise -> case generate (depth - 1) s of (q, t) -> (if choice < 8 then Join p q else Union p q, t)
  where
    r = next seed
    choice = r `rem` 10

run :: Int -> Int -> Int -> Int -> Int -> [Int]
run 0 _ !before !after !nodes = [before, after, nodes]
run count seed before after nodes =
  run (count - 1) s (before + handled (estimate plan)) (after + handled (estimate better)) (nodes + size better)
  where
    (plan, s) = generate 6 seed
    better = optimise plan

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  putStrLn ("(" ++ intercalate ", " (map show (run n 1 0 0 0)) ++ ")")
