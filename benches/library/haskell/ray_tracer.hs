import Data.List (foldl')
import Data.Maybe (isJust)
import System.Environment (getArgs)
import Text.Printf (printf)

data Vector = Vector {x, y, z :: !Double}
data Sphere = Sphere {centre :: !Vector, radius, shine :: !Double}

plus, minus :: Vector -> Vector -> Vector
plus a b = Vector (x a + x b) (y a + y b) (z a + z b)
minus a b = Vector (x a - x b) (y a - y b) (z a - z b)

scale :: Double -> Vector -> Vector
scale k a = Vector (k * x a) (k * y a) (k * z a)

dot :: Vector -> Vector -> Double
dot a b = x a * x b + y a * y b + z a * z b

unit :: Vector -> Vector
unit a = scale (1 / sqrt (dot a a)) a

scene :: [Sphere]
scene = Sphere (Vector 0 (-1001) 0) 1000 0.2 : [Sphere (Vector (i * 1.5) 0 (5 + j * 2)) 0.6 0.5 | i <- [-2 .. 2], j <- [0 .. 2]]

light :: Vector
light = unit (Vector (-1) 3 (-2))

reach :: Vector -> Vector -> Sphere -> Double
reach origin direction sphere = if square < 0 then -1 else along - sqrt square
  where
    offset = minus (centre sphere) origin
    along = dot offset direction
    square = along * along - dot offset offset + radius sphere * radius sphere

nearest :: Vector -> Vector -> Maybe (Double, Sphere)
nearest origin direction = foldl' nearer Nothing scene
  where
    nearer best sphere = case best of
      _ | distance < 1e-6 -> best
      Just (least, _) | least <= distance -> best
      _ -> Just (distance, sphere)
      where distance = reach origin direction sphere

trace :: Int -> Vector -> Vector -> Double
trace depth origin direction = case nearest origin direction of
  Nothing -> 0.1
  Just (distance, sphere) ->
    let point = plus origin (scale distance direction)
        normal = unit (minus point (centre sphere))
        direct = if isJust (nearest point light) then 0 else max 0 (dot normal light)
        bounced = minus direction (scale (2 * dot direction normal) normal)
     in if depth == 0 then direct else direct + shine sphere * trace (depth - 1) point bounced

main :: IO ()
main = do
  [side] <- map read <$> getArgs :: IO [Int]
  let at i = fromIntegral i / fromIntegral side - 0.5
      total = foldl' (+) 0 [trace 4 (Vector 0 1 0) (unit (Vector (at i) (at j) 1)) | i <- [1 .. side], j <- [1 .. side]]
  printf "%.6f\n" (total / fromIntegral (side * side))
