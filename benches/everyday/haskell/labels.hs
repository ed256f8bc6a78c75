import Data.Char (ord)
import System.Environment (getArgs)

label :: Int -> String
label i = "item " ++ show i ++ (if i `rem` 3 == 0 then " fizz" else "")

hash :: String -> Int
hash = foldl (\h c -> (h * 31 + ord c) `rem` 1000003) 7

run :: Int -> Int
run n = sum (map (hash . label) [1 .. n])

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
