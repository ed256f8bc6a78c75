-- Walks a turtle along the Hilbert, dragon and Koch curves, each of which hands the turtle from one recursive
-- call to the next. It gives where the turtle ends and a hash of its trail.
{-# LANGUAGE StrictData #-}

import Data.List (foldl', intercalate)
import System.Environment (getArgs)

data Turtle = Turtle {x, y, dx, dy, trail :: Int}

forward :: Turtle -> Turtle
forward t = t {x = x', y = y', trail = (trail t * 31 + abs x' + 7 * abs y') `rem` 1000003}
  where
    x' = x t + dx t
    y' = y t + dy t

-- A quarter turn, to the left for 1 and to the right for -1.
turn :: Int -> Turtle -> Turtle
turn side t = t {dx = -side * dy t, dy = side * dx t}

hilbert :: Int -> Int -> Turtle -> Turtle
hilbert 0 _ t = t
hilbert order side t = turn side (hilbert (order - 1) (-side) (forward (turn (-side) third)))
  where
    first = hilbert (order - 1) (-side) (turn side t)
    second = hilbert (order - 1) side (turn (-side) (forward first))
    third = hilbert (order - 1) side (forward second)

dragon :: Int -> Int -> Turtle -> Turtle
dragon 0 _ t = forward t
dragon order side t = dragon (order - 1) (-1) (turn side (dragon (order - 1) 1 t))

-- The square form of Koch's curve, in which each stroke becomes five.
koch :: Int -> Turtle -> Turtle
koch 0 t = forward t
koch order t = koch k (turn 1 (koch k (turn (-1) (koch k (turn (-1) (koch k (turn 1 (koch k t))))))))
  where k = order - 1

figure :: Turtle -> Int -> Turtle
figure t i = case i `rem` 3 of
  0 -> hilbert (5 + i `rem` 2) side t
  1 -> dragon (9 + i `rem` 4) side t
  _ -> koch (4 + i `rem` 2) (turn side t)
  where side = if even i then 1 else -1

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let t = foldl' figure Turtle {x = 0, y = 0, dx = 1, dy = 0, trail = 0} [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [x t, y t, trail t]) ++ ")")
