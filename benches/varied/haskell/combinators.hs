-- Translates random functions of three variables to the combinators S, K, I, B and C, applies them to
-- arguments, and reduces them one leftmost step at a time. It gives the steps and the sizes of the results.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Term = S | K | I | B | C | Var Int | App Term Term

apply2 :: Term -> Term -> Term -> Term
apply2 f x y = App (App f x) y

-- Builds S p q, or something shorter that does the same.
share :: Term -> Term -> Term
share (App K a) (App K b) = App K (App a b)
share (App K a) I = a
share (App K a) q = apply2 B a q
share p (App K b) = apply2 C p b
share p q = apply2 S p q

abstract :: Int -> Term -> Term
abstract x (Var y) | x == y = I
abstract x (App f a) = share (abstract x f) (abstract x a)
abstract _ term = App K term

step :: Term -> Maybe Term
step (App I x) = Just x
step (App (App K x) _) = Just x
step (App (App (App S f) g) x) = Just (apply2 f x (App g x))
step (App (App (App B f) g) x) = Just (App f (App g x))
step (App (App (App C f) g) x) = Just (apply2 f x g)
step (App f a) = case step f of
  Just g -> Just (App g a)
  Nothing -> App f <$> step a
step _ = Nothing

-- Gives up after 200 steps.
reduce :: Int -> Term -> (Int, Term)
reduce 200 term = (200, term)
reduce steps term = case step term of
  Just reduced -> reduce (steps + 1) reduced
  Nothing -> (steps, term)

size :: Term -> Int
size (App f a) = size f + size a
size _ = 1

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

body :: Int -> Int -> Term
body depth seed
  | depth == 0 || depth < 3 && a `rem` 4 == 0 = Var (a `quot` 4 `rem` 3)
  | otherwise = App (body (depth - 1) a) (body (depth - 1) (next (seed + 1)))
  where a = next seed

problem :: Int -> Term
problem i = foldl' App function [Var 3, if even i then K else App C (Var 4), Var 5]
  where function = foldr abstract (body 4 (next i)) [0, 1, 2]

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let tally (!total, !sizes) i = let (steps, result) = reduce 0 (problem i) in (total + steps, sizes + size result)
      (a, b) = foldl' tally (0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
