(* Compiles a small functional language to closures, with each variable turned into a position beforehand, and
   runs programs that count Collatz steps and map and fold over lists. It gives the sum of each one's results. *)
type op = Plus | Minus | Times | Less

type expr =
  | Lit of int
  | Var of string
  | Prim of op * expr * expr
  | Half of expr
  | If of expr * expr * expr
  | Lam of string * expr
  | App of expr * expr
  | Let_rec of string * string * expr * expr
  | Nil
  | Cons of expr * expr
  | Match of expr * expr * string * string * expr

type value = Number of int | Function of (value -> value) | Empty | Pair of value * value

let number = function Number n -> n | _ -> failwith "not a number"
let apply func argument = match func with Function f -> f argument | _ -> failwith "not a function"

let operation = function
  | Plus -> ( + )
  | Minus -> ( - )
  | Times -> ( * )
  | Less -> fun a b -> if a < b then 1 else 0

let rec position name = function
  | [] -> failwith ("unbound variable " ^ name)
  | first :: rest -> if first = name then 0 else 1 + position name rest

let rec fetch index = function
  | [] -> failwith "the environment is too short"
  | value :: rest -> if index = 0 then value else fetch (index - 1) rest

let rec compile scope = function
  | Lit n ->
      let value = Number n in
      fun _ -> value
  | Var name ->
      let index = position name scope in
      fun env -> fetch index env
  | Prim (op, a, b) ->
      let f = operation op and left = compile scope a and right = compile scope b in
      fun env -> Number (f (number (left env)) (number (right env)))
  | Half a ->
      let code = compile scope a in
      fun env -> Number (number (code env) / 2)
  | If (c, a, b) ->
      let test = compile scope c and yes = compile scope a and no = compile scope b in
      fun env -> if number (test env) <> 0 then yes env else no env
  | Lam (name, body) ->
      let code = compile (name :: scope) body in
      fun env -> Function (fun x -> code (x :: env))
  | App (f, a) ->
      let func = compile scope f and argument = compile scope a in
      fun env -> apply (func env) (argument env)
  | Let_rec (name, parameter, body, rest) ->
      let code = compile (parameter :: name :: scope) body and after = compile (name :: scope) rest in
      fun env ->
        let rec self = Function (fun x -> code (x :: self :: env)) in
        after (self :: env)
  | Nil -> fun _ -> Empty
  | Cons (a, b) ->
      let first = compile scope a and rest = compile scope b in
      fun env -> Pair (first env, rest env)
  | Match (list, empty, x, xs, pair) -> (
      let subject = compile scope list and on_empty = compile scope empty in
      let on_pair = compile (x :: xs :: scope) pair in
      fun env -> match subject env with Pair (first, rest) -> on_pair (first :: rest :: env) | _ -> on_empty env)

let call name arguments = List.fold_left (fun f a -> App (f, a)) (Var name) arguments

let collatz =
  let k = Var "k" in
  let is_odd = Prim (Minus, k, Prim (Times, Half k, Lit 2)) in
  let following = If (is_odd, Prim (Plus, Prim (Times, k, Lit 3), Lit 1), Half k) in
  let steps = If (Prim (Less, k, Lit 2), Lit 0, Prim (Plus, Lit 1, call "steps" [ following ])) in
  Let_rec ("steps", "k", steps, call "steps" [ Var "input" ])

let squares =
  let k = Var "k" and f = Var "f" and x = Var "x" and xs = Var "xs" in
  let down = If (k, Cons (k, call "down" [ Prim (Minus, k, Lit 1) ]), Nil) in
  let mapping = Lam ("list", Match (Var "list", Nil, "x", "xs", Cons (App (f, x), call "map" [ f; xs ]))) in
  let folding =
    let again = call "fold" [ f; call "f" [ Var "acc"; x ]; xs ] in
    Lam ("acc", Lam ("list", Match (Var "list", Var "acc", "x", "xs", again)))
  in
  let scaled = call "map" [ Lam ("x", Prim (Times, x, Prim (Plus, x, Var "input"))); call "down" [ Lit 40 ] ] in
  let result = call "fold" [ Lam ("k", Lam ("x", Prim (Plus, k, x))); Lit 0; scaled ] in
  Let_rec ("down", "k", down, Let_rec ("map", "f", mapping, Let_rec ("fold", "f", folding, result)))

let total program n =
  let code = compile [ "input" ] program in
  List.fold_left (fun sum i -> sum + number (code [ Number i ])) 0 (List.init n succ)

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "(%d, %d)\n" (total collatz n) (total squares n)
