-- Answers queries about lists and numerals by resolution on Horn clauses, as Prolog does. It gives the
-- number of answers and a hash of them.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)
import Prelude hiding (succ)

data Symbol = Zero | Succ | Nil | Cons | Pair | Append | Reverse | Select | Permute | Plus | Times deriving (Eq)
data Term = Var Int | Fn Symbol [Term]

-- A clause has a conclusion and premises, whose variables are numbered from 0 to 4.
data Clause = Clause Term [Term]

type Bindings = [(Int, Term)]

zero = Fn Zero []
succ n = Fn Succ [n]
nil = Fn Nil []
cons x xs = Fn Cons [x, xs]

program :: [Clause]
program =
  [ Clause (Fn Append [nil, a, a]) [],
    Clause (Fn Append [cons a b, c, cons a d]) [Fn Append [b, c, d]],
    Clause (Fn Reverse [nil, nil]) [],
    Clause (Fn Reverse [cons a b, c]) [Fn Reverse [b, d], Fn Append [d, cons a nil, c]],
    Clause (Fn Select [a, cons a b, b]) [],
    Clause (Fn Select [a, cons b c, cons b d]) [Fn Select [a, c, d]],
    Clause (Fn Permute [nil, nil]) [],
    Clause (Fn Permute [a, cons b c]) [Fn Select [b, a, e], Fn Permute [e, c]],
    Clause (Fn Plus [zero, a, a]) [],
    Clause (Fn Plus [succ a, b, succ c]) [Fn Plus [a, b, c]],
    Clause (Fn Times [zero, a, zero]) [],
    Clause (Fn Times [succ a, b, c]) [Fn Times [a, b, d], Fn Plus [b, d, c]] ]
  where
    a = Var 0; b = Var 1; c = Var 2; d = Var 3; e = Var 4

-- A term with the bindings at its root followed.
walk :: Bindings -> Term -> Term
walk bindings (Var v) | Just bound <- lookup v bindings = walk bindings bound
walk _ term = term

unify :: Bindings -> Term -> Term -> Maybe Bindings
unify bindings a b = case (walk bindings a, walk bindings b) of
  (Var v, Var w) | v == w -> Just bindings
  (Var v, term) -> Just ((v, term) : bindings)
  (term, Var w) -> Just ((w, term) : bindings)
  (Fn f xs, Fn g ys) -> if f == g then unifyAll bindings xs ys else Nothing

unifyAll :: Bindings -> [Term] -> [Term] -> Maybe Bindings
unifyAll bindings (x : xt) (y : yt) = unify bindings x y >>= \more -> unifyAll more xt yt
unifyAll bindings _ _ = Just bindings

resolve :: Bindings -> Term -> Term
resolve bindings term = case walk bindings term of
  Fn f args -> Fn f (map (resolve bindings) args)
  free -> free

rename :: Int -> Term -> Term
rename offset (Var v) = Var (v + offset)
rename offset (Fn f args) = Fn f (map (rename offset) args)

concerns :: Term -> Clause -> Bool
concerns (Fn f _) (Clause (Fn g _) _) = f == g
concerns _ _ = False

-- The instances of a template for which all the goals hold. Variables from the offset up are unused.
prove :: Int -> Term -> [Term] -> [Term]
prove _ template [] = [template]
prove offset template (goal : rest) = concatMap attempt (filter (concerns goal) program)
  where
    attempt (Clause conclusion premises) = case unify [] (rename offset conclusion) goal of
      Nothing -> []
      Just bindings ->
        let remaining = map (rename offset) premises ++ rest
         in prove (offset + 5) (resolve bindings template) (map (resolve bindings) remaining)

numeral :: Int -> Term
numeral n = if n == 0 then zero else succ (numeral (n - 1))

numerals :: [Int] -> Term
numerals = foldr (\n rest -> cons (numeral (n `rem` 4)) rest) nil

queries :: Int -> [(Term, [Term])]
queries i =
  [ (x, [Fn Reverse [numerals [i .. i + 8 + i `rem` 5], x]]),
    (Fn Pair [x, y], [Fn Append [x, y, numerals [i .. i + 10]]]),
    (x, [Fn Permute [numerals [i .. i + 3], x]]),
    (Fn Pair [x, y], [Fn Plus [x, y, numeral (4 + i `rem` 4)], Fn Times [x, y, numeral (6 + i `rem` 7)]]) ]
  where
    x = Var 0; y = Var 1

digest :: Int -> Term -> Int
digest hash (Var _) = hash
digest hash (Fn _ args) = foldl' digest ((hash * 31 + length args + 1) `rem` 1000003) args

ask :: (Int, Int) -> (Term, [Term]) -> (Int, Int)
ask (!count, !hash) (template, goals) = (count + length answers, foldl' digest hash answers)
  where
    answers = prove 2 template goals

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (count, hash) = foldl' (\totals i -> foldl' ask totals (queries i)) (0, 0) [1 .. n]
  putStrLn ("(" ++ show count ++ ", " ++ show hash ++ ")")
