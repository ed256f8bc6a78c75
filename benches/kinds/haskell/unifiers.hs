-- Unifies every pair of some random terms by Martelli and Montanari's rules. It counts the pairs that
-- unify, that clash and that fail the occurs check, and adds up the sizes of the common instances.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', intercalate)
import Data.Maybe (fromMaybe)
import System.Environment (getArgs)

data Term = Var Int | Fn Int [Term] deriving (Eq)
data Failure = Clash | Cyclic

type Bindings = [(Int, Term)]

occurs :: Int -> Term -> Bool
occurs v (Var w) = v == w
occurs v (Fn _ args) = any (occurs v) args

replace :: Int -> Term -> Term -> Term
replace v image term@(Var w) = if v == w then image else term
replace v image (Fn f args) = Fn f (map (replace v image) args)

-- The solved bindings are kept free of one another's variables.
solve :: [(Term, Term)] -> Bindings -> Either Failure Bindings
solve equations solved = case equations of
  [] -> Right solved
  (Var v, term) : rest -> eliminate v term rest solved
  (term, Var v) : rest -> eliminate v term rest solved
  (Fn f xs, Fn g ys) : rest -> if f == g then solve (zip xs ys ++ rest) solved else Left Clash

eliminate :: Int -> Term -> [(Term, Term)] -> Bindings -> Either Failure Bindings
eliminate v term equations solved
  | term == Var v = solve equations solved
  | occurs v term = Left Cyclic
  | otherwise = solve [(put a, put b) | (a, b) <- equations] ((v, term) : [(w, put t) | (w, t) <- solved])
  where
    put = replace v term

apply :: Bindings -> Term -> Term
apply solved term@(Var v) = fromMaybe term (lookup v solved)
apply solved (Fn f args) = Fn f (map (apply solved) args)

size :: Term -> Int
size (Var _) = 1
size (Fn _ args) = foldl' (\total arg -> total + size arg) 1 args

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- A random term and the seed after it. A symbol is its own arity, and most nodes of a level share one.
generate :: Int -> Int -> (Term, Int)
generate depth seed
  | depth == 0 || (depth < 3 && r `rem` 3 == 0) =
      (if r `quot` 3 `rem` 10 == 0 then Fn 0 [] else Var (r `quot` 30 `rem` 24), r)
  | otherwise = (Fn arity args, s)
  where
    r = next seed
    arity = if r `quot` 3 `rem` 16 == 0 then 1 else 2 + depth `rem` 2
    (args, s) = several arity (depth - 1) r

several :: Int -> Int -> Int -> ([Term], Int)
several 0 _ seed = ([], seed)
several count depth seed = (term : others, t)
  where
    (term, s) = generate depth seed
    (others, t) = several (count - 1) depth s

tally :: Term -> (Int, Int, Int, Int) -> Term -> (Int, Int, Int, Int)
tally a (!unified, !clashes, !cycles, !nodes) b = case solve [(a, b)] [] of
  Right solved -> (unified + 1, clashes, cycles, nodes + size (apply solved a))
  Left Clash -> (unified, clashes + 1, cycles, nodes)
  Left Cyclic -> (unified, clashes, cycles + 1, nodes)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let terms = fst (several n 3 1)
      (unified, clashes, cycles, nodes) = foldl' (\counts a -> foldl' (tally a) counts terms) (0, 0, 0, 0) terms
  putStrLn ("(" ++ intercalate ", " (map show [unified, clashes, cycles, nodes]) ++ ")")
