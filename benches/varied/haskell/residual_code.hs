-- Specialises programs to the inputs that are known, by evaluating them to values that may hold code and reading
-- those back at their types. Loops unroll and constants fold. It gives the size and a hash of the residual code.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Type = Base | Product Type Type | Arrow Type Type

data Term
  = Lit Int
  | Var Int
  | Add Term Term
  | Mul Term Term
  | Pair Term Term
  | First Term
  | Second Term
  | Lam Int Term
  | App Term Term
  | Loop Int Term Term

-- Code is given the next unused variable.
data Value = Known Int | Code (Int -> Term) | Both Value Value | Function (Value -> Value)

add, multiply, apply :: Value -> Value -> Value
add (Known x) (Known y) = Known ((x + y) `rem` 10007)
add (Known 0) other = other
add other (Known 0) = other
add a b = Code (\fresh -> Add (reify Base a fresh) (reify Base b fresh))

multiply (Known x) (Known y) = Known (x * y `rem` 10007)
multiply (Known 0) _ = Known 0
multiply _ (Known 0) = Known 0
multiply (Known 1) other = other
multiply other (Known 1) = other
multiply a b = Code (\fresh -> Mul (reify Base a fresh) (reify Base b fresh))

apply (Function f) argument = f argument
apply _ _ = error "not a function"

halves :: Value -> (Value, Value)
halves (Both a b) = (a, b)
halves _ = error "not a pair"

-- The environment is a function from variables to values.
eval :: (Int -> Value) -> Term -> Value
eval env term = case term of
  Lit n -> Known n
  Var v -> env v
  Add a b -> add (eval env a) (eval env b)
  Mul a b -> multiply (eval env a) (eval env b)
  Pair a b -> Both (eval env a) (eval env b)
  First p -> fst (halves (eval env p))
  Second p -> snd (halves (eval env p))
  Lam v body -> Function (\x -> eval (\w -> if w == v then x else env w) body)
  App f a -> apply (eval env f) (eval env a)
  Loop count body start ->
    let step = eval env body
     in foldl' (\state i -> apply (apply step (Known i)) state) (eval env start) [1 .. count]

reify :: Type -> Value -> Int -> Term
reify (Arrow from to) value fresh = Lam fresh (reify to (apply value (reflect from (\_ -> Var fresh))) (fresh + 1))
reify (Product s t) (Both a b) fresh = Pair (reify s a fresh) (reify t b fresh)
reify Base (Known n) _ = Lit n
reify Base (Code code) fresh = code fresh
reify _ _ _ = error "a value of the wrong type"

reflect :: Type -> (Int -> Term) -> Value
reflect Base code = Code code
reflect (Product s t) code = Both (reflect s (First . code)) (reflect t (Second . code))
reflect (Arrow from to) code = Function (\x -> reflect to (\fresh -> App (code fresh) (reify from x fresh)))

specialise :: (Type, Term) -> Term
specialise (t, term) = reify t (eval (\_ -> error "unbound variable") term) 0

-- A polynomial by Horner's rule, a pair of running values, and a function that is composed with itself.
program :: Int -> (Type, Term)
program i = case i `rem` 3 of
  0 ->
    let step = Add (Mul state x) (Mul k (Mul index index))
     in (Arrow Base Base, Lam 0 (Loop count (Lam 1 (Lam 2 step)) (Lit 0)))
  1 ->
    let step = Pair (Add (First state) (Mul (Second state) (First x))) (Add (Mul (Second state) k) index)
        pair = Product Base Base
     in (Arrow pair pair, Lam 0 (Loop count (Lam 1 (Lam 2 step)) (Pair (Second x) (Lit 1))))
  _ ->
    let step = Lam 3 (App x (App state (Add (Var 3) (Mul index k))))
        unary = Arrow Base Base
     in (Arrow unary unary, Lam 0 (Loop count (Lam 1 (Lam 2 step)) (Lam 3 (Var 3))))
  where
    count = 5 + i `rem` 23
    k = Lit (i `rem` 7)
    (x, index, state) = (Var 0, Var 1, Var 2)

note :: (Int, Int) -> Int -> (Int, Int)
note (!size, !h) x = (size + 1, (h * 31 + x) `rem` 1000003)

measure :: (Int, Int) -> Term -> (Int, Int)
measure totals term = case term of
  Lit n -> note totals n
  Var n -> note totals n
  Add a b -> measure (measure (note totals 1) a) b
  Pair a b -> measure (measure (note totals 1) a) b
  Mul a b -> measure (measure (note totals 2) a) b
  App a b -> measure (measure (note totals 2) a) b
  Loop _ a b -> measure (measure (note totals 2) a) b
  First a -> measure (note totals 3) a
  Lam _ a -> measure (note totals 3) a
  Second a -> measure (note totals 4) a

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (a, b) = foldl' (\totals i -> measure totals (specialise (program i))) (0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
