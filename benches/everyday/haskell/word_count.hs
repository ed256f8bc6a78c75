import System.Environment (getArgs)

data Map k v = Tip | Bin !(Map k v) !k !v !(Map k v)

insertWith :: Ord k => (v -> v -> v) -> k -> v -> Map k v -> Map k v
insertWith _ key value Tip = Bin Tip key value Tip
insertWith combine key value (Bin left k v right)
  | key < k = Bin (insertWith combine key value left) k v right
  | key > k = Bin left k v (insertWith combine key value right)
  | otherwise = Bin left k (combine v value) right

counts :: Map k v -> [v]
counts Tip = []
counts (Bin left _ v right) = counts left ++ v : counts right

word :: Int -> String
word i = "w" ++ show (i * i `rem` 1000003 * 7919 `rem` 2003)

run :: Int -> Int
run n = sum (map (\c -> c * c) (counts (foldl (\table i -> insertWith (+) (word i) 1 table) Tip [1 .. n])))

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
