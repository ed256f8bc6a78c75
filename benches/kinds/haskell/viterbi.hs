-- Decodes random signals with Viterbi's algorithm for a hidden Markov model, whose costs stand for negative
-- logarithms of probabilities. It gives the total cost of the likeliest paths and a hash of their states.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', foldl1')
import System.Environment (getArgs)

-- A path has its cost and its states, the latest first.
data Path = Path Int [Int]

states :: [Int]
states = [0 .. 15]

-- Each row has the costs of entering one state from every state.
transitions :: [[Int]]
transitions = [[3 * abs (to - source) + (7 * source + 11 * to) `rem` 13 | source <- states] | to <- states]

-- Each row has the costs of emitting one symbol in every state.
emissions :: [[Int]]
emissions = [[(state * state + 5 * symbol * (state + 1)) `rem` 37 | state <- states] | symbol <- [0 .. 7]]

cheaper :: Path -> Path -> Path
cheaper p@(Path c _) q@(Path d _) = if d < c then q else p

cheapest :: [Path] -> Path
cheapest = foldl1' cheaper

-- Extends the best path to each state by one symbol.
advance :: [Path] -> Int -> [Path]
advance paths symbol = zipWith enter (zip states transitions) (emissions !! symbol)
  where
    enter (state, costs) emission =
      let Path cost trail = cheapest (zipWith (\(Path c t) step -> Path (c + step) t) paths costs)
       in Path (cost + emission) (state : trail)

decode :: [Int] -> Path
decode = cheapest . foldl' advance [Path 0 [] | _ <- states]

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

signal :: Int -> Int -> [Int]
signal 0 _ = []
signal count seed = let r = next seed in r `quot` 16 `rem` 8 : signal (count - 1) r

tally :: (Int, Int) -> Int -> (Int, Int)
tally (!total, !hash) seed = (total + cost, foldl' (\h state -> (h * 31 + state) `rem` 1000003) hash trail)
  where
    Path cost trail = decode (signal 200 seed)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (total, hash) = foldl' tally (0, 0) [1 .. n]
  putStrLn ("(" ++ show total ++ ", " ++ show hash ++ ")")
