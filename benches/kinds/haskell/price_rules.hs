-- Prices shopping baskets under a shop's offers. Each offer is compiled to a function from one running bill
-- to the next, and every item of a basket takes the bill through all of them.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

-- An item has an aisle, a price and a quantity. A bill has a total, the savings and the loyalty points.
data Item = Item Int Int Int
data Bill = Bill Int Int Int

data Condition = InAisle Int | AtLeast Int | SpentOver Int | Both Condition Condition

data Offer
  = Charge
  | PercentOff Int
  | ThreeForTwo
  | Points Int
  | When Condition Offer
  | Best Offer Offer
  | InTurn [Offer]

test :: Condition -> Bill -> Item -> Bool
test (InAisle wanted) = \_ (Item aisle _ _) -> aisle == wanted
test (AtLeast least) = \_ (Item _ _ quantity) -> quantity >= least
test (SpentOver limit) = \(Bill total _ _) _ -> total > limit
test (Both a b) = let p = test a; q = test b in \bill item -> p bill item && q bill item

discount :: Int -> Bill -> Bill
discount amount (Bill total saved points) = Bill (total - amount) (saved + amount) points

due :: Bill -> Int
due (Bill total _ _) = total

compile :: Offer -> Bill -> Item -> Bill
compile Charge = \(Bill total saved points) (Item _ price quantity) -> Bill (total + price * quantity) saved points
compile (PercentOff rate) = \bill (Item _ price quantity) -> discount (price * quantity * rate `quot` 100) bill
compile ThreeForTwo = \bill (Item _ price quantity) -> discount (quantity `quot` 3 * price) bill
compile (Points each) = \(Bill total saved points) (Item _ _ quantity) -> Bill total saved (points + each * quantity)
compile (When condition inner) =
  let applies = test condition; rule = compile inner
   in \bill item -> if applies bill item then rule bill item else bill
compile (Best a b) =
  let first = compile a; second = compile b
   in \bill item -> let x = first bill item; y = second bill item in if due x <= due y then x else y
compile (InTurn offers) = let rules = map compile offers in \bill item -> foldl' (\b rule -> rule b item) bill rules

offersOf :: Int -> Offer
offersOf week = InTurn (Charge : map special [1 .. 10])
  where
    special k =
      let aisle = InAisle ((week + k * k) `rem` 8)
       in case (week + k) `rem` 4 of
            0 -> When aisle (Best ThreeForTwo (PercentOff (10 + k)))
            1 -> When (Both aisle (AtLeast 2)) (InTurn [PercentOff 5, Points k])
            2 -> When (SpentOver (2000 * k)) (Points 1)
            _ -> Best (When aisle (PercentOff 15)) (When (AtLeast 4) (PercentOff 3))

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

basket :: Int -> [Item]
basket i = map item (take (5 + i `rem` 40) (iterate next (next (i * 7919))))
  where item seed = Item (seed `rem` 8) (50 + seed `quot` 8 `rem` 900) (1 + seed `quot` 7200 `rem` 5)

main :: IO ()
main = do
  [weeks] <- map read <$> getArgs
  let baskets = map basket [1 .. 200]
      trade totals week = foldl' checkout totals baskets
        where
          rule = compile (offersOf week)
          checkout (!takings, !savings, !awarded) items =
            let Bill total saved points = foldl' rule (Bill 0 0 0) items
             in (takings + total, savings + saved, awarded + points)
      (a, b, c) = foldl' trade (0, 0, 0) [1 .. weeks]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ", " ++ show c ++ ")")
