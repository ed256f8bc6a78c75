import Data.List (foldl')
import System.Environment (getArgs)

data Tree = Leaf | Node !Tree !(Int, String, Maybe Bool) !Tree deriving Show

build :: Int -> Int -> Tree
build 0 _ = Leaf
build depth n = Node (build (depth - 1) (2 * n)) (n - 9, "label", Just (even n)) (build (depth - 1) (2 * n + 1))

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (foldl' (\total i -> total + length (filter (/= ' ') (show (build 5 i)))) 0 [1 .. n])
