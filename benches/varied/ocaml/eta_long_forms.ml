(* Normalises open terms of System T by evaluation, with reflection and reification directed by types, so that the
   normal forms are eta-long. The terms are polynomials and iterations, which get stuck on their variables. It
   gives a hash of the normal forms. *)
type ty = Nat | Arrow of ty * ty
type term = Var of int | Lam of term | App of term * term | Zero | Succ of term | Iter of ty * term * term * term

type value = Fun of (value -> value) | Z | S of value | Stuck of neutral
and neutral = Level of int | Applied of neutral * ty * value | Iterated of ty * value * value * neutral

let rec reflect ty neutral =
  match ty with Nat -> Stuck neutral | Arrow (a, b) -> Fun (fun v -> reflect b (Applied (neutral, a, v)))

let apply f v = match f with Fun g -> g v | _ -> failwith "not a function"

let rec iter ty base step = function
  | Z -> base
  | S m -> apply step (iter ty base step m)
  | Stuck neutral -> reflect ty (Iterated (ty, base, step, neutral))
  | Fun _ -> failwith "not a number"

let rec eval env = function
  | Var i -> List.nth env i
  | Lam body -> Fun (fun v -> eval (v :: env) body)
  | App (f, a) -> apply (eval env f) (eval env a)
  | Zero -> Z
  | Succ n -> S (eval env n)
  | Iter (ty, base, step, n) -> iter ty (eval env base) (eval env step) (eval env n)

let rec reify depth ty value =
  match (ty, value) with
  | Arrow (a, b), _ -> Lam (reify (depth + 1) b (apply value (reflect a (Level depth))))
  | _, Z -> Zero
  | _, S n -> Succ (reify depth Nat n)
  | _, Stuck neutral -> quote depth neutral
  | _ -> failwith "ill-typed"

and quote depth = function
  | Level l -> Var (depth - l - 1)
  | Applied (f, a, v) -> App (quote depth f, reify depth a v)
  | Iterated (t, base, step, n) -> Iter (t, reify depth t base, reify depth (Arrow (t, t)) step, quote depth n)

let rec numeral n = if n = 0 then Zero else Succ (numeral (n - 1))
let call f a b = App (App (f, a), b)
let endo = Arrow (Nat, Nat)
let plus = Lam (Lam (Iter (Nat, Var 0, Lam (Succ (Var 0)), Var 1)))
let times = Lam (Lam (Iter (Nat, Zero, App (plus, Var 0), Var 1)))

(* Composes a function with itself 2 to the n times. *)
let doubling = Lam (Lam (Iter (endo, Var 0, Lam (Lam (App (Var 1, App (Var 1, Var 0)))), Var 1)))

(* A term with the parameters f and x. *)
let sample i =
  let x = Var 0 and f = Var 1 in
  let polynomial = call times (call plus (numeral (i mod 7)) x) (call plus (numeral (i mod 11)) (App (f, x))) in
  let repeated = App (call doubling (call plus (numeral (i mod 5)) (if i mod 3 = 0 then x else Zero)) f, polynomial) in
  Lam (Lam (call plus (call times (numeral (i mod 13)) (numeral 6)) repeated))

let mix h x = ((h * 31) + x) mod 1000003

let rec digest h = function
  | Var i -> mix h (i + 5)
  | Lam body -> digest (mix h 1) body
  | App (f, a) -> digest (digest (mix h 2) f) a
  | Zero -> mix h 3
  | Succ n -> digest (mix h 4) n
  | Iter (_, base, step, n) -> digest (digest (digest h base) step) n

let answer n =
  List.fold_left (fun h i -> digest h (reify 0 (Arrow (endo, endo)) (eval [] (sample i)))) 0 (List.init n succ)

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (answer n)
