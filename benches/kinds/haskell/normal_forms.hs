-- Normalises untyped λ-terms by evaluating them to functions and reading those back.
-- The terms do arithmetic on Church numerals and fold Church-encoded trees under binders.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

-- A variable in a term is a de Bruijn index, and one in a value is a level.
data Term = Var Int | Lam Term | App Term Term
data Value = Fun (Value -> Value) | Free Int | Stuck Value Value

apply :: Value -> Value -> Value
apply (Fun body) !x = body x
apply f x = Stuck f x

eval :: [Value] -> Term -> Value
eval env term = case term of
  Var index -> env !! index
  Lam body -> Fun (\x -> eval (x : env) body)
  App f x -> apply (eval env f) (eval env x)

quote :: Int -> Value -> Term
quote depth value = case value of
  Fun body -> Lam (quote (depth + 1) (body (Free depth)))
  Free level -> Var (depth - level - 1)
  Stuck f x -> App (quote depth f) (quote depth x)

normalise :: Term -> Term
normalise = quote 0 . eval []

call :: Term -> [Term] -> Term
call = foldl' App

lams :: Int -> Term -> Term
lams n body = if n == 0 then body else Lam (lams (n - 1) body)

numeral :: Int -> Term
numeral n = lams 2 (foldr App (Var 0) (replicate n (Var 1)))

plus, times, power, predecessor, minus :: Term
plus = lams 4 (call (Var 3) [Var 1, call (Var 2) [Var 1, Var 0]])
times = lams 3 (App (Var 2) (App (Var 1) (Var 0)))
power = lams 2 (App (Var 0) (Var 1))
predecessor = lams 3 (call (Var 2) [lams 2 (App (Var 0) (App (Var 1) (Var 3))), Lam (Var 1), Lam (Var 0)])
minus = lams 2 (call (Var 0) [predecessor, Var 1])

leaf, node, fullTree, leaves :: Term
leaf = lams 2 (Var 0)
node = lams 4 (call (Var 1) [call (Var 3) [Var 1, Var 0], call (Var 2) [Var 1, Var 0]])
fullTree = Lam (call (Var 0) [Lam (call node [Var 0, Var 0]), leaf])
leaves = Lam (call (Var 0) [plus, numeral 1])

problems :: Int -> [Term]
problems i =
  [ call minus [call times [a, b], call plus [a, b]],
    call power [numeral (i `rem` 3 + 2), numeral 5],
    App fullTree depth,
    App leaves (App fullTree depth),
    Lam (call times [a, call plus [Var 0, b]]) ]
  where
    a = numeral (i `rem` 7 + 10)
    b = numeral (i `rem` 11 + 5)
    depth = numeral (i `rem` 4 + 6)

digest :: (Int, Int) -> Term -> (Int, Int)
digest (!size, !h) term = case term of
  Var index -> (size + 1, (h * 31 + index) `rem` 1000003)
  Lam body -> digest (size + 1, h + 1) body
  App f x -> digest (digest (size + 1, h + 2) f) x

main :: IO ()
main = do
  [arg] <- getArgs
  let (size, h) = foldl' (\totals i -> foldl' digest totals (map normalise (problems i))) (0, 0) [1 .. read arg]
  putStrLn ("(" ++ show size ++ ", " ++ show h ++ ")")
