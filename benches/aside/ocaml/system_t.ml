(* Finds the η-long normal forms of terms of Gödel's System T with pairs, by evaluation directed by their types.
   The terms do arithmetic on numbers that are partly unknown, and the answer is a hash of the normal forms. *)
type ty = Nat | Arrow of ty * ty | Product of ty * ty

(* Variables are de Bruijn indices. A recursor has its result type, a base, a step and a number. *)
type term =
  | Var of int | Lam of term | App of term * term | Pair of term * term | Fst of term | Snd of term
  | Zero | Succ of term | Rec of ty * term * term * term

(* An unknown number is a function from the depth of binders to a term. *)
type value = Function of (value -> value) | Both of value * value | Nought | Next of value | Unknown of (int -> term)

let apply f x = match f with Function g -> g x | _ -> failwith "not a function"
let first = function Both (a, _) -> a | _ -> failwith "not a pair"
let second = function Both (_, b) -> b | _ -> failwith "not a pair"

let rec reflect ty neutral =
  match ty with
  | Nat -> Unknown neutral
  | Arrow (a, b) -> Function (fun v -> reflect b (fun depth -> App (neutral depth, reify a depth v)))
  | Product (a, b) -> Both (reflect a (fun depth -> Fst (neutral depth)), reflect b (fun depth -> Snd (neutral depth)))

and reify ty depth v =
  match (ty, v) with
  | Arrow (a, b), _ -> Lam (reify b (depth + 1) (apply v (reflect a (fun inner -> Var (inner - depth - 1)))))
  | Product (a, b), _ -> Pair (reify a depth (first v), reify b depth (second v))
  | Nat, Nought -> Zero
  | Nat, Next n -> Succ (reify Nat depth n)
  | Nat, Unknown neutral -> neutral depth
  | Nat, _ -> failwith "not a number"

let rec recurse ty base step = function
  | Nought -> base
  | Next m -> apply (apply step m) (recurse ty base step m)
  | Unknown neutral ->
      reflect ty (fun depth -> Rec (ty, reify ty depth base, reify (Arrow (Nat, Arrow (ty, ty))) depth step, neutral depth))
  | _ -> failwith "not a number"

let rec eval env = function
  | Var i -> List.nth env i
  | Lam body -> Function (fun v -> eval (v :: env) body)
  | App (f, x) -> apply (eval env f) (eval env x)
  | Pair (a, b) -> Both (eval env a, eval env b)
  | Fst p -> first (eval env p)
  | Snd p -> second (eval env p)
  | Zero -> Nought
  | Succ n -> Next (eval env n)
  | Rec (ty, base, step, n) -> recurse ty (eval env base) (eval env step) (eval env n)

let mix h k = ((h * 31) + k) mod 1_000_003

let rec hash h = function
  | Var i -> mix h (9 + i)
  | Lam body -> hash (mix h 1) body
  | App (f, x) -> hash (hash (mix h 2) f) x
  | Pair (a, b) -> hash (hash (mix h 3) a) b
  | Fst p -> hash (mix h 4) p
  | Snd p -> hash (mix h 5) p
  | Zero -> mix h 6
  | Succ n -> hash (mix h 7) n
  | Rec (_, base, step, n) -> hash (hash (hash (mix h 8) base) step) n

let rec shift k term = if k = 0 then term else Succ (shift (k - 1) term)
let call f a b = App (App (f, a), b)
let unary = Arrow (Nat, Nat)
let plus = Lam (Lam (Rec (Nat, Var 0, Lam (Lam (Succ (Var 0))), Var 1)))
let times = Lam (Lam (Rec (Nat, Zero, Lam (Lam (call plus (Var 2) (Var 0))), Var 1)))

(* Takes a pair of neighbours in a Fibonacci sequence so many steps further. *)
let fibonacci =
  Lam (Lam (Rec (Product (Nat, Nat), Var 0, Lam (Lam (Pair (Snd (Var 0), call plus (Fst (Var 0)) (Snd (Var 0))))), Var 1)))

(* Composes a function with itself, and that with itself, so many times. *)
let squarings = Lam (Lam (Rec (unary, Var 0, Lam (Lam (Lam (App (Var 1, App (Var 1, Var 0))))), Var 1)))

let problem i =
  match i mod 4 with
  | 0 -> (unary, Lam (call times (shift (10 + (i mod 13)) (Var 0)) (shift (5 + (i mod 17)) Zero)))
  | 1 -> (Arrow (Nat, Product (Nat, Nat)), Lam (call fibonacci (shift (5 + (i mod 7)) Zero) (Pair (Var 0, shift 1 Zero))))
  | 2 -> (Arrow (unary, unary), App (squarings, shift (3 + (i mod 7)) Zero))
  | _ ->
      ( Arrow (unary, unary),
        Lam (call squarings (shift (2 + (i mod 5)) Zero) (Lam (call plus (shift 3 (Var 0)) (App (Var 1, Zero))))) )

let () =
  let step h i = let ty, term = problem i in hash h (reify ty 0 (eval [] term)) in
  Printf.printf "%d\n" (List.fold_left step 0 (List.init (int_of_string Sys.argv.(1)) succ))
