-- Runs scripts for a wall-following robot, written in a free monad, in random mazes.
-- Every other script first goes through an interpreter that swaps left and right.
{-# LANGUAGE BangPatterns #-}

import Control.Monad (ap, liftM, when)
import Data.List (foldl')
import System.Environment (getArgs)

data Side = Port | Starboard

data Script a
  = Finished a
  | Look (Bool -> Script a)
  | Advance (Script a)
  | Turn !Side (Script a)
  | Dig (Int -> Script a)

instance Functor Script where fmap = liftM

instance Applicative Script where
  pure = Finished
  (<*>) = ap

instance Monad Script where
  Finished x >>= f = f x
  Look k >>= f = Look (\open -> k open >>= f)
  Advance rest >>= f = Advance (rest >>= f)
  Turn side rest >>= f = Turn side (rest >>= f)
  Dig k >>= f = Dig (\coins -> k coins >>= f)

look :: Script Bool
look = Look Finished

advance :: Script ()
advance = Advance (Finished ())

turn :: Side -> Script ()
turn side = Turn side (Finished ())

dig :: Script Int
dig = Dig Finished

-- Turns until the way is open, and says whether it ever was.
findOpening :: Int -> Script Bool
findOpening 0 = pure False
findOpening tries = do
  open <- look
  if open then pure True else turn Port >> findOpening (tries - 1)

followWall :: Script ()
followWall = do
  turn Starboard
  found <- findOpening 4
  when found advance

times :: Int -> Script () -> Script ()
times 0 _ = pure ()
times n m = m >> times (n - 1) m

prospect :: Int -> Int -> Script Int
prospect 0 !purse = pure purse
prospect stops purse = do
  times 5 followWall
  coins <- dig
  prospect (stops - 1) (purse + coins)

mirror :: Script a -> Script a
mirror (Finished x) = Finished x
mirror (Look k) = Look (mirror . k)
mirror (Advance rest) = Advance (mirror rest)
mirror (Turn side rest) = Turn (case side of Port -> Starboard; Starboard -> Port) (mirror rest)
mirror (Dig k) = Dig (mirror . k)

noise :: Int -> Int -> Int -> Int
noise maze x y = (h * h + x * x) `rem` 1009
  where h = abs (x * 7919 + y * 104729 + maze * 31) `rem` 1000003

-- The script's result, and how far from the start it ends.
perform :: Int -> Int -> Int -> Int -> Int -> Script a -> (a, Int)
perform maze !x !y !dx !dy m = case m of
  Finished result -> (result, abs x + abs y)
  Look k -> perform maze x y dx dy (k (noise maze (x + dx) (y + dy) >= 400))
  Advance rest -> perform maze (x + dx) (y + dy) dx dy rest
  Turn Port rest -> perform maze x y (-dy) dx rest
  Turn Starboard rest -> perform maze x y dy (-dx) rest
  Dig k -> perform maze x y dx dy (k (noise maze x y `rem` 10))

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let step (!coins, !distance) maze =
        let script = prospect (100 + maze `rem` 50) (maze `rem` 7)
            (found, away) = perform maze 0 0 1 0 (if even maze then script else mirror script)
         in (coins + found, distance + away)
      (a, b) = foldl' step (0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
