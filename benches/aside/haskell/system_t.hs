-- Finds the η-long normal forms of terms of Gödel's System T with pairs, by evaluation directed by their types.
-- The terms do arithmetic on numbers that are partly unknown, and the answer is a hash of the normal forms.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Type = Nat | Arrow Type Type | Product Type Type

-- Variables are de Bruijn indices. A recursor has its result type, a base, a step and a number.
data Term
  = Var Int | Lam Term | App Term Term | Pair Term Term | Fst Term | Snd Term | Zero | Succ Term | Rec Type Term Term Term

-- An unknown number is a function from the depth of binders to a term.
data Value = Function (Value -> Value) | Both Value Value | Nought | Next Value | Unknown (Int -> Term)

apply :: Value -> Value -> Value
apply (Function g) x = g x
apply _ _ = error "not a function"

first, second :: Value -> Value
first (Both a _) = a
first _ = error "not a pair"
second (Both _ b) = b
second _ = error "not a pair"

reflect :: Type -> (Int -> Term) -> Value
reflect Nat neutral = Unknown neutral
reflect (Arrow a b) neutral = Function (\v -> reflect b (\depth -> App (neutral depth) (reify a depth v)))
reflect (Product a b) neutral = Both (reflect a (Fst . neutral)) (reflect b (Snd . neutral))

reify :: Type -> Int -> Value -> Term
reify (Arrow a b) depth v = Lam (reify b (depth + 1) (apply v (reflect a (\inner -> Var (inner - depth - 1)))))
reify (Product a b) depth v = Pair (reify a depth (first v)) (reify b depth (second v))
reify Nat _ Nought = Zero
reify Nat depth (Next n) = Succ (reify Nat depth n)
reify Nat depth (Unknown neutral) = neutral depth
reify Nat _ _ = error "not a number"

recurse :: Type -> Value -> Value -> Value -> Value
recurse t base step n = case n of
  Nought -> base
  Next m -> apply (apply step m) (recurse t base step m)
  Unknown neutral ->
    reflect t (\depth -> Rec t (reify t depth base) (reify (Arrow Nat (Arrow t t)) depth step) (neutral depth))
  _ -> error "not a number"

eval :: [Value] -> Term -> Value
eval env term = case term of
  Var i -> env !! i
  Lam body -> Function (\v -> eval (v : env) body)
  App f x -> apply (eval env f) (eval env x)
  Pair a b -> Both (eval env a) (eval env b)
  Fst p -> first (eval env p)
  Snd p -> second (eval env p)
  Zero -> Nought
  Succ n -> Next (eval env n)
  Rec t base step n -> recurse t (eval env base) (eval env step) (eval env n)

hash :: Int -> Term -> Int
hash !h term = case term of
  Var i -> mix (9 + i)
  Lam body -> hash (mix 1) body
  App f x -> hash (hash (mix 2) f) x
  Pair a b -> hash (hash (mix 3) a) b
  Fst p -> hash (mix 4) p
  Snd p -> hash (mix 5) p
  Zero -> mix 6
  Succ n -> hash (mix 7) n
  Rec _ base step n -> hash (hash (hash (mix 8) base) step) n
  where mix k = (h * 31 + k) `rem` 1000003

shift :: Int -> Term -> Term
shift k term = if k == 0 then term else Succ (shift (k - 1) term)

call :: Term -> Term -> Term -> Term
call f a b = App (App f a) b

unary :: Type
unary = Arrow Nat Nat

plus, times, fibonacci, squarings :: Term
plus = Lam (Lam (Rec Nat (Var 0) (Lam (Lam (Succ (Var 0)))) (Var 1)))
times = Lam (Lam (Rec Nat Zero (Lam (Lam (call plus (Var 2) (Var 0)))) (Var 1)))

-- Takes a pair of neighbours in a Fibonacci sequence so many steps further.
fibonacci =
  Lam (Lam (Rec (Product Nat Nat) (Var 0) (Lam (Lam (Pair (Snd (Var 0)) (call plus (Fst (Var 0)) (Snd (Var 0)))))) (Var 1)))

-- Composes a function with itself, and that with itself, so many times.
squarings = Lam (Lam (Rec unary (Var 0) (Lam (Lam (Lam (App (Var 1) (App (Var 1) (Var 0)))))) (Var 1)))

problem :: Int -> (Type, Term)
problem i = case i `rem` 4 of
  0 -> (unary, Lam (call times (shift (10 + i `rem` 13) (Var 0)) (shift (5 + i `rem` 17) Zero)))
  1 -> (Arrow Nat (Product Nat Nat), Lam (call fibonacci (shift (5 + i `rem` 7) Zero) (Pair (Var 0) (shift 1 Zero))))
  2 -> (Arrow unary unary, App squarings (shift (3 + i `rem` 7) Zero))
  _ -> (Arrow unary unary, Lam (call squarings (shift (2 + i `rem` 5) Zero) (Lam (call plus (shift 3 (Var 0)) (App (Var 1) Zero)))))

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (foldl' (\h i -> let (t, term) = problem i in hash h (reify t 0 (eval [] term))) 0 [1 .. n])
