import Data.Array.Unboxed
import Data.List (foldl')
import System.Environment (getArgs)
import Text.Printf (printf)

type Vector = UArray Int Double

entry :: Int -> Int -> Double
entry i j = 1 / fromIntegral ((i + j) * (i + j + 1) `quot` 2 + i + 1)

{-# INLINE times #-}
times :: (Int -> Int -> Double) -> Vector -> Vector
times matrix vector = listArray (0, top) [foldl' (+) 0 [matrix i j * vector ! j | j <- [0 .. top]] | i <- [0 .. top]]
  where top = snd (bounds vector)

squared :: Vector -> Vector
squared vector = times (flip entry) (times entry vector)

dot :: Vector -> Vector -> Double
dot a b = foldl' (+) 0 (zipWith (*) (elems a) (elems b))

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let u = iterate squared (listArray (0, n - 1) (replicate n 1)) !! 19
      v = squared u
  printf "%.9f\n" (sqrt (dot u v / dot u u))
