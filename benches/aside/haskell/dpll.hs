-- Decides random 3-SAT formulas near the threshold by the DPLL procedure, with unit propagation.
-- A literal is a variable's number, negated if the variable is to be false.
{-# LANGUAGE BangPatterns #-}

import Control.Applicative ((<|>))
import Data.List (foldl', nub)
import System.Environment (getArgs)

type Clause = [Int]

has :: Int -> Clause -> Bool
has literal = any (== literal)

-- The clauses that remain once a literal is made true.
assume :: Int -> [Clause] -> Maybe [Clause]
assume _ [] = Just []
assume literal (clause : rest)
  | has literal clause = assume literal rest
  | has (-literal) clause = case filter (/= -literal) clause of
      [] -> Nothing
      shorter -> (shorter :) <$> assume literal rest
  | otherwise = (clause :) <$> assume literal rest

-- The first of the shortest clauses.
shortest :: Clause -> [Clause] -> Clause
shortest best@[_] _ = best
shortest best [] = best
shortest best (clause : rest) = shortest (if length clause < length best then clause else best) rest

-- Extends the literals chosen so far until they satisfy all the clauses.
search :: [Int] -> [Clause] -> Maybe [Int]
search chosen [] = Just chosen
search chosen clauses@(first : rest) = case shortest first rest of
  [] -> Nothing
  [unit] -> choose unit
  literal : _ -> choose literal <|> choose (-literal)
  where
    choose literal = assume literal clauses >>= search (literal : chosen)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- A literal of one of fifty variables.
literalOf :: Int -> Int
literalOf r = if even (r `quot` 50) then r `rem` 50 + 1 else -(r `rem` 50 + 1)

formula :: Int -> Int -> [Clause]
formula 0 _ = []
formula size seed = nub (map literalOf [a, b, c]) : formula (size - 1) c
  where
    a = next seed
    b = next a
    c = next b

main :: IO ()
main = do
  [arg] <- getArgs
  let step (!satisfiable, !total) i = case search [] (formula 215 (i * 7919)) of
        Just model -> (satisfiable + 1, foldl' (\h l -> (h * 31 + l + 50) `rem` 1000003) total model)
        Nothing -> (satisfiable, total)
      (satisfiable, total) = foldl' step (0 :: Int, 0) [1 .. read arg]
  putStrLn ("(" ++ show satisfiable ++ ", " ++ show total ++ ")")
