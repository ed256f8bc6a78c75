-- Interprets a language with shift and reset in continuation-passing style. One program counts subsets by
-- resuming each choice twice, and one keeps a counter in its continuation. It gives the sum of each one's results.
{-# LANGUAGE StrictData #-}

import System.Environment (getArgs)

data Expr
  = Lit Int
  | Var Int
  | Add Expr Expr
  | Sub Expr Expr
  | IfZero Expr Expr Expr
  | Lam Expr
  | Rec Expr
  | App Expr Expr
  | Shift Expr
  | Reset Expr

data Value = Number Int | Function (Value -> (Value -> Value) -> Value)

number :: Value -> Int
number (Number n) = n
number _ = error "not a number"

apply :: Value -> Value -> (Value -> Value) -> Value
apply (Function f) argument k = f argument k
apply _ _ _ = error "not a function"

eval :: Expr -> [Value] -> (Value -> Value) -> Value
eval expr env k = case expr of
  Lit n -> k (Number n)
  Var i -> k (env !! i)
  Add a b -> eval a env (\x -> eval b env (\y -> k (Number (number x + number y))))
  Sub a b -> eval a env (\x -> eval b env (\y -> k (Number (number x - number y))))
  IfZero c a b -> eval c env (\x -> if number x == 0 then eval a env k else eval b env k)
  Lam body -> k (Function (\x after -> eval body (x : env) after))
  Rec body -> let self = Function (\x after -> eval body (x : self : env) after) in k self
  App f a -> eval f env (\g -> eval a env (\x -> apply g x k))
  Shift body -> eval body (Function (\x after -> after (k x)) : env) id
  Reset body -> k (eval body env id)

again, subsets, counter :: Expr
again = App (Var 1) (Sub (Var 0) (Lit 1))
subsets = Reset (IfZero (Sub (App total (Lit 8)) (Var 0)) (Lit 1) (Lit 0))
  where
    choose = Shift (Add (App (Var 0) (Lit 0)) (App (Var 0) (Var 1)))
    total = Rec (IfZero (Var 0) (Lit 0) (Add choose again))
counter = App (Reset (App (Lam (Lam (Var 1))) (App loop (Lit 100)))) (Var 0)
  where
    tick = Shift (Lam (App (App (Var 1) (Var 0)) (Add (Var 0) (Lit 3))))
    loop = Rec (IfZero (Var 0) (Lit 0) (Add tick again))

results :: Expr -> Int -> Int
results program n = sum [number (eval program [Number (i `rem` 37)] id) | i <- [1 .. n]]

run :: Int -> (Int, Int)
run n = (results subsets n, results counter n)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (a, b) = run n
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
