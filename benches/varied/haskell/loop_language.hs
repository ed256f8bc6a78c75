-- Counts primes in an imperative language whose interpreter has continuations for break and continue.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Op = Plus | Times | Modulo | Less
data Expr = Num Int | Var String | Binary Op Expr Expr
data Statement = Assign String Expr | Block [Statement] | If Expr Statement Statement | While Expr Statement | Break | Continue
type Env = [(String, Int)]
type Next = Env -> Int

variable :: String -> Env -> Int
variable x [] = error ("unbound " ++ x)
variable x ((y, v) : rest) = if x == y then v else variable x rest

assign :: String -> Int -> Env -> Env
assign x !v [] = [(x, v)]
assign x v (entry@(y, _) : rest) = if x == y then (x, v) : rest else (entry :) $! assign x v rest

operate :: Op -> Int -> Int -> Int
operate Plus a b = a + b
operate Times a b = a * b
operate Modulo a b = if b == 0 then 0 else a `rem` b
operate Less a b = if a < b then 1 else 0

eval :: Expr -> Env -> (Int -> Int) -> Int
eval (Num n) _ k = k n
eval (Var x) env k = k $! variable x env
eval (Binary op a b) env k = eval a env (\x -> eval b env (\y -> k $! operate op x y))

exec :: Statement -> Env -> Next -> Next -> Next -> Int
exec statement env leave continue k = case statement of
  Assign x e -> eval e env (\v -> k $! assign x v env)
  Block body -> execAll body env leave continue k
  If c a b -> eval c env (\v -> exec (if v /= 0 then a else b) env leave continue k)
  While c body -> let loop now = eval c now (\v -> if v /= 0 then exec body now k loop loop else k now) in loop env
  Break -> leave env
  Continue -> continue env

execAll :: [Statement] -> Env -> Next -> Next -> Next -> Int
execAll [] env _ _ k = k env
execAll (s : rest) env leave continue k = exec s env leave continue (\new -> execAll rest new leave continue k)

increase :: String -> Expr -> Statement
increase x e = Assign x (Binary Plus (Var x) e)

script :: Statement
script =
  Block
    [ Assign "count" (Num 0), Assign "n" (Num 1)
    , While (Binary Less (Var "n") (Var "limit")) (Block
        [ increase "n" (Num 1), Assign "divisor" (Num 2), Assign "composite" (Num 0)
        , While (Binary Less (Binary Times (Var "divisor") (Var "divisor")) (Binary Plus (Var "n") (Num 1)))
            (If (Binary Modulo (Var "n") (Var "divisor")) (increase "divisor" (Num 1))
              (Block [Assign "composite" (Num 1), Break]))
        , If (Var "composite") Continue (Block [])
        , increase "count" (Num 1) ]) ]

mix :: Int -> Int -> Int
mix h x = (h * 31 + abs x) `rem` 1000003

step :: (Int, Int) -> Int -> (Int, Int)
step (!total, !digest) i = (total + v, mix digest v)
  where v = exec script [("limit", 100 + i `rem` 200)] (const 0) (const 0) (variable "count")

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (a, b) = foldl' step (0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
