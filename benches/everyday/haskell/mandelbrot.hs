import System.Environment (getArgs)

one :: Int
one = 65536

escape :: Int -> Int -> Int -> Int -> Int -> Int
escape cr ci zr zi k
  | k == 200 || rr + ii > 4 * one = k
  | otherwise = escape cr ci (rr - ii + cr) (2 * zr * zi `quot` one + ci) (k + 1)
  where
    rr = zr * zr `quot` one
    ii = zi * zi `quot` one

pixel :: Int -> Int -> Int -> Int
pixel n y x = escape (3 * one * x `quot` n - 2 * one) (2 * one * y `quot` n - one) 0 0 0

run :: Int -> Int
run n = sum (map (\y -> sum (map (pixel n y) [0 .. n - 1])) [0 .. n - 1])

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
