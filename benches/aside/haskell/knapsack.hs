-- Packs a knapsack with random items, keeping the best load for every capacity in a list. It gives the
-- value, the weight and the number of the items that are chosen.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Item = Item {weight :: Int, worth :: Int}

-- A load has a value and the items that make it up.
data Load = Load Int [Item]

-- The better of a load that leaves an item out and a lighter one with the item put in.
choose :: Item -> Load -> Load -> Load
choose item without@(Load best _) (Load value items)
  | gained > best = Load gained (item : items)
  | otherwise = without
  where
    gained = value + worth item

-- The whole list is evaluated at once, so that no chain of rows builds up.
zipWith' :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith' f = go
  where
    go (x : xs) (y : ys) = let !z = f x y; !rest = go xs ys in z : rest
    go _ _ = []

-- The row of best loads once one more item is on offer.
offer :: [Load] -> Item -> [Load]
offer row item = foldr (\load !rest -> load : rest) (zipWith' (choose item) roomy row) tooSmall
  where
    (tooSmall, roomy) = splitAt (weight item) row

pack :: Int -> [Item] -> Load
pack capacity items = last (foldl' offer (replicate (capacity + 1) (Load 0 [])) items)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- Heavier items tend to be worth more, which keeps the choice close.
stock :: Int -> Int -> [Item]
stock 0 _ = []
stock count seed = Item w (w * 3 + r `quot` 60 `rem` 40) : stock (count - 1) r
  where
    r = next seed
    w = 5 + r `rem` 60

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let Load value chosen = pack (2 * n) (stock n 1)
  putStrLn ("(" ++ show value ++ ", " ++ show (sum (map weight chosen)) ++ ", " ++ show (length chosen) ++ ")")
