-- Flattens random pictures into layers of placed boxes, by passes of rewriting until one changes nothing.
-- It gives the number of passes and a hash of the flattened pictures.
{-# LANGUAGE BangPatterns, StrictData #-}

import System.Environment (getArgs)

data Picture = Blank | Box Int Int | Move Int Int Picture | Scale Int Picture | Turn Picture | Over Picture Picture
  deriving (Eq)

-- Rewrites the root once. Scales and quarter turns sink below moves, and moves sink below layers.
step :: Picture -> Picture
step picture = case picture of
  Box 0 _ -> Blank
  Box _ 0 -> Blank
  Move _ _ Blank -> Blank
  Move 0 0 p -> p
  Move x y (Move u v p) -> Move (x + u) (y + v) p
  Move x y (Over p q) -> Over (Move x y p) (Move x y q)
  Scale 1 p -> p
  Scale _ Blank -> Blank
  Scale k (Box w h) -> Box (k * w) (k * h)
  Scale k (Scale j p) -> Scale (k * j) p
  Scale k (Move x y p) -> Move (k * x) (k * y) (Scale k p)
  Scale k (Over p q) -> Over (Scale k p) (Scale k q)
  Turn Blank -> Blank
  Turn (Box w h) -> Box h w
  Turn (Move x y p) -> Move (-y) x (Turn p)
  Turn (Over p q) -> Over (Turn p) (Turn q)
  Over Blank p -> p
  Over p Blank -> p
  Over (Over p q) r -> Over p (Over q r)
  _ -> picture

topDown :: (Picture -> Picture) -> Picture -> Picture
topDown f = go
  where
    go picture = case f picture of
      Move x y p -> Move x y (go p)
      Scale k p -> Scale k (go p)
      Turn p -> Turn (go p)
      Over p q -> Over (go p) (go q)
      leaf -> leaf

flatten :: Int -> Picture -> (Int, Picture)
flatten !passes picture = if simpler == picture then (passes, picture) else flatten (passes + 1) simpler
  where
    simpler = topDown step picture

mix :: Int -> Int -> Int
mix hash x = (hash * 31 + abs x) `rem` 1000003

digest :: Int -> Picture -> Int
digest !hash picture = case picture of
  Blank -> mix hash 1
  Box w h -> mix (mix hash w) h
  Move x y p -> digest (mix (mix hash x) (x + y)) p
  Scale k p -> digest (mix hash k) p
  Turn p -> digest (mix hash 2) p
  Over p q -> digest (digest hash p) q

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- Gives a random picture and the seed after it.
generate :: Int -> Int -> (Picture, Int)
generate depth seed
  | depth == 0 = (Box a b, r)
  | otherwise = case generate (depth - 1) r of
      (p, s) -> case r `rem` 8 of
        0 -> (Turn p, s)
        1 -> (Scale (1 + a `rem` 3) p, s)
        2 -> (Move (a - 4) (b - 4) p, s)
        3 -> (Move a 0 p, s)
        _ -> case generate (depth - 1) s of (q, t) -> (Over p q, t)
  where
    r = next seed
    a = r `quot` 8 `rem` 9
    b = r `quot` 72 `rem` 9

run :: Int -> Int -> Int -> Int -> (Int, Int)
run 0 _ !total !hash = (total, hash)
run count seed total hash = run (count - 1) s (total + passes) (digest hash flat)
  where
    (picture, s) = generate 6 seed
    (passes, flat) = flatten 1 picture

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (total, hash) = run n 7 0 0
  putStrLn ("(" ++ show total ++ ", " ++ show hash ++ ")")
