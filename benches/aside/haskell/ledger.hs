-- Runs bank transactions in a monad that has settings to read, a state, and failure that rolls the state back.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Monad (ap, forM_, liftM, replicateM, when)
import Data.List (foldl')
import System.Environment (getArgs)

data Failure = NoAccount Int | Overdrawn Int | OverLimit Int
data Entry = Debit Int Int | Credit Int Int | Refused Failure
data Accounts = Tip | Bin Accounts Int Int Accounts

-- The fee for a transfer and the largest amount allowed.
data Settings = Settings Int Int

-- The balances, the journal with its last entry first, and a random seed.
data Bank = Bank Accounts [Entry] Int

data Result a = Failed Failure | Done a Bank
newtype Action a = Action {run :: Settings -> Bank -> Result a}

instance Functor Action where fmap = liftM

instance Applicative Action where
  pure x = Action (\_ bank -> Done x bank)
  (<*>) = ap

instance Monad Action where
  m >>= f = Action $ \settings bank -> case run m settings bank of
    Failed why -> Failed why
    Done x after -> run (f x) settings after

ask :: Action Settings
ask = Action Done

local :: (Settings -> Settings) -> Action a -> Action a
local change m = Action (\settings bank -> run m (change settings) bank)

get :: Action Bank
get = Action (\_ bank -> Done bank bank)

put :: Bank -> Action ()
put bank = Action (\_ _ -> Done () bank)

refuse :: Failure -> Action a
refuse why = Action (\_ _ -> Failed why)

recover :: Action a -> (Failure -> Action a) -> Action a
recover m handler = Action $ \settings bank -> case run m settings bank of
  Failed why -> run (handler why) settings bank
  done -> done

opened :: Int -> Int -> Accounts
opened low high
  | low > high = Tip
  | otherwise = let middle = (low + high) `quot` 2 in Bin (opened low (middle - 1)) middle 1000 (opened (middle + 1) high)

balanceIn :: Int -> Accounts -> Maybe Int
balanceIn _ Tip = Nothing
balanceIn key (Bin left k v right)
  | key < k = balanceIn key left
  | key > k = balanceIn key right
  | otherwise = Just v

replace :: Int -> Int -> Accounts -> Accounts
replace _ _ Tip = Tip
replace key value (Bin left k v right)
  | key < k = Bin (replace key value left) k v right
  | key > k = Bin left k v (replace key value right)
  | otherwise = Bin left k value right

-- A random number below 1000.
random :: Action Int
random = do
  Bank accounts journal seed <- get
  let next = seed * 48271 `rem` 2147483647
  put (Bank accounts journal next)
  pure (next `rem` 1000)

record :: Entry -> Action ()
record entry = get >>= \(Bank accounts journal seed) -> put (Bank accounts (entry : journal) seed)

balance :: Int -> Action Int
balance who = get >>= \(Bank accounts _ _) -> maybe (refuse (NoAccount who)) pure (balanceIn who accounts)

setBalance :: Int -> Int -> Action ()
setBalance who amount = get >>= \(Bank accounts journal seed) -> put (Bank (replace who amount accounts) journal seed)

withdraw, deposit :: Int -> Int -> Action ()
withdraw who amount = do
  funds <- balance who
  when (funds < amount) (refuse (Overdrawn who))
  setBalance who (funds - amount)
  record (Debit who amount)
deposit who amount = do
  funds <- balance who
  setBalance who (funds + amount)
  record (Credit who amount)

-- The fees go to account 0.
transfer :: Int -> Int -> Int -> Action ()
transfer payer payee amount = do
  Settings fee limit <- ask
  when (amount > limit) (refuse (OverLimit amount))
  withdraw payer (amount + fee)
  deposit payee amount
  when (fee > 0) (deposit 0 fee)

-- Pays everyone without a fee, or nobody.
payroll :: Int -> [Int] -> Int -> Action ()
payroll payer staff wage =
  local (\(Settings _ limit) -> Settings 0 limit) (forM_ staff (\who -> transfer payer who wage))

-- One customer in 32 has no account.
customer :: Action Int
customer = (`rem` 32) <$> random

transaction :: Action ()
transaction = do
  let attempt m = recover m (record . Refused)
  payer <- customer
  amount <- random
  if amount `rem` 5 == 0
    then replicateM 4 customer >>= \staff -> attempt (payroll payer staff (amount `quot` 4))
    else customer >>= \payee -> attempt (transfer payer payee amount)

audit :: (Int, Int) -> Entry -> (Int, Int)
audit (!refused, !total) entry = case entry of
  Debit who amount -> (refused, mix (who + amount))
  Credit who amount -> (refused, mix (who * amount))
  Refused (NoAccount who) -> (refused + 1, mix who)
  Refused (Overdrawn who) -> (refused + 1, mix (who + 100))
  Refused (OverLimit amount) -> (refused + 1, mix amount)
  where
    mix x = (total * 31 + x) `rem` 1000003

main :: IO ()
main = do
  [arg] <- getArgs
  let day totals seed =
        case run (forM_ [1 .. 500 :: Int] (const transaction)) (Settings 2 900) (Bank (opened 0 30) [] seed) of
          Done _ (Bank _ journal _) -> foldl' audit totals journal
          Failed _ -> totals
      (refused, total) = foldl' day (0, 0) [1 .. read arg]
  putStrLn ("(" ++ show refused ++ ", " ++ show total ++ ")")
