-- Finds the cheapest order in which to multiply chains of matrices, by a table that grows one diagonal at
-- a time. It gives the total cost and a hash of the orders.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', foldl1')
import System.Environment (getArgs)

data Order = Single | Times Order Order

-- A plan for a stretch of the chain has its rows, its columns, its cost and its order.
data Plan = Plan Int Int Int Order

-- A cell has the plans for the prefixes of a stretch and those for its suffixes, both longest first.
data Cell = Cell [Plan] [Plan]

cost :: Plan -> Int
cost (Plan _ _ c _) = c

combine :: Plan -> Plan -> Plan
combine (Plan rows inner c left) (Plan _ columns d right) =
  Plan rows columns (c + d + rows * inner * columns) (Times left right)

cheapest :: [Plan] -> Plan
cheapest = foldl1' (\best plan -> if cost plan < cost best then plan else best)

-- The cell for a stretch, from those without its last matrix and without its first.
widen :: Cell -> Cell -> Cell
widen (Cell prefixes _) (Cell _ suffixes) = Cell (best : prefixes) (best : suffixes)
  where
    !best = cheapest (zipWith combine (reverse prefixes) suffixes)

solve :: [Cell] -> Plan
solve [Cell plans _] = head plans
solve diagonal = solve (zipWith widen diagonal (tail diagonal))

plan :: [Int] -> Plan
plan sizes = solve (zipWith single sizes (tail sizes))
  where
    single rows columns = let p = Plan rows columns 0 Single in Cell [p] [p]

digest :: Order -> Int
digest Single = 1
digest (Times left right) = (digest left * 31 + digest right * 17) `rem` 1000003

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

randoms :: Int -> Int -> [Int]
randoms n seed = if n == 0 then [] else 10 + next seed `rem` 90 : randoms (n - 1) (next seed)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let round (!total, !hash) seed =
        let Plan _ _ c order = plan (randoms 81 seed) in (total + c, (hash * 31 + digest order) `rem` 1000003)
      (total, hash) = foldl' round (0, 0) [1 .. n]
  putStrLn ("(" ++ show total ++ ", " ++ show hash ++ ")")
