-- Finds every Golomb ruler with seven marks up to a given length, by adding one mark at a time.
-- No two pairs of marks on such a ruler are the same distance apart.
import Data.List (foldl')
import System.Environment (getArgs)

-- The least room that so many more marks need, since the gaps before them all differ.
room :: Int -> Int
room count = count * (count + 1) `quot` 2

fits :: Int -> [Int] -> [Int] -> Bool
fits mark marks distances = all (\m -> all (/= mark - m) distances) marks

-- The rulers that extend some marks, which are listed last first.
extend :: Int -> Int -> [Int] -> [Int] -> [[Int]]
extend _ 0 marks _ = [marks]
extend limit missing marks distances = concatMap add (filter (\mark -> fits mark marks distances) choices)
  where
    latest = case marks of [] -> -1; m : _ -> m
    choices = [latest + 1 .. limit - room (missing - 1)]
    add mark = extend limit (missing - 1) (mark : marks) (map (mark -) marks ++ distances)

checksum :: Int -> [Int] -> Int
checksum = foldl' (\h mark -> (h * 31 + mark) `rem` 1000003)

main :: IO ()
main = do
  [arg] <- getArgs
  let rulers = extend (read arg) 6 [0] []
  putStrLn ("(" ++ show (length rulers) ++ ", " ++ show (foldl' checksum 0 rulers) ++ ")")
