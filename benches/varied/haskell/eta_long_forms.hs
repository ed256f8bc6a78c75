-- Normalises open terms of System T by evaluation, with reflection and reification directed by types, so that the
-- normal forms are eta-long. The terms are polynomials and iterations, which get stuck on their variables. It
-- gives a hash of the normal forms.
{-# LANGUAGE BangPatterns #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Type = Nat | Arrow !Type !Type
data Term = Var !Int | Lam !Term | App !Term !Term | Zero | Succ !Term | Iter !Type !Term !Term !Term
data Value = Fun !(Value -> Value) | Z | S !Value | Stuck !Neutral
data Neutral = Level !Int | Applied !Neutral !Type !Value | Iterated !Type !Value !Value !Neutral

reflect :: Type -> Neutral -> Value
reflect Nat neutral = Stuck neutral
reflect (Arrow a b) neutral = Fun (\v -> reflect b (Applied neutral a v))

apply :: Value -> Value -> Value
apply (Fun g) !v = g v
apply _ _ = error "not a function"

iter :: Type -> Value -> Value -> Value -> Value
iter t !base !step n = case n of
  Z -> base
  S m -> apply step (iter t base step m)
  Stuck neutral -> reflect t (Iterated t base step neutral)
  Fun _ -> error "not a number"

eval :: [Value] -> Term -> Value
eval env term = case term of
  Var i -> env !! i
  Lam body -> Fun (\v -> eval (v : env) body)
  App f a -> apply (eval env f) (eval env a)
  Zero -> Z
  Succ n -> S (eval env n)
  Iter t base step n -> iter t (eval env base) (eval env step) (eval env n)

reify :: Int -> Type -> Value -> Term
reify !depth (Arrow a b) value = Lam (reify (depth + 1) b (apply value (reflect a (Level depth))))
reify _ _ Z = Zero
reify depth _ (S n) = Succ (reify depth Nat n)
reify depth _ (Stuck neutral) = quote depth neutral
reify _ _ _ = error "ill-typed"

quote :: Int -> Neutral -> Term
quote depth (Level l) = Var (depth - l - 1)
quote depth (Applied f a v) = App (quote depth f) (reify depth a v)
quote depth (Iterated t base step n) = Iter t (reify depth t base) (reify depth (Arrow t t) step) (quote depth n)

numeral :: Int -> Term
numeral n = if n == 0 then Zero else Succ (numeral (n - 1))

call :: Term -> Term -> Term -> Term
call f a b = App (App f a) b

endo :: Type
endo = Arrow Nat Nat

plus, times, doubling :: Term
plus = Lam (Lam (Iter Nat (Var 0) (Lam (Succ (Var 0))) (Var 1)))
times = Lam (Lam (Iter Nat Zero (App plus (Var 0)) (Var 1)))

-- Composes a function with itself 2 to the n times.
doubling = Lam (Lam (Iter endo (Var 0) (Lam (Lam (App (Var 1) (App (Var 1) (Var 0))))) (Var 1)))

-- A term with the parameters f and x.
sample :: Int -> Term
sample i = Lam (Lam (call plus (call times (numeral (i `rem` 13)) (numeral 6)) repeated))
  where
    x = Var 0
    f = Var 1
    polynomial = call times (call plus (numeral (i `rem` 7)) x) (call plus (numeral (i `rem` 11)) (App f x))
    repeated = App (call doubling (call plus (numeral (i `rem` 5)) (if i `rem` 3 == 0 then x else Zero)) f) polynomial

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

digest :: Int -> Term -> Int
digest !h term = case term of
  Var i -> mix h (i + 5)
  Lam body -> digest (mix h 1) body
  App f a -> digest (digest (mix h 2) f) a
  Zero -> mix h 3
  Succ n -> digest (mix h 4) n
  Iter _ base step n -> digest (digest (digest h base) step) n

answer :: Int -> Int
answer n = foldl' (\h i -> digest h (reify 0 (Arrow endo endo) (eval [] (sample i)))) 0 [1 .. n]

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (answer n)
