-- Posts batches of transactions to a bank's accounts in the Either monad. A batch with one refusal in it is
-- dropped whole. It gives the number of batches posted, a hash of the refusals and one of the final balances.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Monad (foldM)
import Data.List (foldl', intercalate)
import System.Environment (getArgs)

data Account = Account {balance :: Int, overdraft :: Int, frozen :: Bool}
data Ledger = Empty | Node Ledger Int Account Ledger
data Transaction = Deposit Int Int | Withdraw Int Int | Transfer Int Int Int | Payroll Int [Int] Int
data Refusal = NoAccount Int | Frozen Int | Short Int | BadAmount

ensure :: Bool -> Refusal -> Either Refusal ()
ensure condition refusal = if condition then Right () else Left refusal

-- Changes one account by a function that may refuse.
modify :: Int -> (Account -> Either Refusal Account) -> Ledger -> Either Refusal Ledger
modify number _ Empty = Left (NoAccount number)
modify number change (Node left key account right)
  | number < key = do
      new <- modify number change left
      pure (Node new key account right)
  | number > key = do
      new <- modify number change right
      pure (Node left key account new)
  | otherwise = do
      ensure (not (frozen account)) (Frozen number)
      new <- change account
      pure (Node left key new right)

credit, debit :: Int -> Ledger -> Int -> Either Refusal Ledger
credit amount ledger number = modify number (\account -> Right account {balance = balance account + amount}) ledger
debit amount ledger number = do
  ensure (amount > 0) BadAmount
  modify number pay ledger
  where
    pay account = do
      let left = balance account - amount
      ensure (left + overdraft account >= 0) (Short (-left))
      pure account {balance = left}

post :: Ledger -> Transaction -> Either Refusal Ledger
post ledger (Deposit number amount) = credit amount ledger number
post ledger (Withdraw number amount) = debit amount ledger number
post ledger (Transfer payer payee amount) = do
  paid <- debit amount ledger payer
  credit amount paid payee
post ledger (Payroll payer staff wage) = do
  paid <- debit (wage * length staff) ledger payer
  foldM (credit wage) paid staff

open :: Int -> Int -> Ledger
open low high
  | low > high = Empty
  | otherwise = Node (open low (key - 1)) key account (open (key + 1) high)
  where
    key = (low + high) `quot` 2
    account = Account {balance = 1000, overdraft = key `rem` 4 * 250, frozen = key == 77}

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

transaction :: Int -> Transaction
transaction seed = case a `quot` 128 `rem` 6 of
  0 -> Deposit number amount
  1 -> Withdraw number amount
  2 -> Payroll number [b `quot` 300 `rem` 120 + k | k <- [1 .. 3]] (amount `quot` 2)
  _ -> Transfer number (b `quot` 300 `rem` 128) amount
  where
    a = next seed
    b = next a
    number = a `rem` 128
    amount = b `rem` 300

mix :: Int -> Int -> Int
mix h x = (h * 31 + abs x) `rem` 1000003

code :: Refusal -> Int
code (NoAccount number) = number
code (Frozen number) = number
code (Short amount) = amount
code BadAmount = 1

audit :: Int -> Ledger -> Int
audit h Empty = h
audit h (Node left _ account right) = audit (mix (audit h left) (balance account)) right

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let step (!ledger, !posted, !refusals) i = case foldM post ledger [transaction (next (i * 8 + k)) | k <- [0 .. 7]] of
        Right new -> (new, posted + 1, refusals)
        Left refusal -> (ledger, posted, mix refusals (code refusal))
      (final, a, b) = foldl' step (open 1 127, 0, 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [a, b, audit 0 final]) ++ ")")
