-- Keeps a mirror of a package index up to date: sorts each day's releases, finds what changed since the day before,
-- and picks the newest version of each package. Releases are ordered by the derived comparison.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', groupBy, sort)
import System.Environment (getArgs)

data Stage = Alpha Int | Candidate String Int | Final Int deriving (Eq, Ord)
data Version = Version [Int] Stage deriving (Eq, Ord)

-- The owner, the name, the version and the platform, if it is for only one.
data Release = Release String String Version (Maybe String) deriving (Eq, Ord)

data Change = Added Release | Removed Release

package :: Release -> (String, String)
package (Release owner name _ _) = (owner, name)

version :: Release -> Version
version (Release _ _ v _) = v

distinct :: Eq a => [a] -> [a]
distinct (x : rest@(y : _)) = if x == y then distinct rest else x : distinct rest
distinct xs = xs

-- What turns one ascending list into another.
changes :: [Release] -> [Release] -> [Change]
changes [] new = map Added new
changes old [] = map Removed old
changes old@(x : xt) new@(y : yt) = case compare x y of
  EQ -> changes xt yt
  LT -> Removed x : changes xt new
  GT -> Added y : changes old yt

newest :: [Release] -> [Version]
newest = map (maximum . map version) . groupBy (\a b -> package a == package b)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

pick :: Int -> [a] -> a
pick r options = options !! (r `rem` 4)

release :: Int -> Release
release number = Release owner name (Version numbers stage) platform
  where
    a = next (next (number * number `rem` 1000003 + 1))
    b = next a
    owner = "org.example." ++ pick a ["core", "contrib", "community", "compat"]
    name = pick (a `quot` 4) ["http", "html", "text", "test"] ++ pick (a `quot` 16) ["", "-client", "-client-tls", "-utils"]
    numbers = take (2 + b `rem` 2) [b `quot` 2 `rem` 3, b `quot` 6 `rem` 4, b `quot` 24 `rem` 3]
    label = pick (a `quot` 64) ["rc", "pre", "preview", "beta"]
    stage = pick (b `quot` 72) [Final 0, Final (b `rem` 3), Alpha (b `rem` 5), Candidate label 1]
    platform = pick (b `quot` 288) [Nothing, Nothing, Just "linux-x86_64", Just "linux-aarch64"]

-- Each day a hundred releases are withdrawn and a hundred are published.
snapshot :: Int -> [Release]
snapshot day = distinct (sort (map release [day * 100 .. day * 100 + 1999]))

mix :: Int -> Int -> Int
mix h x = (h * 31 + x) `rem` 1000003

mixVersion :: Int -> Version -> Int
mixVersion h (Version numbers stage) =
  mix (foldl' mix h numbers) (case stage of Alpha n -> n; Candidate _ n -> 10 + n; Final n -> 20 + n)

mixChange :: Int -> Change -> Int
mixChange h (Added r) = mixVersion (h + 1) (version r)
mixChange h (Removed r) = mixVersion (h + 2) (version r)

main :: IO ()
main = do
  [arg] <- getArgs
  let step (mirror, !count, !digest) day =
        let index = snapshot day
            news = changes mirror index
         in (index, count + length news, foldl' mixVersion (foldl' mixChange digest news) (newest index))
      (_, count, digest) = foldl' step ([], 0, 0) [1 .. read arg]
  putStrLn ("(" ++ show count ++ ", " ++ show digest ++ ")")
