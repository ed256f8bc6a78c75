import System.Environment (getArgs)

steps :: Int -> Int -> Int
steps n count = if n == 1 then count else steps (if even n then n `quot` 2 else 3 * n + 1) (count + 1)

run :: Int -> Int
run n = foldl max 0 (map (\k -> steps k 0) [1 .. n])

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
