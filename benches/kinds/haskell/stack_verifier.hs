-- Checks the types on the stack of random structured bytecode, in a monad of state with errors.
-- A faulty statement is counted and skipped, and the check goes on from the state before it.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Monad (ap, foldM, liftM, unless, void)
import Data.List (foldl')
import System.Environment (getArgs)

data Type = Number | Truth deriving (Eq)
data Instruction = Const Type | Load Int | Store Int | Add | Less | Not | Drop | Branch [Instruction] [Instruction]
data Fault = Underflow | Mismatch | NoLocal | Unbalanced

-- The types on the stack, and the number of pushes so far.
data State = State [Type] Int
data Result a = Failed Fault | Done a State
newtype Check a = Check {run :: State -> Result a}

instance Functor Check where fmap = liftM

instance Applicative Check where
  pure x = Check (Done x)
  (<*>) = ap

instance Monad Check where
  m >>= f = Check $ \state -> case run m state of
    Failed e -> Failed e
    Done x after -> run (f x) after

failWith :: Fault -> Check a
failWith fault = Check (\_ -> Failed fault)

recover :: Check a -> (Fault -> Check a) -> Check a
recover m handler = Check $ \state -> case run m state of
  Failed e -> run (handler e) state
  done -> done

get :: Check State
get = Check (\state -> Done state state)

put :: State -> Check ()
put state = Check (\_ -> Done () state)

push :: Type -> Check ()
push t = get >>= \(State stack pushes) -> put (State (t : stack) (pushes + 1))

pop :: Check Type
pop = do
  State stack pushes <- get
  case stack of
    [] -> failWith Underflow
    top : rest -> put (State rest pushes) >> pure top

expect :: Type -> Check ()
expect t = pop >>= \found -> unless (found == t) (failWith Mismatch)

local :: Int -> Check Type
local slot = maybe (failWith NoLocal) pure (lookup slot [(0, Number), (1, Truth), (2, Number), (3, Truth)])

check :: Instruction -> Check ()
check (Const t) = push t
check (Load slot) = local slot >>= push
check (Store slot) = local slot >>= expect
check Add = expect Number >> expect Number >> push Number
check Less = expect Number >> expect Number >> push Truth
check Not = expect Truth >> push Truth
check Drop = void pop
check (Branch yes no) = do
  expect Truth
  State before _ <- get
  mapM_ check yes
  State first pushes <- get
  put (State before pushes)
  mapM_ check no
  State second _ <- get
  unless (first == second) (failWith Unbalanced)

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- Code that leaves a value of a type, but for an occasional slip, in front of some other code.
expression :: Type -> Int -> Int -> [Instruction] -> [Instruction]
expression t depth seed rest
  | seed `rem` 211 == 0 = rest
  | seed `rem` 199 == 0 = Load (a `rem` 6) : rest
  | depth == 0 = (if even seed then Const t else Load (if t == Number then 2 else 1)) : rest
  | seed `rem` 4 == 0 =
      expression Truth (depth - 1) a (Branch (expression t (depth - 1) b []) (expression t (depth - 1) c []) : rest)
  | t == Truth && seed `rem` 4 == 1 = expression Truth (depth - 1) a (Not : rest)
  | otherwise = expression Number (depth - 1) a (expression Number (depth - 1) b ((if t == Number then Add else Less) : rest))
  where
    a = next seed
    b = next (seed + 1)
    c = next (seed + 2)

statement :: Int -> [Instruction]
statement i
  | i `rem` 3 == 0 = expression Truth 4 seed [Store 3]
  | otherwise = expression Number 4 seed [if even i then Drop else Store 0]
  where seed = next (next i)

code :: Fault -> Int
code fault = case fault of Underflow -> 1; Mismatch -> 2; NoLocal -> 3; Unbalanced -> 4

verify :: [[Instruction]] -> Check Int
verify = foldM (\ !faults body -> recover (mapM_ check body >> pure faults) (\fault -> pure (faults + code fault))) 0

-- Each round checks a different stretch of one long listing.
main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let listing = map statement [1 .. 500]
      step (!faults, !pushes) i = case run (verify (take 100 (drop (i * 37 `rem` 400) listing))) (State [] 0) of
        Failed _ -> (faults, pushes)
        Done found (State _ count) -> (faults + found, pushes + count)
      (a, b) = foldl' step (0, 0) [1 .. n]
  putStrLn ("(" ++ show a ++ ", " ++ show b ++ ")")
