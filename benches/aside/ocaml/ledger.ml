(* Runs bank transactions in a monad that has settings to read, a state, and failure that rolls the state back. *)
type failure = NoAccount of int | Overdrawn of int | OverLimit of int
type entry = Debit of int * int | Credit of int * int | Refused of failure
type accounts = Tip | Bin of accounts * int * int * accounts

(* The fee for a transfer and the largest amount allowed. *)
type settings = { fee : int; limit : int }

(* The journal has its last entry first. *)
type bank = { accounts : accounts; journal : entry list; seed : int }
type 'a result = Failed of failure | Done of 'a * bank
type 'a action = Action of (settings -> bank -> 'a result) [@@unboxed]

let run (Action f) settings bank = f settings bank
let pure x = Action (fun _ bank -> Done (x, bank))

let ( let* ) m f =
  Action
    (fun settings bank ->
      match run m settings bank with Failed why -> Failed why | Done (x, after) -> run (f x) settings after)

let ask = Action (fun settings bank -> Done (settings, bank))
let local change m = Action (fun settings bank -> run m (change settings) bank)
let get = Action (fun _ bank -> Done (bank, bank))
let put bank = Action (fun _ _ -> Done ((), bank))
let refuse why = Action (fun _ _ -> Failed why)

let recover m handler =
  Action
    (fun settings bank -> match run m settings bank with Failed why -> run (handler why) settings bank | ok -> ok)

let rec for_m xs f = match xs with [] -> pure () | x :: rest -> let* () = f x in for_m rest f

let rec replicate_m n m =
  if n = 0 then pure []
  else
    let* x = m in
    let* xs = replicate_m (n - 1) m in
    pure (x :: xs)

let rec opened low high =
  if low > high then Tip
  else
    let middle = (low + high) / 2 in
    Bin (opened low (middle - 1), middle, 1000, opened (middle + 1) high)

let rec balance_in key = function
  | Tip -> None
  | Bin (left, k, v, right) -> if key < k then balance_in key left else if key > k then balance_in key right else Some v

let rec replace key value = function
  | Tip -> Tip
  | Bin (left, k, v, right) ->
      if key < k then Bin (replace key value left, k, v, right)
      else if key > k then Bin (left, k, v, replace key value right)
      else Bin (left, k, value, right)

(* A random number below 1000. *)
let random =
  let* bank = get in
  let next = bank.seed * 48271 mod 2147483647 in
  let* () = put { bank with seed = next } in
  pure (next mod 1000)

let record entry = let* bank = get in put { bank with journal = entry :: bank.journal }

let balance who =
  let* bank = get in
  match balance_in who bank.accounts with None -> refuse (NoAccount who) | Some funds -> pure funds

let set_balance who amount = let* bank = get in put { bank with accounts = replace who amount bank.accounts }

let withdraw who amount =
  let* funds = balance who in
  let* () = if funds < amount then refuse (Overdrawn who) else pure () in
  let* () = set_balance who (funds - amount) in
  record (Debit (who, amount))

let deposit who amount =
  let* funds = balance who in
  let* () = set_balance who (funds + amount) in
  record (Credit (who, amount))

(* The fees go to account 0. *)
let transfer payer payee amount =
  let* { fee; limit } = ask in
  let* () = if amount > limit then refuse (OverLimit amount) else pure () in
  let* () = withdraw payer (amount + fee) in
  let* () = deposit payee amount in
  if fee > 0 then deposit 0 fee else pure ()

(* Pays everyone without a fee, or nobody. *)
let payroll payer staff wage =
  local (fun settings -> { settings with fee = 0 }) (for_m staff (fun who -> transfer payer who wage))

(* One customer in 32 has no account. *)
let customer = let* r = random in pure (r mod 32)

let transaction =
  let attempt m = recover m (fun why -> record (Refused why)) in
  let* payer = customer in
  let* amount = random in
  if amount mod 5 = 0 then let* staff = replicate_m 4 customer in attempt (payroll payer staff (amount / 4))
  else let* payee = customer in attempt (transfer payer payee amount)

let audit (refused, total) entry =
  let mix x = ((total * 31) + x) mod 1000003 in
  match entry with
  | Debit (who, amount) -> (refused, mix (who + amount))
  | Credit (who, amount) -> (refused, mix (who * amount))
  | Refused (NoAccount who) -> (refused + 1, mix who)
  | Refused (Overdrawn who) -> (refused + 1, mix (who + 100))
  | Refused (OverLimit amount) -> (refused + 1, mix amount)

let () =
  let days = int_of_string Sys.argv.(1) in
  let day totals seed =
    let bank = { accounts = opened 0 30; journal = []; seed } in
    match run (for_m (List.init 500 succ) (fun _ -> transaction)) { fee = 2; limit = 900 } bank with
    | Done ((), after) -> List.fold_left audit totals after.journal
    | Failed _ -> totals
  in
  let refused, total = List.fold_left day (0, 0) (List.init days succ) in
  Printf.printf "(%d, %d)\n" refused total
