{-# LANGUAGE MonoLocalBinds #-}
import Control.Monad (forM_, when)
import Data.Array.ST
import Data.Array.Unboxed
import System.Environment (getArgs)

data Item = Item {weight, worth :: !Int}

items :: Int -> [Item]
items count = [Item {weight = 20 + i * 7919 `rem` 181, worth = 10 + i * 104729 `rem` 499} | i <- [1 .. count]]

best :: Int -> [Item] -> UArray Int Int
best capacity offered = runSTUArray $ do
  table <- newArray (0, capacity) 0
  forM_ offered $ \item -> do
    let fill room = when (room >= weight item) $ do
          with <- (+ worth item) <$> readArray table (room - weight item)
          without <- readArray table room
          when (with > without) $ writeArray table room with
          fill (room - 1)
    fill capacity
  return table

main :: IO ()
main = do
  [count] <- map read <$> getArgs
  let capacity = 25 * count
  print (best capacity (items count) ! capacity)
