-- Ackermann's function, a power of two by the hyperoperations, and McCarthy's 91 function far below 100.
import System.Environment (getArgs)

ackermann :: Int -> Int -> Int
ackermann 0 n = n + 1
ackermann m 0 = ackermann (m - 1) 1
ackermann m n = ackermann (m - 1) (ackermann m (n - 1))

-- What the operation of a rank gives when its right operand is zero.
unit :: Int -> Int -> Int
unit 1 a = a
unit 2 _ = 0
unit _ _ = 1

-- Rank 0 is the successor, and each further rank repeats the one before.
hyper :: Int -> Int -> Int -> Int
hyper 0 _ b = b + 1
hyper rank a 0 = unit rank a
hyper rank a b = hyper (rank - 1) a (hyper rank a (b - 1))

mccarthy :: Int -> Int
mccarthy n = if n > 100 then n - 10 else mccarthy (mccarthy (n + 11))

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let power = hyper 3 2 (n + 4)
      total = sum [mccarthy (110 - k) | k <- [1 .. power `quot` 2]]
  putStrLn ("(" ++ show (ackermann 3 n) ++ ", " ++ show power ++ ", " ++ show total ++ ")")
