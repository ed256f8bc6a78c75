import System.Environment (getArgs)

quicksort :: [Int] -> [Int]
quicksort [] = []
quicksort (pivot : rest) = quicksort (filter (< pivot) rest) ++ [pivot] ++ quicksort (filter (>= pivot) rest)

randoms :: Int -> Int -> [Int]
randoms n seed = if n == 0 then [] else seed : randoms (n - 1) (seed * 48271 `rem` 2147483647)

checksum :: [Int] -> Int
checksum = foldl (\total x -> (total * 31 + x) `rem` 1000000007) 0

run :: Int -> Int
run n = sum (map (checksum . quicksort . randoms 20000) [1 .. n])

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
