-- Sequences that use their own terms as indices, computed straight from their definitions: Hofstadter's
-- G, H, female, male and Q, and Conway's.
import Data.List (foldl', intercalate)
import System.Environment (getArgs)

g, h, female, male, q, conway :: Int -> Int
g n = if n == 0 then 0 else n - g (g (n - 1))
h n = if n == 0 then 0 else n - h (h (h (n - 1)))
female n = if n == 0 then 1 else n - male (female (n - 1))
male n = if n == 0 then 0 else n - female (male (n - 1))
q n = if n <= 2 then 1 else q (n - q (n - 1)) + q (n - q (n - 2))
conway n
  | n <= 2 = 1
  | otherwise = let previous = conway (n - 1) in conway previous + conway (n - previous)

-- A hash of the first so many terms of a sequence.
digest :: (Int -> Int) -> Int -> Int
digest sequence count = foldl' (\hash i -> (hash * 31 + sequence i) `rem` 1000003) 0 [1 .. count]

-- The number of indices up to a limit at which the married sequences differ.
quarrels :: Int -> Int
quarrels limit = length (filter (\i -> female i /= male i) [0 .. limit])

-- The sequences that cost more are given fewer terms.
main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let answers =
        [digest g n, digest h (n * 2 `quot` 3), quarrels (n * 7 `quot` 8), digest q (n `quot` 3), digest conway n]
  putStrLn ("(" ++ intercalate ", " (map show answers) ++ ")")
