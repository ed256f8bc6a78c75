-- Brings random propositional formulas to conjunctive normal form: removes the arrows, pushes negations
-- inwards, folds the constants and distributes. It gives the number of clauses and a hash of the results.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Formula = Const Bool | Atom Int | Not Formula | And Formula Formula | Or Formula Formula | Implies Formula Formula

withoutArrows :: Formula -> Formula
withoutArrows (Not p) = Not (withoutArrows p)
withoutArrows (And p q) = And (withoutArrows p) (withoutArrows q)
withoutArrows (Or p q) = Or (withoutArrows p) (withoutArrows q)
withoutArrows (Implies p q) = Or (Not (withoutArrows p)) (withoutArrows q)
withoutArrows formula = formula

pushNot :: Formula -> Formula
pushNot (Not (Const b)) = Const (not b)
pushNot (Not (Not p)) = pushNot p
pushNot (Not (And p q)) = Or (pushNot (Not p)) (pushNot (Not q))
pushNot (Not (Or p q)) = And (pushNot (Not p)) (pushNot (Not q))
pushNot (And p q) = And (pushNot p) (pushNot q)
pushNot (Or p q) = Or (pushNot p) (pushNot q)
pushNot formula = formula

bottomUp :: (Formula -> Formula) -> Formula -> Formula
bottomUp rule (And p q) = rule (And (bottomUp rule p) (bottomUp rule q))
bottomUp rule (Or p q) = rule (Or (bottomUp rule p) (bottomUp rule q))
bottomUp _ formula = formula

foldConstants :: Formula -> Formula
foldConstants (And (Const b) p) = if b then p else Const False
foldConstants (And p (Const b)) = if b then p else Const False
foldConstants (Or (Const b) p) = if b then Const True else p
foldConstants (Or p (Const b)) = if b then Const True else p
foldConstants (Or (Atom a) (Not (Atom b))) | a == b = Const True
foldConstants (Or (Not (Atom a)) (Atom b)) | a == b = Const True
foldConstants formula = formula

distribute :: Formula -> Formula
distribute (Or (And p q) r) = And (distribute (Or p r)) (distribute (Or q r))
distribute (Or p (And q r)) = And (distribute (Or p q)) (distribute (Or p r))
distribute formula = formula

normalise :: Formula -> Formula
normalise = bottomUp distribute . bottomUp foldConstants . pushNot . withoutArrows

clauses :: Formula -> Int
clauses (And p q) = clauses p + clauses q
clauses (Const True) = 0
clauses _ = 1

hash :: Formula -> Int
hash (Const b) = if b then 1 else 2
hash (Atom a) = a + 3
hash (Not p) = hash p + 11
hash (And p q) = (hash p * 31 + hash q) `rem` 1000003
hash (Or p q) = (hash p * 37 + hash q) `rem` 1000003
hash (Implies p q) = (hash p * 37 + hash q) `rem` 1000003

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

random :: Int -> Int -> Formula
random depth seed
  | depth == 0 = if a `rem` 9 == 0 then Const (even b) else Atom (b `rem` 6)
  | choice < 2 = Not (random (depth - 1) a)
  | choice < 4 = And (random (depth - 1) a) (random (depth - 1) b)
  | choice < 6 = Or (random (depth - 1) a) (random (depth - 1) b)
  | otherwise = Implies (random (depth - 1) a) (random (depth - 1) b)
  where
    a = next seed
    b = next (seed + 1)
    choice = a `rem` 7

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let step (!count, !digest) i =
        let form = normalise (random 5 (next i))
         in (count + clauses form, (digest * 31 + hash form) `rem` 1000003)
      (a, b) = foldl' step (0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
