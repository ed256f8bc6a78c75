import Data.Bits
import System.Environment (getArgs)

place :: Int -> Int -> Int -> Int -> Int
place board columns left right
  | columns == board = 1
  | otherwise = each (board .&. complement (columns .|. left .|. right)) 0
  where
    each 0 total = total
    each free total =
      let bit = free .&. negate free
       in each (free `xor` bit) (total + place board (columns .|. bit) ((left .|. bit) `shiftL` 1) ((right .|. bit) `shiftR` 1))

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (place (1 `shiftL` n - 1) 0 0 0)
