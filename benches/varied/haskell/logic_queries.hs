-- A small Prolog, which finds every answer to queries about lists and numerals by resolution. It gives the
-- number of answers and a hash of them.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Term = Var Int | Struct String [Term]
data Clause = Clause Term [Term]
type Bindings = [(Int, Term)]

walk :: Bindings -> Term -> Term
walk bindings (Var v) | Just bound <- lookup v bindings = walk bindings bound
walk _ term = term

unify :: Term -> Term -> Bindings -> Maybe Bindings
unify s t bindings = case (walk bindings s, walk bindings t) of
  (Var v, Var w) | v == w -> Just bindings
  (Var v, other) -> Just ((v, other) : bindings)
  (other, Var v) -> Just ((v, other) : bindings)
  (Struct f xs, Struct g ys) -> if f == g then unifyAll xs ys bindings else Nothing

unifyAll :: [Term] -> [Term] -> Bindings -> Maybe Bindings
unifyAll [] [] bindings = Just bindings
unifyAll (x : xt) (y : yt) bindings = unify x y bindings >>= unifyAll xt yt
unifyAll _ _ _ = Nothing

rename :: Int -> Term -> Term
rename offset (Var v) = Var (v + offset)
rename offset (Struct f arguments) = Struct f (map (rename offset) arguments)

-- No clause has more than five variables, so each step takes five new ones.
solve :: Int -> [Term] -> Bindings -> [Bindings]
solve _ [] bindings = [bindings]
solve offset (goal : rest) bindings =
  [ answer
    | Clause conclusion premises <- database,
      Just extended <- [unify (rename offset conclusion) goal bindings],
      answer <- solve (offset + 5) (map (rename offset) premises ++ rest) extended
  ]

nil, zero :: Term
nil = Struct "nil" []
zero = Struct "zero" []

cons :: Term -> Term -> Term
cons x xs = Struct "cons" [x, xs]

suc :: Term -> Term
suc n = Struct "succ" [n]

numeral :: Int -> Term
numeral n = if n == 0 then zero else suc (numeral (n - 1))

database :: [Clause]
database =
  [ Clause (Struct "append" [nil, a, a]) [],
    Clause (Struct "append" [cons a b, c, cons a d]) [Struct "append" [b, c, d]],
    Clause (Struct "select" [a, cons a b, b]) [],
    Clause (Struct "select" [a, cons b c, cons b d]) [Struct "select" [a, c, d]],
    Clause (Struct "permute" [nil, nil]) [],
    Clause (Struct "permute" [a, cons b c]) [Struct "select" [b, a, d], Struct "permute" [d, c]],
    Clause (Struct "atMost" [zero, a]) [],
    Clause (Struct "atMost" [suc a, suc b]) [Struct "atMost" [a, b]],
    Clause (Struct "sorted" [cons a nil]) [],
    Clause (Struct "sorted" [cons a (cons b c)]) [Struct "atMost" [a, b], Struct "sorted" [cons b c]]
  ]
  where (a, b, c, d) = (Var 0, Var 1, Var 2, Var 3)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

numerals :: Int -> Int -> Term
numerals 0 _ = nil
numerals count seed = cons (numeral (seed `rem` 5)) (numerals (count - 1) (next seed))

-- Each query asks for its variable 0.
query :: Int -> [Term]
query i = case i `rem` 3 of
  0 -> [Struct "permute" [numerals 4 seed, Var 0], Struct "sorted" [Var 0]]
  1 -> [Struct "append" [Var 1, Var 2, numerals 8 seed], Struct "append" [Var 3, Var 0, Var 1]]
  _ ->
    [ Struct "select" [Var 0, numerals 6 seed, Var 1],
      Struct "select" [Var 2, Var 1, Var 3],
      Struct "atMost" [Var 0, Var 2]
    ]
  where seed = next (next i)

hash :: Bindings -> Int -> Term -> Int
hash bindings h term = case walk bindings term of
  Var _ -> h
  Struct _ arguments -> foldl' (hash bindings) ((h * 31 + length arguments) `rem` 1000003) arguments

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let ask (!count, !digest) i =
        let answers = solve 5 (query i) []
         in (count + length answers, foldl' (\h answer -> hash answer h (Var 0)) digest answers)
      (a, b) = foldl' ask (0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
