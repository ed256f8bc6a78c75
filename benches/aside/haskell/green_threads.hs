-- Cooperative threads in a continuation monad: a producer deals jobs to workers, and a collector sums up their replies.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Monad (ap, forM_, liftM)
import Data.List (foldl')
import System.Environment (getArgs)

type Resume = () -> Request

-- What a thread asks of the scheduler next.
data Request = Stop | Yield Resume | Fork Resume Resume
  | Send Int Int Resume | Receive Int (Int -> Request) | Report Int Resume

newtype Thread a = Thread {continue :: (a -> Request) -> Request}

instance Functor Thread where fmap = liftM

instance Applicative Thread where
  pure x = Thread (\k -> k x)
  (<*>) = ap

instance Monad Thread where
  m >>= f = Thread (\k -> continue m (\x -> continue (f x) k))

foldM :: (b -> a -> Thread b) -> b -> [a] -> Thread b
foldM _ !acc [] = pure acc
foldM f !acc (x : rest) = f acc x >>= \next -> foldM f next rest

launch :: Thread a -> Resume
launch m _ = continue m (const Stop)

yield :: Thread ()
yield = Thread Yield

fork :: Thread a -> Thread ()
fork m = Thread (Fork (launch m))

send :: Int -> Int -> Thread ()
send channel message = Thread (Send channel message)

receive :: Int -> Thread Int
receive channel = Thread (Receive channel)

report :: Int -> Thread ()
report value = Thread (Report value)

-- A channel holds either messages or the threads that wait for them, oldest first.
data Channel = Messages [Int] | Waiting [Int -> Request]

channelAt :: Int -> [Channel] -> Channel
channelAt i channels = case drop i channels of [] -> Messages []; channel : _ -> channel

store :: Int -> Channel -> [Channel] -> [Channel]
store _ _ [] = []
store i channel (c : rest) = if i == 0 then channel : rest else (c :) $! store (i - 1) channel rest

-- Runs threads from a queue in two halves until none is ready. Gives the number of switches and a digest of the reports.
schedule :: [Resume] -> [Resume] -> [Channel] -> Int -> Int -> (Int, Int)
schedule front back channels !switches !digest = case front of
  [] -> if null back then (switches, digest) else schedule (reverse back) [] channels switches digest
  thread : rest -> serve (thread ()) rest back channels (switches + 1) digest

serve :: Request -> [Resume] -> [Resume] -> [Channel] -> Int -> Int -> (Int, Int)
serve request front back channels !switches !digest = case request of
  Stop -> schedule front back channels switches digest
  Yield k -> schedule front (k : back) channels switches digest
  Fork child k -> serve (k ()) front (child : back) channels switches digest
  Report value k -> serve (k ()) front back channels switches ((digest * 31 + value) `rem` 1000003)
  Send i message k -> case channelAt i channels of
    Waiting (reader : others) ->
      serve (k ()) front ((\_ -> reader message) : back) (store i (Waiting others) channels) switches digest
    Waiting [] -> serve (k ()) front back (store i (Messages [message]) channels) switches digest
    Messages held -> serve (k ()) front back (store i (Messages (held ++ [message])) channels) switches digest
  Receive i k -> case channelAt i channels of
    Messages (message : others) -> serve (k message) front back (store i (Messages others) channels) switches digest
    Messages [] -> schedule front back (store i (Waiting [k]) channels) switches digest
    Waiting readers -> schedule front back (store i (Waiting (readers ++ [k])) channels) switches digest

jobs, replies, permits :: Int
jobs = 0
replies = 1
permits = 2

-- Adds up the digits of a number, giving way after each.
digitSum :: Int -> Thread Int
digitSum 0 = pure 0
digitSum n = do
  yield
  rest <- digitSum (n `quot` 10)
  pure (rest + n `rem` 10)

worker :: Int -> Thread ()
worker name = do
  job <- receive jobs
  answer <- digitSum job
  send replies (answer * name)
  worker name

producer :: Int -> Thread ()
producer seed = forM_ [1 .. 200] (\i -> receive permits >> send jobs (seed * i * i `rem` 100003))

collector :: Thread ()
collector = foldM gather 0 [1 .. 200] >>= report
  where
    gather total i = do
      answer <- receive replies
      send permits i
      pure (total + answer * i)

office :: Int -> Thread ()
office seed = do
  forM_ [1 .. 5] (fork . worker)
  forM_ [1 .. 8] (send permits)
  fork (producer seed)
  collector

main :: IO ()
main = do
  [arg] <- getArgs
  let step (switches, digest) seed = schedule [launch (office seed)] [] (replicate 3 (Messages [])) switches digest
      (switches, digest) = foldl' step (0, 0) [1 .. read arg]
  putStrLn ("(" ++ show switches ++ ", " ++ show digest ++ ")")
