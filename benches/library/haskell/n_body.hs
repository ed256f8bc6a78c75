{-# LANGUAGE BangPatterns #-}
import Data.List (foldl')
import System.Environment (getArgs)
import Text.Printf (printf)

data Body = Body {x, y, z, vx, vy, vz, mass :: !Double}

solarMass :: Double
solarMass = 4 * pi * pi

planet :: Double -> Double -> Double -> Double -> Double -> Double -> Double -> Body
planet x y z vx vy vz mass = Body x y z (vx * 365.24) (vy * 365.24) (vz * 365.24) (mass * solarMass)

planets :: [Body]
planets =
  [ planet 4.84143144246472082945 (-1.16032004402742839362) (-1.03622044471123109494e-1)
      1.66007664274403694959e-3 7.69901118419740425080e-3 (-6.90460016972063023554e-5) 9.54791938424326609124e-4
  , planet 8.34336671824457987790 4.12479856412430479374 (-4.03523417114321381099e-1)
      (-2.76742510726862411081e-3) 4.99852801234917238946e-3 2.30417297573763929463e-5 2.85885980666130812119e-4
  , planet 12.8943695621391310164 (-15.1111514016986312525) (-2.23307578892655734399e-1)
      2.96460137564761618037e-3 2.37847173959480950187e-3 (-2.96589568540237556131e-5) 4.36624404335156298062e-5
  , planet 15.3796971148509165498 (-25.9193146099879641146) 1.79258772950371181757e-1
      2.68067772490389322511e-3 1.62824170038242295431e-3 (-9.51592254519715870971e-5) 5.15138902046611451304e-5
  ]

sun :: Body
sun = Body 0 0 0 (recoil vx) (recoil vy) (recoil vz) solarMass
  where recoil speed = -sum [speed p * mass p | p <- planets] / solarMass

pull :: Body -> Body -> Body
pull a b
  | squared == 0 = a
  | otherwise = a {vx = vx a - dx * scale, vy = vy a - dy * scale, vz = vz a - dz * scale}
  where
    dx = x a - x b
    dy = y a - y b
    dz = z a - z b
    squared = dx * dx + dy * dy + dz * dz
    scale = 0.01 * mass b / (squared * sqrt squared)

move :: Body -> Body
move a = a {x = x a + 0.01 * vx a, y = y a + 0.01 * vy a, z = z a + 0.01 * vz a}

advance :: Int -> [Body] -> [Body]
advance 0 bodies = bodies
advance steps bodies = advance (steps - 1) $! moved bodies
  where
    moved [] = []
    moved (a : rest) = let !b = move (foldl' pull a bodies); !bs = moved rest in b : bs

distance :: Body -> Body -> Double
distance a b = sqrt ((x a - x b) * (x a - x b) + (y a - y b) * (y a - y b) + (z a - z b) * (z a - z b))

energy :: [Body] -> Double
energy [] = 0
energy (a : others) =
  0.5 * mass a * (vx a * vx a + vy a * vy a + vz a * vz a)
    - sum [mass a * mass b / distance a b | b <- others]
    + energy others

main :: IO ()
main = do
  [steps] <- map read <$> getArgs
  let start = sun : planets
  printf "%.9f %.9f\n" (energy start) (energy (advance steps start))
