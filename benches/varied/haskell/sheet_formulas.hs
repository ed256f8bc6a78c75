-- Parses spreadsheet formulas such as "MAX(B7, 12) * (C3 + 4)" with monadic parser combinators, and evaluates
-- them. It counts the formulas that parse and those that do not, and hashes the values.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Applicative (Alternative (..))
import Control.Monad (ap, liftM)
import Data.Char (isAsciiUpper, isDigit, ord)
import Data.List (foldl', intercalate)
import System.Environment (getArgs)

data Formula = Number Int | Cell Char Int | Binary Char Formula Formula | Call String [Formula]
newtype Parser a = Parser {parse :: String -> Maybe (a, String)}

instance Functor Parser where fmap = liftM

instance Applicative Parser where
  pure x = Parser (\input -> Just (x, input))
  (<*>) = ap

instance Monad Parser where
  p >>= f = Parser $ \input -> case parse p input of
    Nothing -> Nothing
    Just (x, rest) -> parse (f x) rest

instance Alternative Parser where
  empty = Parser (const Nothing)
  p <|> q = Parser $ \input -> case parse p input of
    Nothing -> parse q input
    success -> success

satisfy :: (Char -> Bool) -> Parser Char
satisfy test = Parser $ \input -> case input of
  c : rest | test c -> Just (c, rest)
  _ -> Nothing

token, parenthesised :: Parser a -> Parser a
token p = p <* many (satisfy (== ' '))
parenthesised p = symbol '(' *> p <* symbol ')'

symbol :: Char -> Parser Char
symbol c = token (satisfy (== c))

separated :: Parser a -> Parser [a]
separated p = (:) <$> p <*> many (symbol ',' >> p)

chain :: Parser Formula -> Parser Char -> Parser Formula
chain operand operator = operand >>= more
  where more left = (do op <- operator; right <- operand; more (Binary op left right)) <|> pure left

natural :: Parser Int
natural = foldl' (\n c -> n * 10 + ord c - ord '0') 0 <$> token (some (satisfy isDigit))

number, cell, call, factor, term, formula :: Parser Formula
number = Number <$> natural
cell = Cell <$> satisfy isAsciiUpper <*> natural
call = Call <$> some (satisfy isAsciiUpper) <*> parenthesised (separated formula)
factor = number <|> cell <|> call <|> parenthesised formula
term = chain factor (symbol '*')
formula = chain term (symbol '+' <|> symbol '-')

evaluate :: Formula -> Int
evaluate (Number n) = n
evaluate (Cell column row) = ord column * row
evaluate (Binary '+' a b) = evaluate a + evaluate b
evaluate (Binary '-' a b) = evaluate a - evaluate b
evaluate (Binary _ a b) = evaluate a * evaluate b `rem` 10007
evaluate (Call "MAX" arguments) = foldl' max 0 (map evaluate arguments)
evaluate (Call _ arguments) = sum (map evaluate arguments)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- The text of a formula, with an occasional slip.
text :: Int -> Int -> String
text depth seed
  | depth == 0 = if a `rem` 211 == 0 then "?" else if even a then show (b `rem` 1000) else "B" ++ show (b `rem` 90)
  | otherwise = case a `rem` 5 of
      0 -> p ++ " + " ++ q
      1 -> p ++ "*" ++ q
      2 -> "(" ++ p ++ " - " ++ q ++ ")"
      3 -> "MAX(" ++ p ++ ", " ++ q ++ ")"
      _ -> "SUM(" ++ p ++ ", " ++ q ++ ", 1)"
  where
    a = next seed
    b = next (seed + 1)
    p = text (depth - 1) a
    q = text (depth - 1) b

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let tally (!good, !bad, !digest) i = case parse formula (text 4 (next i)) of
        Just (tree, []) -> (good + 1, bad, (digest * 31 + abs (evaluate tree)) `rem` 1000003)
        _ -> (good, bad + 1, digest)
      (a, b, c) = foldl' tally (0, 0, 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [a, b, c]) ++ ")")
