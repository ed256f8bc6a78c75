-- Infers the stack effects of random programs in a Forth-like language with quotations, skipping each word
-- that would not fit. It counts the words that fit, clash and need an infinite type, and sizes the effects.
{-# LANGUAGE StrictData #-}

import Data.List (foldl', intercalate)
import System.Environment (getArgs)

-- A stack is a variable with types pushed on it, and an effect takes one stack to another.
data Type = Number | Truth | Var Int | List Type | Push Type Type | Effect Type Type
data Failure = Clash | Infinite

type Bindings = [(Int, Type)]

walk :: Bindings -> Type -> Type
walk bindings (Var v) | Just bound <- lookup v bindings = walk bindings bound
walk _ t = t

occurs :: Bindings -> Int -> Type -> Bool
occurs bindings v t = case walk bindings t of
  Var w -> v == w
  List a -> occurs bindings v a
  Push a b -> occurs bindings v a || occurs bindings v b
  Effect a b -> occurs bindings v a || occurs bindings v b
  _ -> False

bind :: Int -> Type -> Bindings -> Either Failure Bindings
bind v t bindings = if occurs bindings v t then Left Infinite else Right ((v, t) : bindings)

unify :: Type -> Type -> Bindings -> Either Failure Bindings
unify s t bindings = case (walk bindings s, walk bindings t) of
  (Var v, Var w) -> if v == w then Right bindings else Right ((v, Var w) : bindings)
  (Var v, other) -> bind v other bindings
  (other, Var v) -> bind v other bindings
  (Number, Number) -> Right bindings
  (Truth, Truth) -> Right bindings
  (List a, List b) -> unify a b bindings
  (Push a b, Push c d) -> unify b d bindings >>= unify a c
  (Effect a b, Effect c d) -> unify a c bindings >>= unify b d
  _ -> Left Clash

substitute :: (Int -> Type) -> Type -> Type
substitute f t = case t of
  Var v -> f v
  List a -> List (substitute f a)
  Push a b -> Push (substitute f a) (substitute f b)
  Effect a b -> Effect (substitute f a) (substitute f b)
  _ -> t

resolve :: Bindings -> Type -> Type
resolve bindings = substitute (\v -> maybe (Var v) (resolve bindings) (lookup v bindings))

size :: Type -> Int
size (List a) = 1 + size a
size (Push a b) = 1 + size a + size b
size (Effect a b) = 1 + size a + size b
size _ = 1

-- These are dup, drop, swap, over, two literals, +, <, select, nil, cons, uncons, call, dip and two quotations.
dictionary :: [(Type, Type)]
dictionary =
  [ word [a] [a, a], word [a] [], word [a, b] [b, a], word [a, b] [a, b, a]
  , word [] [Number], word [] [Truth], word [Number, Number] [Number], word [Number, Number] [Truth]
  , word [Truth, a, a] [a], word [] [List a], word [a, List a] [List a], word [List a] [a, List a]
  , (on r [Effect r s], s), (on r [a, Effect r s], on s [a])
  , word [] [Effect (on s [Number]) (on s [Number])], word [] [Effect (on s [a, b]) (on s [b, a])] ]
  where
    (r, s, a, b) = (Var 0, Var 1, Var 2, Var 3)
    on = foldl' Push
    word xs ys = (on r xs, on r ys)

-- Gives the effect of a program followed by a word, whose variables are renamed from a fresh number up.
append :: (Type, Type) -> Int -> (Type, Type) -> Either Failure (Type, Type)
append (input, output) fresh (needs, leaves) = do
  let rename = substitute (\v -> Var (v + fresh))
  bindings <- unify output (rename needs) []
  pure (resolve bindings input, resolve bindings (rename leaves))

data Counts = Counts Int Int Int Int

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

grow :: Int -> Int -> (Type, Type) -> Counts -> Counts
grow left seed effect (Counts fits clashes cycles nodes)
  | left == 0 = Counts fits clashes cycles (nodes + size (fst effect) + size (snd effect))
  | otherwise = case append effect (4 * left) (dictionary !! (r `quot` 64 `rem` 16)) of
      Right longer -> grow (left - 1) r longer (Counts (fits + 1) clashes cycles nodes)
      Left Clash -> grow (left - 1) r effect (Counts fits (clashes + 1) cycles nodes)
      Left Infinite -> grow (left - 1) r effect (Counts fits clashes (cycles + 1) nodes)
  where
    r = next seed

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let Counts fits clashes cycles nodes =
        foldl' (\counts seed -> grow 40 seed (Var 0, Var 0) counts) (Counts 0 0 0 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [fits, clashes, cycles, nodes]) ++ ")")
