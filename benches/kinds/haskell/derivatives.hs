-- Differentiates random expressions three times, simplifying after each until no rule applies, and
-- evaluates the results modulo 10007.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Expr = Num Int | X | Y | Neg Expr | Add Expr Expr | Mul Expr Expr | Pow Expr Int deriving (Eq)

derive :: Expr -> Expr
derive e = case e of
  Num _ -> Num 0
  X -> Num 1
  Y -> Num 0
  Neg a -> Neg (derive a)
  Add a b -> Add (derive a) (derive b)
  Mul a b -> Add (Mul (derive a) b) (Mul a (derive b))
  Pow a k -> Mul (Mul (Num k) (Pow a (k - 1))) (derive a)

-- One rule is applied at the root, if any fits.
rule :: Expr -> Expr
rule e = case e of
  Neg (Num a) -> Num (-a)
  Neg (Neg a) -> a
  Add (Num a) (Num b) -> Num ((a + b) `rem` 10007)
  Add (Num 0) b -> b
  Add a (Num b) -> Add (Num b) a
  Add (Add a b) c -> Add a (Add b c)
  Add a b | a == b -> Mul (Num 2) a
  Mul (Num a) (Num b) -> Num (a * b `rem` 10007)
  Mul (Num 0) _ -> Num 0
  Mul (Num 1) b -> b
  Mul (Num a) (Mul (Num b) c) -> Mul (Num (a * b `rem` 10007)) c
  Mul a (Num b) -> Mul (Num b) a
  Mul (Neg a) b -> Neg (Mul a b)
  Mul a (Neg b) -> Neg (Mul a b)
  Mul (Mul a b) c -> Mul a (Mul b c)
  Mul a b | a == b -> Pow a 2
  Pow _ 0 -> Num 1
  Pow a 1 -> a
  Pow (Pow a j) k -> Pow a (j * k)
  _ -> e

bottomUp :: (Expr -> Expr) -> Expr -> Expr
bottomUp f e = case e of
  Neg a -> f (Neg (bottomUp f a))
  Add a b -> f (Add (bottomUp f a) (bottomUp f b))
  Mul a b -> f (Mul (bottomUp f a) (bottomUp f b))
  Pow a k -> f (Pow (bottomUp f a) k)
  _ -> f e

simplify :: Expr -> Expr
simplify e = let e' = bottomUp rule e in if e' == e then e else simplify e'

size :: Expr -> Int
size e = case e of
  Neg a -> 1 + size a
  Add a b -> 1 + size a + size b
  Mul a b -> 1 + size a + size b
  Pow a _ -> 1 + size a
  _ -> 1

power :: Int -> Int -> Int
power base k = if k == 0 then 1 else base * power base (k - 1) `rem` 10007

eval :: Int -> Int -> Expr -> Int
eval x y e = case e of
  Num a -> a
  X -> x
  Y -> y
  Neg a -> -(eval x y a)
  Add a b -> (eval x y a + eval x y b) `rem` 10007
  Mul a b -> eval x y a * eval x y b `rem` 10007
  Pow a k -> power (eval x y a) k

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- A random expression of some depth, and the seed after it.
generate :: Int -> Int -> (Expr, Int)
generate depth seed
  | depth == 0 = (if r `rem` 4 < 2 then X else if r `rem` 4 == 2 then Y else Num (r `quot` 4 `rem` 5), r)
  | otherwise =
      let !(a, s) = generate (depth - 1) r
       in case r `rem` 8 of
            0 -> (Neg a, s)
            1 -> (Pow a (2 + r `quot` 8 `rem` 2), s)
            choice -> let !(b, t) = generate (depth - 1) s in (if choice < 5 then Add a b else Mul a b, t)
  where
    r = next seed

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let step = simplify . derive
      round (!nodes, !hash) seed =
        let e = step (step (step (fst (generate 4 seed))))
         in (nodes + size e, (hash * 31 + eval 3 5 e + 10007) `rem` 1000003)
      (nodes, hash) = foldl' round (0, 0) [1 .. n]
  putStrLn ("(" ++ show nodes ++ ", " ++ show hash ++ ")")
