import Data.List (foldl')
import System.Environment (getArgs)

data Fraction = Fraction {top, bottom :: !Integer}

reduced :: Integer -> Integer -> Fraction
reduced top bottom = let common = gcd top bottom in Fraction (top `quot` common) (bottom `quot` common)

add :: Fraction -> Fraction -> Fraction
add a b = reduced (top a * bottom b + top b * bottom a) (bottom a * bottom b)

continued :: Int -> Int -> Fraction
continued seed depth
  | depth == 0 = whole
  | otherwise = let rest = continued seed (depth - 1) in add whole (Fraction (bottom rest) (top rest))
  where whole = Fraction (toInteger (1 + (seed + depth * depth) `rem` 5)) 1

main :: IO ()
main = do
  [count] <- map read <$> getArgs
  print (foldl' (+) 0 [bottom (continued seed (seed `rem` 40)) `rem` 1000003 | seed <- [1 .. count]])
