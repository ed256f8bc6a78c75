(* Specialises programs of Gödel's System T to their known arguments by type-directed normalisation.
   The results are η-long, and arithmetic on unknown numbers is left in them. *)
type ty = Nat | Arrow of ty * ty | Product of ty * ty

type term =
  | Var of string | Lam of string * term | App of term * term | Pair of term * term | Fst of term | Snd of term
  | Lit of int | Add of term * term | Mul of term * term | Iterate of ty * term * term * term

(* In a normal form, a variable is the depth of its binder. *)
type normal =
  | NVar of int | NLam of normal | NApp of normal * normal | NPair of normal * normal | NFst of normal | NSnd of normal
  | NLit of int | NAdd of normal * normal | NMul of normal * normal | NIterate of normal * normal * normal

(* An unknown number is code that waits to be told its depth. *)
type value = Known of int | Unknown of (int -> normal) | Fun of (value -> value) | Both of value * value

let apply f x = match f with Fun body -> body x | _ -> failwith "not a function"
let first = function Both (x, _) -> x | _ -> failwith "not a pair"
let second = function Both (_, y) -> y | _ -> failwith "not a pair"

let rec reflect ty code =
  match ty with
  | Nat -> Unknown code
  | Arrow (a, b) -> Fun (fun x -> reflect b (fun depth -> NApp (code depth, reify a x depth)))
  | Product (a, b) -> Both (reflect a (fun depth -> NFst (code depth)), reflect b (fun depth -> NSnd (code depth)))

and reify ty value depth =
  match ty with
  | Arrow (a, b) -> NLam (reify b (apply value (reflect a (fun _ -> NVar depth))) (depth + 1))
  | Product (a, b) -> NPair (reify a (first value) depth, reify b (second value) depth)
  | Nat -> ( match value with Known n -> NLit n | Unknown code -> code depth | _ -> failwith "not a number")

let add x y =
  match (x, y) with
  | Known a, Known b -> Known (a + b)
  | Known 0, _ -> y
  | _, Known 0 -> x
  | _ -> Unknown (fun depth -> NAdd (reify Nat x depth, reify Nat y depth))

let mul x y =
  match (x, y) with
  | Known a, Known b -> Known (a * b)
  | Known 1, _ -> y
  | _, Known 1 -> x
  | _ -> Unknown (fun depth -> NMul (reify Nat x depth, reify Nat y depth))

let rec repeatedly n step value = if n = 0 then value else repeatedly (n - 1) step (apply step value)

let loop ty count step start =
  match count with
  | Known n -> repeatedly n step start
  | _ -> reflect ty (fun depth -> NIterate (reify Nat count depth, reify (Arrow (ty, ty)) step depth, reify ty start depth))

let rec value_of name = function
  | [] -> failwith ("unbound: " ^ name)
  | (key, value) :: rest -> if String.equal key name then value else value_of name rest

let rec eval env = function
  | Var name -> value_of name env
  | Lam (name, body) -> Fun (fun x -> eval ((name, x) :: env) body)
  | App (f, x) -> apply (eval env f) (eval env x)
  | Pair (x, y) -> Both (eval env x, eval env y)
  | Fst p -> first (eval env p)
  | Snd p -> second (eval env p)
  | Lit n -> Known n
  | Add (x, y) -> add (eval env x) (eval env y)
  | Mul (x, y) -> mul (eval env x) (eval env y)
  | Iterate (ty, count, step, start) -> loop ty (eval env count) (eval env step) (eval env start)

let normalise (ty, term) = reify ty (eval [] term) 0
let unary = Arrow (Nat, Nat)
let two_nats = Product (Nat, Nat)
let power = Lam ("n", Lam ("x", Iterate (Nat, Var "n", Lam ("r", Mul (Var "x", Var "r")), Lit 1)))

let fibonacci =
  Lam ("n", Iterate (Arrow (two_nats, two_nats), Var "n",
    Lam ("go", Lam ("p", App (Var "go", Pair (Snd (Var "p"), Add (Fst (Var "p"), Snd (Var "p")))))),
    Lam ("p", Var "p")))

(* Adds up a function's values at the first n numbers. *)
let series =
  Lam ("n", Lam ("f", Snd (Iterate (two_nats, Var "n",
    Lam ("s", Pair (Add (Fst (Var "s"), Lit 1), Add (Snd (Var "s"), App (Var "f", Fst (Var "s"))))),
    Pair (Lit 0, Lit 0)))))

let ackermann =
  Lam ("m", Iterate (unary, Var "m",
    Lam ("f", Lam ("n", Iterate (Nat, Var "n", Var "f", App (Var "f", Lit 1)))),
    Lam ("n", Add (Var "n", Lit 1))))

let problems i =
  [ (Arrow (two_nats, two_nats), App (fibonacci, Lit ((i mod 5) + 8)));
    (Arrow (unary, Nat), App (series, Lit ((i mod 50) + 50)));
    (unary, Lam ("x", App (App (series, Lit ((i mod 13) + 15)), Lam ("k", App (App (power, Var "k"), Var "x")))));
    (unary, App (ackermann, Lit ((i mod 3) + 2)));
    (Nat, App (App (ackermann, Lit 2), Lit (i mod 100)));
    (Arrow (Nat, Arrow (unary, Nat)), series) ]

let mix h x = ((h * 31) + x) mod 1000003

let rec digest h = function
  | NVar level -> mix h level
  | NLit n -> mix (h + 1) n
  | NLam body -> digest (h + 2) body
  | NFst p -> digest (h + 3) p
  | NSnd p -> digest (h + 4) p
  | NApp (f, x) -> digest (digest (h + 5) f) x
  | NPair (x, y) -> digest (digest (h + 6) x) y
  | NAdd (x, y) -> digest (digest (h + 7) x) y
  | NMul (x, y) -> digest (digest (h + 8) x) y
  | NIterate (count, step, start) -> digest (digest (digest (h + 9) count) step) start

let () =
  let n = int_of_string Sys.argv.(1) in
  let step h i = List.fold_left digest h (List.map normalise (problems i)) in
  Printf.printf "%d\n" (List.fold_left step 0 (List.init n succ))
