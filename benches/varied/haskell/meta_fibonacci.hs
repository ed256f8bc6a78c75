-- Tabulates sequences that index themselves, straight from their definitions: Hofstadter's G, H and Q, his
-- married pair, and those of Conway and Mallows. It gives a hash of each table.
import Data.List (foldl', intercalate)
import System.Environment (getArgs)

g, h, q, female, male, conway, mallows :: Int -> Int
g n = if n == 0 then 0 else n - g (g (n - 1))
h n = if n == 0 then 0 else n - h (h (h (n - 1)))

-- Nobody has proved that this one is defined everywhere.
q n = if n <= 2 then 1 else q (n - q (n - 1)) + q (n - q (n - 2))

female n = if n == 0 then 1 else n - male (female (n - 1))
male n = if n == 0 then 0 else n - female (male (n - 1))

conway n
  | n <= 2 = 1
  | otherwise = let previous = conway (n - 1) in conway previous + conway (n - previous)

mallows n
  | n <= 2 = 1
  | otherwise = let earlier = mallows (n - 2) in mallows earlier + mallows (n - earlier)

mix :: Int -> Int -> Int
mix hash x = (hash * 31 + x) `rem` 1000003

-- Hashes the first terms of a sequence.
table :: (Int -> Int) -> Int -> Int
table f count = foldl' mix 0 (map f [1 .. count])

-- The places at which the married sequences differ, which are one short of the Fibonacci numbers.
quarrels :: Int -> [Int]
quarrels count = [i | i <- [1 .. count], female i /= male i]

-- How often Conway's sequence is at exactly half its index.
halves :: Int -> Int
halves count = length (filter (\i -> 2 * conway i == i) [1 .. count])

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let short = n * 2 `quot` 3
      shorter = n `quot` 2
      answer =
        [ table g n,
          table h short,
          table q (n `quot` 3),
          sum (quarrels short),
          mix (table conway shorter) (halves shorter),
          table mallows short
        ]
  putStrLn ("(" ++ intercalate ", " (map show answer) ++ ")")
