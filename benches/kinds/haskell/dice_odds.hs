-- Works out the odds of a board-game battle with dice in a probability monad.
-- Probabilities are in fixed point, with a thousand million for certainty.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Monad (ap, liftM)
import Data.List (foldl')
import System.Environment (getArgs)

data Chance a = Chance a Int
newtype Dist a = Dist {outcomes :: [Chance a]}

instance Functor Dist where fmap = liftM

instance Applicative Dist where
  pure x = Dist [Chance x 1000000000]
  (<*>) = ap

instance Monad Dist where
  m >>= f = Dist [Chance y (p * q `quot` 1000000000) | Chance x p <- outcomes m, Chance y q <- outcomes (f x)]

replicateM :: Int -> Dist a -> Dist [a]
replicateM 0 _ = pure []
replicateM n m = do
  x <- m
  xs <- replicateM (n - 1) m
  pure (x : xs)

-- Adds up the probabilities of equal outcomes.
collect :: Eq a => Dist a -> Dist a
collect m = Dist (foldl' (\pairs (Chance x p) -> add x p pairs) [] (outcomes m))
  where
    add x p [] = [Chance x p]
    add x p (Chance y q : rest)
      | x == y = let !merged = Chance y (p + q) in merged : rest
      | otherwise = (Chance y q :) $! add x p rest

expectation :: (a -> Int) -> Dist a -> Int
expectation f m = sum [f x * p | Chance x p <- outcomes m]

die :: Dist Int
die = Dist [Chance face 166666667 | face <- [1 .. 6]]

insert :: Int -> [Int] -> [Int]
insert x [] = [x]
insert x xs@(y : rest) = if x >= y then x : xs else y : insert x rest

-- Some dice, highest first.
roll :: Int -> Dist [Int]
roll count = foldr insert [] <$> replicateM count die

-- The armies left after one throw each. The defender adds a bonus to each die, and wins ties.
skirmish :: Int -> (Int, Int) -> Dist (Int, Int)
skirmish bonus (attackers, defenders)
  | attackers == 0 || defenders == 0 = pure (attackers, defenders)
  | otherwise = collect $ do
      let defences = collect (roll (min 2 defenders))
      attack <- roll (min 3 attackers)
      defence <- defences
      let wins = zipWith (\a d -> a > d + bonus) attack defence
          won = length (filter id wins)
      pure (attackers - (length wins - won), defenders - won)

battle :: Int -> Int -> (Int, Int) -> Dist (Int, Int)
battle _ 0 armies = pure armies
battle bonus rounds armies = collect (battle bonus (rounds - 1) armies >>= skirmish bonus)

-- Sums the chances of conquest and the expected survivors over many battles, in thousandths.
main :: IO ()
main = do
  [arg] <- getArgs
  let step (!conquests, !survivors) i =
        let result = battle (i `rem` 2) 4 (4 + i `rem` 7, 2 + i `rem` 5)
         in ( conquests + expectation (\(_, defenders) -> if defenders == 0 then 1 else 0) result `quot` 1000000,
              survivors + expectation fst result `quot` 1000000 )
      (conquests, survivors) = foldl' step (0, 0) [1 .. read arg]
  putStrLn ("(" ++ show conquests ++ ", " ++ show survivors ++ ")")
