-- Merges the endless timetables of some bus routes and their passengers into one stream of events at a
-- stop. It gives the passengers carried, the total wait and the longest queue, after so many events.
{-# LANGUAGE BangPatterns, StrictData #-}

import System.Environment (getArgs)

data Happening = Passenger Int | Bus Int Int

-- An event has a time and what happens then.
data Event = Event Int Happening

time :: Event -> Int
time (Event t _) = t

merge :: [Event] -> [Event] -> [Event]
merge xs@(x : xt) ys@(y : yt) = if time x <= time y then x : merge xt ys else y : merge xs yt

-- The streams are merged as a balanced tree.
mergeAll :: [[Event]] -> [Event]
mergeAll [] = error "no streams"
mergeAll [whole] = whole
mergeAll streams = mergeAll (pairs streams)
  where
    pairs (a : b : rest) = merge a b : pairs rest
    pairs ss = ss

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- The buses of a route keep to a period, but each may be a little late.
buses :: Int -> [Event]
buses route = zipWith bus [1 ..] (iterate next (route + 1))
  where
    period = 300 + route * 20
    bus trip seed = Event (trip * period + seed `rem` 128) (Bus route (8 + seed `quot` 128 `rem` 16))

-- The passengers for a route come at random intervals.
passengers :: Int -> [Event]
passengers route = after 0 (route + 100)
  where
    after t seed =
      let r = next seed
          arrival = t + 1 + r `rem` 80
          !event = Event arrival (Passenger route)
       in event : after arrival r

routes :: [Int]
routes = [0 .. 11]

-- A queue has its length and the sum of its arrival times. Those who find no seat on the next bus walk.
data Queue = Queue Int Int

-- The stop has the queue for each route, the passengers carried, the total wait and the longest queue.
data Stop = Stop [Queue] Int Int Int

replace :: Int -> a -> [a] -> [a]
replace _ _ [] = []
replace 0 !x (_ : rest) = x : rest
replace index x (y : rest) = (y :) $! replace (index - 1) x rest

happen :: Stop -> Event -> Stop
happen (Stop queues carried waited longest) (Event t happening) = case happening of
  Passenger route ->
    let !(Queue count since) = queues !! route
     in Stop (replace route (Queue (count + 1) (since + t)) queues) carried waited (max longest (count + 1))
  Bus route seats ->
    let !(Queue count since) = queues !! route
     in Stop (replace route (Queue 0 0) queues) (carried + min count seats) (waited + count * t - since) longest

simulate :: Int -> Stop -> [Event] -> Stop
simulate count !stop (event : later) = if count == 0 then stop else simulate (count - 1) (happen stop event) later

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let events = mergeAll (map buses routes ++ map passengers routes)
      Stop _ carried waited longest = simulate n (Stop (map (const (Queue 0 0)) routes) 0 0 0) events
  putStrLn ("(" ++ show carried ++ ", " ++ show waited ++ ", " ++ show longest ++ ")")
