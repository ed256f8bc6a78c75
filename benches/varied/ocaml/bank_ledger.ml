(* Posts batches of transactions to a bank's accounts in the Either monad. A batch with one refusal in it is
   dropped whole. It gives the number of batches posted, a hash of the refusals and one of the final balances. *)
type account = { balance : int; overdraft : int; frozen : bool }
type ledger = Empty | Node of ledger * int * account * ledger

type transaction =
  | Deposit of int * int
  | Withdraw of int * int
  | Transfer of int * int * int
  | Payroll of int * int list * int

type refusal = No_account of int | Frozen of int | Short of int | Bad_amount

let ( let* ) = Result.bind
let ensure condition refusal = if condition then Ok () else Error refusal
let rec fold_m f acc = function [] -> Ok acc | x :: rest -> let* acc = f acc x in fold_m f acc rest

(* Changes one account by a function that may refuse. *)
let rec modify number change = function
  | Empty -> Error (No_account number)
  | Node (left, key, account, right) ->
      if number < key then
        let* left = modify number change left in
        Ok (Node (left, key, account, right))
      else if number > key then
        let* right = modify number change right in
        Ok (Node (left, key, account, right))
      else
        let* () = ensure (not account.frozen) (Frozen number) in
        let* account = change account in
        Ok (Node (left, key, account, right))

let credit amount ledger number =
  modify number (fun account -> Ok { account with balance = account.balance + amount }) ledger

let debit amount ledger number =
  let pay account =
    let left = account.balance - amount in
    let* () = ensure (left + account.overdraft >= 0) (Short (-left)) in
    Ok { account with balance = left }
  in
  let* () = ensure (amount > 0) Bad_amount in
  modify number pay ledger

let post ledger = function
  | Deposit (number, amount) -> credit amount ledger number
  | Withdraw (number, amount) -> debit amount ledger number
  | Transfer (payer, payee, amount) ->
      let* paid = debit amount ledger payer in
      credit amount paid payee
  | Payroll (payer, staff, wage) ->
      let* paid = debit (wage * List.length staff) ledger payer in
      fold_m (credit wage) paid staff

let rec open_accounts low high =
  if low > high then Empty
  else
    let key = (low + high) / 2 in
    let account = { balance = 1000; overdraft = key mod 4 * 250; frozen = key = 77 } in
    Node (open_accounts low (key - 1), key, account, open_accounts (key + 1) high)

let next seed = seed * 48271 mod 2147483647

let transaction seed =
  let a = next seed in
  let b = next a in
  let number = a mod 128 and amount = b mod 300 in
  match a / 128 mod 6 with
  | 0 -> Deposit (number, amount)
  | 1 -> Withdraw (number, amount)
  | 2 -> Payroll (number, List.init 3 (fun k -> (b / 300 mod 120) + k + 1), amount / 2)
  | _ -> Transfer (number, b / 300 mod 128, amount)

let mix h x = ((h * 31) + abs x) mod 1000003
let code = function No_account number | Frozen number -> number | Short amount -> amount | Bad_amount -> 1

let rec audit h = function
  | Empty -> h
  | Node (left, _, account, right) -> audit (mix (audit h left) account.balance) right

let () =
  let step (ledger, posted, refusals) i =
    match fold_m post ledger (List.init 8 (fun k -> transaction (next ((i * 8) + k)))) with
    | Ok ledger -> (ledger, posted + 1, refusals)
    | Error refusal -> (ledger, posted, mix refusals (code refusal))
  in
  let batches = List.init (int_of_string Sys.argv.(1)) succ in
  let ledger, posted, refusals = List.fold_left step (open_accounts 1 127, 0, 0) batches in
  Printf.printf "(%d, %d, %d)\n" posted refusals (audit 0 ledger)
