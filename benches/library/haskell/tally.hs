import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

next :: Int -> Int
next seed = (seed * 1103515245 + 12345) `rem` 2147483648

walk :: Int -> Int -> Map.Map Int Int -> Map.Map Int Int
walk 0 _ counts = counts
walk steps seed counts = walk (steps - 1) (next seed) $! Map.insertWith (+) (seed `quot` 16 `rem` 20000) 1 counts

main :: IO ()
main = do
  [steps] <- map read <$> getArgs
  let counts = walk steps 1 Map.empty
      common = Map.filter (> steps `quot` 20000) counts
      total = Map.foldlWithKey' (\total key count -> total + key * count) 0 (Map.difference counts common)
  putStrLn ("(" ++ show (Map.size common) ++ ", " ++ show total ++ ")")
