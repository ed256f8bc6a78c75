-- Finds every solution of puzzles like SEND + MORE = MONEY, giving digits to the letters one column at a time
-- from the right. It gives the number of solutions and a hash of the sums.
{-# LANGUAGE BangPatterns #-}

import Data.Char (chr, ord)
import Data.List (foldl')
import Data.Maybe (fromMaybe)
import System.Environment (getArgs)

type Assignment = [(Char, Int)]

-- The ways to give a letter a digit, each with the assignment that results.
choose :: Char -> Assignment -> [(Int, Assignment)]
choose letter assigned = case lookup letter assigned of
  Just digit -> [(digit, assigned)]
  Nothing -> [(digit, (letter, digit) : assigned) | digit <- [0 .. 9], unused digit assigned]

unused :: Int -> Assignment -> Bool
unused digit = all (\(_, taken) -> taken /= digit)

-- The assignment in which a letter has a given digit, if there is one.
require :: Char -> Int -> Assignment -> [Assignment]
require letter digit assigned = case lookup letter assigned of
  Just known -> [assigned | known == digit]
  Nothing -> [(letter, digit) : assigned | unused digit assigned]

-- A column is the letters to add and the letter under them.
solve :: [(String, Char)] -> Int -> Assignment -> [Assignment]
solve [] total assigned = [assigned | total == 0]
solve (([], result) : rest) total assigned =
  concatMap (solve rest (total `quot` 10)) (require result (total `rem` 10) assigned)
solve ((letter : letters, result) : rest) total assigned =
  [ solution
    | (digit, extended) <- choose letter assigned,
      solution <- solve ((letters, result) : rest) (total + digit) extended
  ]

columnsOf :: [String] -> String -> [(String, Char)]
columnsOf _ [] = []
columnsOf addends (letter : rest) = (concatMap (take 1) addends, letter) : columnsOf (map (drop 1) addends) rest

value :: Assignment -> String -> Int
value assigned = foldl' (\n letter -> n * 10 + fromMaybe 0 (lookup letter assigned)) 0

solutions :: [String] -> String -> [Assignment]
solutions addends result = filter proper (solve (columnsOf (map reverse addends) (reverse result)) 0 [])
  where
    leading = concatMap (take 1) (result : addends)
    proper assigned = all (\letter -> lookup letter assigned /= Just 0) leading

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- Spells a number with a letter for each digit.
spell :: Int -> Int -> String
spell key = map (\c -> chr (ord 'A' + (ord c * 7 + key) `rem` 26)) . show

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let step (!count, !digest) i =
        let a = next (next i)
            b = next a
            numbers = take (2 + i `rem` 2) [1000 + a `rem` 90000, 1000 + b `rem` 9000, 100 + next b `rem` 900]
            result = spell i (sum numbers)
            found = solutions (map (spell i) numbers) result
         in (count + length found, foldl' (\h s -> (h * 31 + value s result) `rem` 1000003) digest found)
      (total, hash) = foldl' step (0, 0) [1 .. n]
  putStrLn ("(" ++ show total ++ ", " ++ show hash ++ ")")
