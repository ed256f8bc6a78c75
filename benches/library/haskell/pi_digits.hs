import System.Environment (getArgs)

spigot :: Int -> Integer -> Integer -> Integer -> Integer -> [Int] -> [Int]
spigot 0 _ _ _ _ digits = digits
spigot wanted k numerator accumulated denominator digits
  | n > a || digit /= digitAt 4 = spigot wanted (k + 1) n a d digits
  | otherwise = spigot (wanted - 1) (k + 1) (n * 10) ((a - d * digit) * 10) d (fromInteger digit : digits)
  where
    odd = 2 * k + 1
    n = numerator * k
    a = (accumulated + 2 * numerator) * odd
    d = denominator * odd
    digitAt scale = (n * scale + a) `quot` d
    digit = digitAt 3

main :: IO ()
main = do
  [count] <- map read <$> getArgs
  let digits = spigot count 1 1 0 1 []
  putStrLn (concatMap show (reverse (take 10 digits)) ++ " " ++ show (sum digits))
