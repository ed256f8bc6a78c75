-- Rewrites random terms of combinatory logic one step at a time, leftmost and outermost first. It counts
-- the terms that reach a normal form within a budget, and hashes those forms.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Term = S | K | I | B | C | App Term Term

-- The term after one step, unless it is a normal form.
step :: Term -> Maybe Term
step term = case term of
  App I x -> Just x
  App (App K x) _ -> Just x
  App (App (App S f) g) x -> Just $! App (App f x) (App g x)
  App (App (App B f) g) x -> Just $! App f (App g x)
  App (App (App C f) x) y -> Just $! App (App f y) x
  App f x -> case step f of
    Just f' -> Just $! App f' x
    Nothing -> case step x of
      Just x' -> Just $! App f x'
      Nothing -> Nothing
  _ -> Nothing

budget :: Int
budget = 40

-- The normal form and the number of steps that led to it.
normalise :: Int -> Term -> Maybe (Term, Int)
normalise steps term
  | steps > budget = Nothing
  | otherwise = case step term of
      Nothing -> Just (term, steps)
      Just term' -> normalise (steps + 1) term'

digest :: Term -> Int
digest term = case term of
  S -> 1
  K -> 2
  I -> 3
  B -> 4
  C -> 5
  App f x -> (digest f * 31 + digest x * 17 + 7) `rem` 1000003

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

combinator :: Int -> Term
combinator r = case r `rem` 7 of 0 -> K; 1 -> I; 2 -> B; 3 -> C; _ -> S

-- A random term with so many leaves, and the seed after it.
generate :: Int -> Int -> (Term, Int)
generate leaves seed
  | leaves == 1 = let !leaf = combinator r in (leaf, r)
  | otherwise =
      let left = 1 + r `rem` (leaves - 1)
          !(f, s) = generate left r
          !(x, t) = generate (leaves - left) s
          !term = App f x
       in (term, t)
  where
    !r = next seed

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let round (!normal, !total, !hash) seed = case normalise 0 (fst (generate 20 seed)) of
        Just (form, steps) -> (normal + 1, total + steps, (hash * 31 + digest form) `rem` 1000003)
        Nothing -> (normal, total, hash)
      (normal, total, hash) = foldl' round (0 :: Int, 0, 0) [1 .. n]
  putStrLn ("(" ++ show normal ++ ", " ++ show total ++ ", " ++ show hash ++ ")")
