import System.Environment (getArgs)
import Data.List (foldl')

type Cell = (Int, Int)

step :: Cell -> Int -> Cell
step (x, y) direction = case direction `rem` 4 of
  0 -> (x + 1, y)
  1 -> (x - 1, y)
  2 -> (x, y + 1)
  _ -> (x, y - 1)

visit :: (Cell, [Cell], Int) -> Int -> (Cell, [Cell], Int)
visit (here, recent, revisits) i =
  let next = step here (i * i `rem` 1009 + i `quot` 7)
      kept = take 30 (next : recent)
      count = if next `elem` recent then revisits + 1 else revisits
   in length kept `seq` count `seq` (next, kept, count)

run :: Int -> Int
run n = let (_, _, revisits) = foldl' visit ((0, 0), [], 0) [1 .. n] in revisits

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
