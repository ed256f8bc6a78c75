-- Simulates the lifts of an office block tick by tick, giving each new passenger to the lift that is best placed.
-- It gives the number of journeys, the time that they took, and the floors that the lifts travelled.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', partition)
import System.Environment (getArgs)

data Passenger = Passenger {origin, destination, called :: Int}

-- The doors field holds the ticks until they close.
data Lift = Lift {number, level, direction, doors :: Int, riders, callers :: [Passenger], record :: Log}

-- A log has the journeys, their total time and the floors travelled.
data Log = Log Int Int Int

capacity :: Int
capacity = 8

cost :: Passenger -> Lift -> Int
cost passenger lift =
  abs gap + doors lift + 2 * (length (riders lift) + length (callers lift)) + (if gap * direction lift < 0 then 10 else 0)
  where gap = origin passenger - level lift

assign :: Passenger -> [Lift] -> [Lift]
assign passenger lifts = map call lifts
  where
    better (!best, !least) lift = let c = cost passenger lift in if c < least then (number lift, c) else (best, least)
    (chosen, _) = foldl' better (0, 1000000) lifts
    call lift = if number lift == chosen then lift {callers = callers lift ++ [passenger]} else lift

tick :: Int -> Lift -> Lift
tick now lift@Lift {level = at, record = Log journeys time travelled}
  | doors lift > 0 = lift {doors = doors lift - 1}
  | not (null leaving && null boarding) =
      lift { doors = 2, riders = staying ++ boarding, callers = left ++ elsewhere,
             record = Log (journeys + length leaving) (time + sum [now - called p | p <- leaving]) travelled }
  | otherwise = lift {level = at + heading, direction = heading, record = Log journeys time (travelled + abs heading)}
  where
    (leaving, staying) = partition (\p -> destination p == at) (riders lift)
    (here, elsewhere) = partition (\p -> origin p == at) (callers lift)
    (boarding, left) = splitAt (capacity - length staying) here
    stops = map destination (riders lift) ++ map origin elsewhere
    heading = case stops of
      [] -> 0
      first : _ -> if any (\stop -> (stop - at) * direction lift > 0) stops then direction lift else signum (first - at)

-- A third of the passengers come from the lobby, and a third go to it.
arrival :: Int -> Int -> Maybe Passenger
arrival now seed
  | seed `rem` 100 >= 45 = Nothing
  | seed `rem` 3 == 0 = Just (Passenger 0 a now)
  | seed `rem` 3 == 1 || a == b = Just (Passenger a 0 now)
  | otherwise = Just (Passenger a b now)
  where
    a = 1 + seed `quot` 100 `rem` 24
    b = 1 + seed `quot` 2400 `rem` 24

strictMap :: (a -> b) -> [a] -> [b]
strictMap _ [] = []
strictMap f (x : xs) = let !y = f x; !ys = strictMap f xs in y : ys

simulate :: Int -> Int -> Int -> [Lift] -> [Lift]
simulate ticks !now !seed !lifts
  | now == ticks = lifts
  | otherwise = simulate ticks (now + 1) (seed * 48271 `rem` 2147483647) (strictMap (tick now) assigned)
  where assigned = maybe lifts (`assign` lifts) (arrival now seed)

main :: IO ()
main = do
  [ticks] <- map read <$> getArgs
  let start = [Lift k (4 * k) 0 0 [] [] (Log 0 0 0) | k <- [0 .. 5]]
      add (j, t, f) Lift {record = Log journeys time travelled} = (j + journeys, t + time, f + travelled)
      (a, b, c) = foldl' add (0, 0, 0) (simulate ticks 0 2024 start)
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ", " ++ show c ++ ")")
