(* Interprets a language with shift and reset in continuation-passing style. One program counts subsets by
   resuming each choice twice, and one keeps a counter in its continuation. It gives the sum of each one's results. *)
type expr =
  | Lit of int
  | Var of int
  | Add of expr * expr
  | Sub of expr * expr
  | If_zero of expr * expr * expr
  | Lam of expr
  | Rec of expr
  | App of expr * expr
  | Shift of expr
  | Reset of expr

type value = Number of int | Function of (value -> (value -> value) -> value)

let number = function Number n -> n | Function _ -> failwith "not a number"
let apply func argument k = match func with Function f -> f argument k | Number _ -> failwith "not a function"

let rec eval expr env k =
  match expr with
  | Lit n -> k (Number n)
  | Var i -> k (List.nth env i)
  | Add (a, b) -> eval a env (fun x -> eval b env (fun y -> k (Number (number x + number y))))
  | Sub (a, b) -> eval a env (fun x -> eval b env (fun y -> k (Number (number x - number y))))
  | If_zero (c, a, b) -> eval c env (fun x -> if number x = 0 then eval a env k else eval b env k)
  | Lam body -> k (Function (fun x after -> eval body (x :: env) after))
  | Rec body ->
      let rec self = Function (fun x after -> eval body (x :: self :: env) after) in
      k self
  | App (f, a) -> eval f env (fun g -> eval a env (fun x -> apply g x k))
  | Shift body -> eval body (Function (fun x after -> after (k x)) :: env) Fun.id
  | Reset body -> k (eval body env Fun.id)

let again = App (Var 1, Sub (Var 0, Lit 1))

let subsets =
  let choose = Shift (Add (App (Var 0, Lit 0), App (Var 0, Var 1))) in
  let total = Rec (If_zero (Var 0, Lit 0, Add (choose, again))) in
  Reset (If_zero (Sub (App (total, Lit 8), Var 0), Lit 1, Lit 0))

let counter =
  let tick = Shift (Lam (App (App (Var 1, Var 0), Add (Var 0, Lit 3)))) in
  let loop = Rec (If_zero (Var 0, Lit 0, Add (tick, again))) in
  App (Reset (App (Lam (Lam (Var 1)), App (loop, Lit 100))), Var 0)

let results program n =
  List.fold_left (fun sum i -> sum + number (eval program [ Number (i mod 37) ] Fun.id)) 0 (List.init n succ)

let run n = (results subsets n, results counter n)

let () =
  let a, b = run (int_of_string Sys.argv.(1)) in
  Printf.printf "(%d, %d)\n" a b
