-- Tabulates Sudan's function with its arithmetic done modulo a prime, and the orbits of a quadratic map by
-- nested halves. It gives a hash of each table.
import Data.List (foldl')
import System.Environment (getArgs)

modulus :: Int
modulus = 10007

-- Rank 0 adds, and each further rank feeds its own previous value to the rank before.
sudan :: Int -> Int -> Int -> Int
sudan 0 x y = (x + y) `rem` modulus
sudan _ x 0 = x
sudan rank x y = sudan (rank - 1) previous ((previous + y) `rem` modulus)
  where
    previous = sudan rank x (y - 1)

-- Takes a number of steps of a quadratic map, by running the second half on the result of the first.
orbit :: Int -> Int -> Int
orbit 0 x = x
orbit 1 x = (x * x + 1) `rem` modulus
orbit steps x = orbit (steps - steps `quot` 2) (orbit (steps `quot` 2) x)

hash :: [Int] -> Int
hash = foldl' (\h value -> (h * 31 + value) `rem` 1000003) 0

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let values = hash [sudan 2 x 40 | x <- [1 .. n]]
      orbits = hash [orbit (20000 + x) x | x <- [1 .. n]]
  putStrLn ("(" ++ show values ++ ", " ++ show orbits ++ ")")
