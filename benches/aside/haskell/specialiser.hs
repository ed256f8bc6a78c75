-- Specialises programs of Gödel's System T to their known arguments by type-directed normalisation.
-- The results are η-long, and arithmetic on unknown numbers is left in them.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Type = Nat | Arrow Type Type | Product Type Type

data Term = Var String | Lam String Term | App Term Term | Pair Term Term | Fst Term | Snd Term
  | Lit Int | Add Term Term | Mul Term Term | Iterate Type Term Term Term

-- In a normal form, a variable is the depth of its binder.
data Normal = NVar Int | NLam Normal | NApp Normal Normal | NPair Normal Normal | NFst Normal | NSnd Normal
  | NLit Int | NAdd Normal Normal | NMul Normal Normal | NIterate Normal Normal Normal

-- An unknown number is code that waits to be told its depth.
data Value = Known Int | Unknown (Int -> Normal) | Fun (Value -> Value) | Both Value Value

apply :: Value -> Value -> Value
apply f !x = case f of Fun body -> body x; _ -> error "not a function"

first, second :: Value -> Value
first v = case v of Both x _ -> x; _ -> error "not a pair"
second v = case v of Both _ y -> y; _ -> error "not a pair"

reflect :: Type -> (Int -> Normal) -> Value
reflect ty code = case ty of
  Nat -> Unknown code
  Arrow a b -> Fun (\x -> reflect b (\depth -> NApp (code depth) (reify a x depth)))
  Product a b -> Both (reflect a (NFst . code)) (reflect b (NSnd . code))

reify :: Type -> Value -> Int -> Normal
reify ty value depth = case ty of
  Arrow a b -> NLam (reify b (apply value (reflect a (\_ -> NVar depth))) (depth + 1))
  Product a b -> NPair (reify a (first value) depth) (reify b (second value) depth)
  Nat -> case value of Known n -> NLit n; Unknown code -> code depth; _ -> error "not a number"

add, mul :: Value -> Value -> Value
add (Known a) (Known b) = Known (a + b)
add (Known 0) y = y
add x (Known 0) = x
add x y = Unknown (\depth -> NAdd (reify Nat x depth) (reify Nat y depth))
mul (Known a) (Known b) = Known (a * b)
mul (Known 1) y = y
mul x (Known 1) = x
mul x y = Unknown (\depth -> NMul (reify Nat x depth) (reify Nat y depth))

repeatedly :: Int -> Value -> Value -> Value
repeatedly n step !value = if n == 0 then value else repeatedly (n - 1) step (apply step value)

loop :: Type -> Value -> Value -> Value -> Value
loop _ (Known n) step start = repeatedly n step start
loop ty count step start =
  reflect ty (\depth -> NIterate (reify Nat count depth) (reify (Arrow ty ty) step depth) (reify ty start depth))

valueOf :: String -> [(String, Value)] -> Value
valueOf name [] = error ("unbound: " ++ name)
valueOf name ((key, value) : rest) = if key == name then value else valueOf name rest

eval :: [(String, Value)] -> Term -> Value
eval env term = case term of
  Var name -> valueOf name env
  Lam name body -> Fun (\x -> eval ((name, x) : env) body)
  App f x -> apply (eval env f) (eval env x)
  Pair x y -> Both (eval env x) (eval env y)
  Fst p -> first (eval env p)
  Snd p -> second (eval env p)
  Lit n -> Known n
  Add x y -> add (eval env x) (eval env y)
  Mul x y -> mul (eval env x) (eval env y)
  Iterate ty count step start -> loop ty (eval env count) (eval env step) (eval env start)

normalise :: (Type, Term) -> Normal
normalise (ty, term) = reify ty (eval [] term) 0

unary, twoNats :: Type
unary = Arrow Nat Nat
twoNats = Product Nat Nat

power, fibonacci, series, ackermann :: Term
power = Lam "n" (Lam "x" (Iterate Nat (Var "n") (Lam "r" (Mul (Var "x") (Var "r"))) (Lit 1)))

fibonacci =
  Lam "n" (Iterate (Arrow twoNats twoNats) (Var "n")
    (Lam "go" (Lam "p" (App (Var "go") (Pair (Snd (Var "p")) (Add (Fst (Var "p")) (Snd (Var "p")))))))
    (Lam "p" (Var "p")))

-- Adds up a function's values at the first n numbers.
series =
  Lam "n" (Lam "f" (Snd (Iterate twoNats (Var "n")
    (Lam "s" (Pair (Add (Fst (Var "s")) (Lit 1)) (Add (Snd (Var "s")) (App (Var "f") (Fst (Var "s"))))))
    (Pair (Lit 0) (Lit 0)))))

ackermann =
  Lam "m" (Iterate unary (Var "m")
    (Lam "f" (Lam "n" (Iterate Nat (Var "n") (Var "f") (App (Var "f") (Lit 1)))))
    (Lam "n" (Add (Var "n") (Lit 1))))

problems :: Int -> [(Type, Term)]
problems i =
  [ (Arrow twoNats twoNats, App fibonacci (Lit (i `rem` 5 + 8))),
    (Arrow unary Nat, App series (Lit (i `rem` 50 + 50))),
    (unary, Lam "x" (App (App series (Lit (i `rem` 13 + 15))) (Lam "k" (App (App power (Var "k")) (Var "x"))))),
    (unary, App ackermann (Lit (i `rem` 3 + 2))),
    (Nat, App (App ackermann (Lit 2)) (Lit (i `rem` 100))),
    (Arrow Nat (Arrow unary Nat), series) ]

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

digest :: Int -> Normal -> Int
digest !h normal = case normal of
  NVar level -> mix h level
  NLit n -> mix (h + 1) n
  NLam body -> digest (h + 2) body
  NFst p -> digest (h + 3) p
  NSnd p -> digest (h + 4) p
  NApp f x -> digest (digest (h + 5) f) x
  NPair x y -> digest (digest (h + 6) x) y
  NAdd x y -> digest (digest (h + 7) x) y
  NMul x y -> digest (digest (h + 8) x) y
  NIterate count step start -> digest (digest (digest (h + 9) count) step) start

main :: IO ()
main = do
  [arg] <- getArgs
  print (foldl' (\h i -> foldl' digest h (map normalise (problems i))) 0 [1 .. read arg])
