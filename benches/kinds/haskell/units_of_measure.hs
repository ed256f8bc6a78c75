-- Infers the units of measure of random formulas, by unification in a free Abelian group. It counts the
-- formulas that are consistent and those that are not, and hashes the units of the results.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (find, foldl', intercalate)
import System.Environment (getArgs)

data Formula = Param Int | Constant Int | Root Formula | Add Formula Formula | Mul Formula Formula | Div Formula Formula

-- A unit is a product of powers, sorted by atom. A negative atom is a base unit, and any other is a variable.
data Power = Power Int Int

type Unit = [Power]
type Bindings = [(Int, Unit)]

times :: Unit -> Unit -> Unit
times [] v = v
times u [] = u
times u@(p@(Power a m) : us) v@(q@(Power b n) : vs)
  | a < b = p : times us v
  | b < a = q : times u vs
  | m + n == 0 = times us vs
  | otherwise = Power a (m + n) : times us vs

raise :: Int -> Unit -> Unit
raise k = map (\(Power a n) -> Power a (k * n))

replace :: (Int, Unit) -> Unit -> Unit
replace (x, image) unit = case find (\(Power a _) -> a == x) unit of
  Nothing -> unit
  Just (Power _ n) -> times (raise n image) (filter (\(Power a _) -> a /= x) unit)

-- The latest binding comes first, and so is applied last.
apply :: Bindings -> Unit -> Unit
apply bindings unit = foldr replace unit bindings

smaller :: Power -> Power -> Power
smaller p@(Power _ m) q@(Power _ n) = if abs n < abs m then q else p

-- Extends the bindings so that a unit becomes dimensionless. As in Euclid's algorithm, each round reduces
-- the other exponents by the smallest exponent of a variable.
solve :: Unit -> Bindings -> Maybe Bindings
solve unit bindings = case filter (\(Power a _) -> a >= 0) unit of
  [] -> if null unit then Just bindings else Nothing
  first : others
    | all (\(Power _ n) -> n `rem` k == 0) unit -> Just ((x, quotient) : bindings)
    | null others -> Nothing
    | otherwise -> let binding = (x, times [Power x 1] quotient) in solve (replace binding unit) (binding : bindings)
    where
      Power x k = foldl' smaller first others
      quotient = [Power a (-(n `quot` k)) | Power a n <- unit, a /= x, n `quot` k /= 0]

unify :: Unit -> Unit -> Bindings -> Maybe Bindings
unify u v bindings = solve (apply bindings (times u (raise (-1) v))) bindings

-- An inference has the unit of a formula, the next fresh variable and the bindings so far.
data Inferred = Inferred Unit Int Bindings

infer :: Formula -> Int -> Bindings -> Maybe Inferred
infer formula fresh bindings = case formula of
  Param x -> Just (Inferred [Power x 1] fresh bindings)
  Constant base -> Just (Inferred [Power base 1] fresh bindings)
  Root a -> do
    Inferred u f s <- infer a fresh bindings
    Inferred [Power f 1] (f + 1) <$> unify [Power f 2] u s
  Add a b -> both a b (\u v f s -> Inferred u f <$> unify u v s)
  Mul a b -> both a b (\u v f s -> Just (Inferred (times u v) f s))
  Div a b -> both a b (\u v f s -> Just (Inferred (times u (raise (-1) v)) f s))
  where
    both a b combine = do
      Inferred u f s <- infer a fresh bindings
      Inferred v g t <- infer b f s
      combine u v g t

params :: Int
params = 8

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- Gives a random formula and the seed after it.
generate :: Int -> Int -> (Formula, Int)
generate depth seed
  | depth == 0 = (if choice < 2 then Constant (-1 - r `quot` 10 `rem` 3) else Param (r `quot` 10 `rem` params), r)
  | otherwise = case generate (depth - 1) r of
      (a, s)
        | choice == 0 -> (Root a, s)
        | otherwise -> case generate (depth - 1) s of
            (b, t) -> (if choice < 4 then Add a b else if choice < 8 then Mul a b else Div a b, t)
  where
    r = next seed
    choice = r `rem` 10

mix :: Int -> Power -> Int
mix hash (Power a n) = (hash * 31 + abs (a + 7 * n)) `rem` 1000003

check :: (Int, Int, Int) -> Int -> (Int, Int, Int)
check (!good, !bad, !hash) seed = case infer (fst (generate 5 seed)) params [] of
  Just (Inferred unit _ bindings) -> (good + 1, bad, foldl' mix hash (apply bindings unit))
  Nothing -> (good, bad + 1, hash)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (good, bad, hash) = foldl' check (0, 0, 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [good, bad, hash]) ++ ")")
