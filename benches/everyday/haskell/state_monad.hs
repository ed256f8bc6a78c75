import System.Environment (getArgs)

data Tree = Leaf !Int | Fork !Tree !Tree

type State a = Int -> (a, Int)

unit :: a -> State a
unit x s = x `seq` s `seq` (x, s)

bind :: State a -> (a -> State b) -> State b
bind m k s = case m s of (x, t) -> k x t

tick :: State Int
tick s = let t = s + 1 in t `seq` (s, t)

label :: Tree -> State Tree
label (Leaf n) = bind tick (\k -> unit (Leaf (n + k)))
label (Fork a b) = bind (label a) (\x -> bind (label b) (\y -> unit (Fork x y)))

build :: Int -> Tree
build depth = if depth == 0 then Leaf 1 else Fork (build (depth - 1)) (build (depth - 1))

total :: Tree -> Int
total (Leaf n) = n
total (Fork a b) = total a + total b

run :: Int -> Int
run n = let tree = build 12 in sum (map (total . fst . label tree) [1 .. n])

main :: IO ()
main = do
  [arg] <- getArgs
  print (run (read arg))
