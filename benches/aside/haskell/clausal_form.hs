-- Rewrites random propositional formulas into conjunctive normal form, and counts the clauses that
-- are not trivially true.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl')
import System.Environment (getArgs)

data Formula
  = Atom Int
  | Not Formula
  | And Formula Formula
  | Or Formula Formula
  | Implies Formula Formula
  | Iff Formula Formula

-- Arrows are written with the other connectives.
expand :: Formula -> Formula
expand f = case f of
  Atom _ -> f
  Not p -> Not (expand p)
  And p q -> And (expand p) (expand q)
  Or p q -> Or (expand p) (expand q)
  Implies p q -> Or (Not (expand p)) (expand q)
  Iff p q -> And (expand (Implies p q)) (expand (Implies q p))

-- Negations are pushed down to the atoms.
inwards :: Formula -> Formula
inwards f = case f of
  Not (Not p) -> inwards p
  Not (And p q) -> Or (inwards (Not p)) (inwards (Not q))
  Not (Or p q) -> And (inwards (Not p)) (inwards (Not q))
  And p q -> And (inwards p) (inwards q)
  Or p q -> Or (inwards p) (inwards q)
  _ -> f

-- The disjunction of two normal forms, as a normal form.
disjoin :: Formula -> Formula -> Formula
disjoin (And p q) g = And (disjoin p g) (disjoin q g)
disjoin f (And p q) = And (disjoin f p) (disjoin f q)
disjoin f g = Or f g

distribute :: Formula -> Formula
distribute (And p q) = And (distribute p) (distribute q)
distribute (Or p q) = disjoin (distribute p) (distribute q)
distribute f = f

-- A clause is a sorted list of atoms, each negative if it is negated.
insert :: Int -> [Int] -> Maybe [Int]
insert literal [] = Just [literal]
insert literal clause@(other : rest)
  | literal == other = Just clause
  | literal == -other = Nothing
  | abs literal < abs other = Just (literal : clause)
  | otherwise = (other :) <$> insert literal rest

literals :: Formula -> [Int] -> Maybe [Int]
literals (Or p q) clause = literals q clause >>= literals p
literals (Atom a) clause = insert a clause
literals (Not (Atom a)) clause = insert (-a) clause
literals _ _ = error "not a clause"

clauses :: Formula -> [[Int]] -> [[Int]]
clauses (And p q) found = clauses p (clauses q found)
clauses f found = maybe found (: found) (literals f [])

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- A random formula of some depth, and the seed after it.
generate :: Int -> Int -> (Formula, Int)
generate depth seed
  | depth == 0 = (Atom (1 + r `rem` 7), r)
  | otherwise =
      let !(p, s) = generate (depth - 1) r
          !(q, t) = generate (depth - 1) s
       in case r `rem` 6 of
            0 -> (And p q, t)
            1 -> (And (Not p) q, t)
            2 -> (Or p q, t)
            3 -> (Not (Or p q), t)
            4 -> (Implies p q, t)
            _ -> (Iff p q, t)
  where
    r = next seed

digest :: Int -> [Int] -> Int
digest = foldl' (\h literal -> (h * 31 + literal + 8) `rem` 1000003)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let round (!count, !hash) seed =
        let found = clauses (distribute (inwards (expand (fst (generate 3 seed))))) []
         in (count + length found, foldl' digest hash found)
      (count, hash) = foldl' round (0, 0) [1 .. n]
  putStrLn ("(" ++ show count ++ ", " ++ show hash ++ ")")
