import System.Environment (getArgs)

safe :: Int -> [Int] -> Bool
safe queen others =
  all (\(distance, other) -> other /= queen && abs (other - queen) /= distance) (zip [1 .. length others] others)

solutions :: Int -> Int -> [[Int]]
solutions _ 0 = [[]]
solutions n row = concatMap (\others -> map (: others) (filter (`safe` others) [1 .. n])) (solutions n (row - 1))

run :: Int -> Int
run n = length (solutions n n)

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
