-- Compiles a small functional language to closures, with each variable turned into a position beforehand, and
-- runs programs that count Collatz steps and map and fold over lists. It gives the sum of each one's results.
{-# LANGUAGE StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Op = Plus | Minus | Times | Less

data Expr
  = Lit Int
  | Var String
  | Prim Op Expr Expr
  | Half Expr
  | If Expr Expr Expr
  | Lam String Expr
  | App Expr Expr
  | LetRec String String Expr Expr
  | Nil
  | Cons Expr Expr
  | Match Expr Expr String String Expr

data Value = Number Int | Function (Value -> Value) | Empty | Pair Value Value

number :: Value -> Int
number (Number n) = n
number _ = error "not a number"

apply :: Value -> Value -> Value
apply (Function f) argument = f argument
apply _ _ = error "not a function"

operation :: Op -> Int -> Int -> Int
operation Plus = (+)
operation Minus = (-)
operation Times = (*)
operation Less = \a b -> if a < b then 1 else 0

position :: String -> [String] -> Int
position name [] = error ("unbound variable " ++ name)
position name (first : rest) = if first == name then 0 else 1 + position name rest

fetch :: Int -> [Value] -> Value
fetch _ [] = error "the environment is too short"
fetch index (value : rest) = if index == 0 then value else fetch (index - 1) rest

compile :: [String] -> Expr -> [Value] -> Value
compile scope expr = case expr of
  Lit n -> let value = Number n in \_ -> value
  Var name -> let index = position name scope in \env -> fetch index env
  Prim op a b ->
    let f = operation op; left = compile scope a; right = compile scope b
     in \env -> Number (f (number (left env)) (number (right env)))
  Half a -> let code = compile scope a in \env -> Number (number (code env) `quot` 2)
  If c a b ->
    let test = compile scope c; yes = compile scope a; no = compile scope b
     in \env -> if number (test env) /= 0 then yes env else no env
  Lam name body -> let code = compile (name : scope) body in \env -> Function (\x -> code (x : env))
  App f a ->
    let function = compile scope f; argument = compile scope a
     in \env -> apply (function env) (argument env)
  LetRec name parameter body rest ->
    let code = compile (parameter : name : scope) body; after = compile (name : scope) rest
     in \env -> let self = Function (\x -> code (x : self : env)) in after (self : env)
  Nil -> \_ -> Empty
  Cons a b -> let first = compile scope a; rest = compile scope b in \env -> Pair (first env) (rest env)
  Match list empty x xs pair ->
    let subject = compile scope list; onEmpty = compile scope empty; onPair = compile (x : xs : scope) pair
     in \env -> case subject env of
          Pair first rest -> onPair (first : rest : env)
          _ -> onEmpty env

call :: String -> [Expr] -> Expr
call name = foldl' App (Var name)

collatz :: Expr
collatz =
  LetRec "steps" "k" (If (Prim Less k (Lit 2)) (Lit 0) (Prim Plus (Lit 1) (call "steps" [following]))) $
    call "steps" [Var "input"]
  where
    k = Var "k"
    isOdd = Prim Minus k (Prim Times (Half k) (Lit 2))
    following = If isOdd (Prim Plus (Prim Times k (Lit 3)) (Lit 1)) (Half k)

squares :: Expr
squares =
  LetRec "down" "k" down . LetRec "map" "f" mapping . LetRec "fold" "f" folding $
    call "fold" [Lam "k" (Lam "x" (Prim Plus k x)), Lit 0, scaled]
  where
    (k, f, x, xs) = (Var "k", Var "f", Var "x", Var "xs")
    down = If k (Cons k (call "down" [Prim Minus k (Lit 1)])) Nil
    mapping = Lam "list" (Match (Var "list") Nil "x" "xs" (Cons (App f x) (call "map" [f, xs])))
    folding =
      Lam "acc" (Lam "list" (Match (Var "list") (Var "acc") "x" "xs" (call "fold" [f, call "f" [Var "acc", x], xs])))
    scaled = call "map" [Lam "x" (Prim Times x (Prim Plus x (Var "input"))), call "down" [Lit 40]]

total :: Expr -> Int -> Int
total program n = let code = compile ["input"] program in sum [number (code [Number i]) | i <- [1 .. n]]

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  putStrLn ("(" ++ show (total collatz n) ++ ", " ++ show (total squares n) ++ ")")
