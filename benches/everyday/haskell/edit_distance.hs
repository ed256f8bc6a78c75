import System.Environment (getArgs)

fill :: Int -> Int -> [Int] -> [Int] -> Int -> [Int]
fill left diagonal (up : ups) (y : yt) x =
  let cost = min (min (left + 1) (up + 1)) (if x == y then diagonal else diagonal + 1)
   in cost `seq` cost : fill cost up ups yt x
fill _ _ _ _ _ = []

nextRow :: [Int] -> [Int] -> Int -> [Int]
nextRow ys row x = let next = (head row + 1) : fill (head row + 1) (head row) (tail row) ys x in length next `seq` next

word :: Int -> Int -> [Int]
word k n = map (\i -> i * i * k `rem` 7) [1 .. n]

run :: Int -> Int
run n = last (foldl (nextRow (word 5 n)) [0 .. n] (word 3 n))

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
