(* Specialises programs to the inputs that are known, by evaluating them to values that may hold code and reading
   those back at their types. Loops unroll and constants fold. It gives the size and a hash of the residual code. *)
type ty = Base | Product of ty * ty | Arrow of ty * ty

type term =
  | Lit of int
  | Var of int
  | Add of term * term
  | Mul of term * term
  | Pair of term * term
  | First of term
  | Second of term
  | Lam of int * term
  | App of term * term
  | Loop of int * term * term

(* Code is given the next unused variable. *)
type value = Known of int | Code of (int -> term) | Both of value * value | Function of (value -> value)

let apply func argument = match func with Function f -> f argument | _ -> failwith "not a function"
let halves = function Both (a, b) -> (a, b) | _ -> failwith "not a pair"

let rec reify ty value fresh =
  match (ty, value) with
  | Arrow (from, into), _ -> Lam (fresh, reify into (apply value (reflect from (fun _ -> Var fresh))) (fresh + 1))
  | Product (s, t), Both (a, b) -> Pair (reify s a fresh, reify t b fresh)
  | Base, Known n -> Lit n
  | Base, Code code -> code fresh
  | _ -> failwith "a value of the wrong type"

and reflect ty code =
  match ty with
  | Base -> Code code
  | Product (s, t) -> Both (reflect s (fun fresh -> First (code fresh)), reflect t (fun fresh -> Second (code fresh)))
  | Arrow (from, into) -> Function (fun x -> reflect into (fun fresh -> App (code fresh, reify from x fresh)))

let add a b =
  match (a, b) with
  | Known x, Known y -> Known ((x + y) mod 10007)
  | Known 0, other | other, Known 0 -> other
  | _ -> Code (fun fresh -> Add (reify Base a fresh, reify Base b fresh))

let multiply a b =
  match (a, b) with
  | Known x, Known y -> Known (x * y mod 10007)
  | Known 0, _ | _, Known 0 -> Known 0
  | Known 1, other | other, Known 1 -> other
  | _ -> Code (fun fresh -> Mul (reify Base a fresh, reify Base b fresh))

(* The environment is a function from variables to values. *)
let rec eval env = function
  | Lit n -> Known n
  | Var v -> env v
  | Add (a, b) -> add (eval env a) (eval env b)
  | Mul (a, b) -> multiply (eval env a) (eval env b)
  | Pair (a, b) -> Both (eval env a, eval env b)
  | First p -> fst (halves (eval env p))
  | Second p -> snd (halves (eval env p))
  | Lam (v, body) -> Function (fun x -> eval (fun w -> if w = v then x else env w) body)
  | App (f, a) -> apply (eval env f) (eval env a)
  | Loop (count, body, start) ->
      let step = eval env body in
      List.fold_left (fun state i -> apply (apply step (Known i)) state) (eval env start) (List.init count succ)

let specialise (ty, term) = reify ty (eval (fun _ -> failwith "unbound variable") term) 0

(* A polynomial by Horner's rule, a pair of running values, and a function that is composed with itself. *)
let program i =
  let count = 5 + (i mod 23) and k = Lit (i mod 7) and x = Var 0 and index = Var 1 and state = Var 2 in
  match i mod 3 with
  | 0 ->
      let step = Add (Mul (state, x), Mul (k, Mul (index, index))) in
      (Arrow (Base, Base), Lam (0, Loop (count, Lam (1, Lam (2, step)), Lit 0)))
  | 1 ->
      let step = Pair (Add (First state, Mul (Second state, First x)), Add (Mul (Second state, k), index)) in
      let pair = Product (Base, Base) in
      (Arrow (pair, pair), Lam (0, Loop (count, Lam (1, Lam (2, step)), Pair (Second x, Lit 1))))
  | _ ->
      let step = Lam (3, App (x, App (state, Add (Var 3, Mul (index, k))))) and unary = Arrow (Base, Base) in
      (Arrow (unary, unary), Lam (0, Loop (count, Lam (1, Lam (2, step)), Lam (3, Var 3))))

let note (size, h) x = (size + 1, ((h * 31) + x) mod 1000003)

let rec measure totals = function
  | Lit n | Var n -> note totals n
  | Add (a, b) | Pair (a, b) -> measure (measure (note totals 1) a) b
  | Mul (a, b) | App (a, b) | Loop (_, a, b) -> measure (measure (note totals 2) a) b
  | First a | Lam (_, a) -> measure (note totals 3) a
  | Second a -> measure (note totals 4) a

let () =
  let rounds = List.init (int_of_string Sys.argv.(1)) succ in
  let a, b = List.fold_left (fun totals i -> measure totals (specialise (program i))) (0, 0) rounds in
  Printf.printf "(%d, %d)\n" a b
