import System.Environment (getArgs)

score :: Int -> Int
score k = foldl (\total x -> (total + x) `rem` 1000003) 0 (map (\x -> x * x + k) (filter (\x -> x `rem` 3 /= k `rem` 3) [1 .. 1000]))

run :: Int -> Int
run n = sum (map score [1 .. n])

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
