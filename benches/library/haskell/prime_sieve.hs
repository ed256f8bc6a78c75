{-# LANGUAGE MonoLocalBinds #-}
import Control.Monad (when)
import Data.Array.ST
import Data.Array.Unboxed
import System.Environment (getArgs)

sieve :: Int -> UArray Int Bool
sieve limit = runSTUArray $ do
  flags <- newArray (0, limit) True
  let strike multiple step = when (multiple <= limit) $ writeArray flags multiple False >> strike (multiple + step) step
      go p = when (p * p <= limit) $ do
        isPrime <- readArray flags p
        when isPrime $ strike (p * p) p
        go (p + 1)
  go 2
  return flags

primesUpTo :: Int -> Int
primesUpTo limit = let flags = sieve limit in length [n | n <- [2 .. limit], flags ! n]

main :: IO ()
main = do
  [limit] <- map read <$> getArgs
  print (sum [primesUpTo (limit - k) | k <- [0 .. 99]])
