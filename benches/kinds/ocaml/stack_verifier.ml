(* Checks the types on the stack of random structured bytecode, in a monad of state with errors.
   A faulty statement is counted and skipped, and the check goes on from the state before it. *)
type ty = Number | Truth

type instruction =
  | Const of ty | Load of int | Store of int | Add | Less | Not | Drop
  | Branch of instruction list * instruction list

type fault = Underflow | Mismatch | No_local | Unbalanced

(* The types on the stack, and the number of pushes so far. *)
type state = { stack : ty list; pushes : int }
type 'a result = Failed of fault | Done of 'a * state

let pure x state = Done (x, state)
let ( let* ) m f state = match m state with Failed e -> Failed e | Done (x, after) -> f x after
let fail fault _ = Failed fault
let recover m handler state = match m state with Failed e -> handler e state | finished -> finished
let get state = Done (state, state)
let put state _ = Done ((), state)
let rec each f = function [] -> pure () | x :: rest -> let* () = f x in each f rest
let rec fold_m f acc = function [] -> pure acc | x :: rest -> let* acc = f acc x in fold_m f acc rest
let push ty = let* s = get in put { stack = ty :: s.stack; pushes = s.pushes + 1 }

let pop =
  let* s = get in
  match s.stack with [] -> fail Underflow | top :: stack -> let* () = put { s with stack } in pure top

let expect (ty : ty) = let* found = pop in if found = ty then pure () else fail Mismatch

let local slot =
  match List.assq_opt slot [ (0, Number); (1, Truth); (2, Number); (3, Truth) ] with
  | None -> fail No_local
  | Some ty -> pure ty

let rec check = function
  | Const ty -> push ty
  | Load slot -> let* ty = local slot in push ty
  | Store slot -> let* ty = local slot in expect ty
  | Add -> let* () = expect Number in let* () = expect Number in push Number
  | Less -> let* () = expect Number in let* () = expect Number in push Truth
  | Not -> let* () = expect Truth in push Truth
  | Drop -> let* _ = pop in pure ()
  | Branch (yes, no) ->
      let* () = expect Truth in
      let* before = get in
      let* () = each check yes in
      let* first = get in
      let* () = put { first with stack = before.stack } in
      let* () = each check no in
      let* second = get in
      if List.equal ( == ) first.stack second.stack then pure () else fail Unbalanced

let next seed = seed * 48271 mod 2147483647

(* Code that leaves a value of a type, but for an occasional slip, in front of some other code. *)
let rec expression ty depth seed rest =
  let a = next seed and b = next (seed + 1) and c = next (seed + 2) in
  if seed mod 211 = 0 then rest
  else if seed mod 199 = 0 then Load (a mod 6) :: rest
  else if depth = 0 then (if seed mod 2 = 0 then Const ty else Load (if ty = Number then 2 else 1)) :: rest
  else if seed mod 4 = 0 then
    expression Truth (depth - 1) a (Branch (expression ty (depth - 1) b [], expression ty (depth - 1) c []) :: rest)
  else if ty = Truth && seed mod 4 = 1 then expression Truth (depth - 1) a (Not :: rest)
  else expression Number (depth - 1) a (expression Number (depth - 1) b ((if ty = Number then Add else Less) :: rest))

let statement i =
  let seed = next (next i) in
  if i mod 3 = 0 then expression Truth 4 seed [ Store 3 ]
  else expression Number 4 seed [ (if i mod 2 = 0 then Drop else Store 0) ]

let code = function Underflow -> 1 | Mismatch -> 2 | No_local -> 3 | Unbalanced -> 4

let verify statements =
  fold_m
    (fun faults body -> recover (let* () = each check body in pure faults) (fun fault -> pure (faults + code fault)))
    0 statements

let rec take n = function x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []
let rec drop n = function _ :: rest when n > 0 -> drop (n - 1) rest | xs -> xs

(* Each round checks a different stretch of one long listing. *)
let () =
  let listing = List.init 500 (fun i -> statement (i + 1)) in
  let step (faults, pushes) i =
    match verify (take 100 (drop (i * 37 mod 400) listing)) { stack = []; pushes = 0 } with
    | Failed _ -> (faults, pushes)
    | Done (found, s) -> (faults + found, pushes + s.pushes)
  in
  let a, b = List.fold_left step (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" a b
