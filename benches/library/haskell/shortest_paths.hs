import Data.List (foldl')
import qualified Data.Map.Strict as Map
import qualified Data.Set as Set
import System.Environment (getArgs)

type Cell = (Int, Int)

cost :: Cell -> Int
cost (x, y) = 1 + (x * 31 + y * 17 + x * y) `rem` 9

neighbours :: Int -> Cell -> [Cell]
neighbours side (x, y) =
  [(a, b) | (a, b) <- [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)], a >= 0, a < side, b >= 0, b < side]

search :: Int -> Set.Set (Int, Cell) -> Map.Map Cell Int -> Map.Map Cell Int
search side frontier settled = case Set.lookupMin frontier of
  Nothing -> settled
  Just (_, cell) | Map.member cell settled -> search side (Set.deleteMin frontier) settled
  Just (distance, cell) ->
    let reach queue next = if Map.member next settled then queue else Set.insert (distance + cost next, next) queue
     in search side (foldl' reach (Set.deleteMin frontier) (neighbours side cell)) (Map.insert cell distance settled)

main :: IO ()
main = do
  [side] <- map read <$> getArgs
  print (Map.foldl' (+) 0 (search side (Set.singleton (0, (0, 0))) Map.empty))
