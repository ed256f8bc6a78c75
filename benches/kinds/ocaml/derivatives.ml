(* Differentiates random expressions three times, simplifying after each until no rule applies, and
   evaluates the results modulo 10007. *)
type expr = Num of int | X | Y | Neg of expr | Add of expr * expr | Mul of expr * expr | Pow of expr * int

let rec equal e f =
  match (e, f) with
  | Num a, Num b -> a = b
  | X, X | Y, Y -> true
  | Neg a, Neg b -> equal a b
  | Add (a, b), Add (c, d) | Mul (a, b), Mul (c, d) -> equal a c && equal b d
  | Pow (a, j), Pow (b, k) -> equal a b && j = k
  | _ -> false

let rec derive = function
  | Num _ | Y -> Num 0
  | X -> Num 1
  | Neg a -> Neg (derive a)
  | Add (a, b) -> Add (derive a, derive b)
  | Mul (a, b) -> Add (Mul (derive a, b), Mul (a, derive b))
  | Pow (a, k) -> Mul (Mul (Num k, Pow (a, k - 1)), derive a)

(* One rule is applied at the root, if any fits. *)
let rule = function
  | Neg (Num a) -> Num (-a)
  | Neg (Neg a) -> a
  | Add (Num a, Num b) -> Num ((a + b) mod 10007)
  | Add (Num 0, b) -> b
  | Add (a, Num b) -> Add (Num b, a)
  | Add (Add (a, b), c) -> Add (a, Add (b, c))
  | Add (a, b) when equal a b -> Mul (Num 2, a)
  | Mul (Num a, Num b) -> Num (a * b mod 10007)
  | Mul (Num 0, _) -> Num 0
  | Mul (Num 1, b) -> b
  | Mul (Num a, Mul (Num b, c)) -> Mul (Num (a * b mod 10007), c)
  | Mul (a, Num b) -> Mul (Num b, a)
  | Mul (Neg a, b) -> Neg (Mul (a, b))
  | Mul (a, Neg b) -> Neg (Mul (a, b))
  | Mul (Mul (a, b), c) -> Mul (a, Mul (b, c))
  | Mul (a, b) when equal a b -> Pow (a, 2)
  | Pow (_, 0) -> Num 1
  | Pow (a, 1) -> a
  | Pow (Pow (a, j), k) -> Pow (a, j * k)
  | e -> e

let rec bottom_up f = function
  | Neg a -> f (Neg (bottom_up f a))
  | Add (a, b) -> f (Add (bottom_up f a, bottom_up f b))
  | Mul (a, b) -> f (Mul (bottom_up f a, bottom_up f b))
  | Pow (a, k) -> f (Pow (bottom_up f a, k))
  | e -> f e

let rec simplify e =
  let e' = bottom_up rule e in
  if equal e' e then e else simplify e'

let rec size = function
  | Neg a | Pow (a, _) -> 1 + size a
  | Add (a, b) | Mul (a, b) -> 1 + size a + size b
  | _ -> 1

let rec power base k = if k = 0 then 1 else base * power base (k - 1) mod 10007

let rec eval x y = function
  | Num a -> a
  | X -> x
  | Y -> y
  | Neg a -> -eval x y a
  | Add (a, b) -> (eval x y a + eval x y b) mod 10007
  | Mul (a, b) -> eval x y a * eval x y b mod 10007
  | Pow (a, k) -> power (eval x y a) k

let next seed = seed * 48271 mod 2147483647

(* A random expression of some depth, and the seed after it. *)
let rec generate depth seed =
  let r = next seed in
  if depth = 0 then ((if r mod 4 < 2 then X else if r mod 4 = 2 then Y else Num (r / 4 mod 5)), r)
  else
    let a, s = generate (depth - 1) r in
    match r mod 8 with
    | 0 -> (Neg a, s)
    | 1 -> (Pow (a, 2 + (r / 8 mod 2)), s)
    | choice ->
        let b, t = generate (depth - 1) s in
        ((if choice < 5 then Add (a, b) else Mul (a, b)), t)

let () =
  let n = int_of_string Sys.argv.(1) in
  let step e = simplify (derive e) in
  let round (nodes, hash) seed =
    let e = step (step (step (fst (generate 4 seed)))) in
    (nodes + size e, ((hash * 31) + eval 3 5 e + 10007) mod 1000003)
  in
  let nodes, hash = List.fold_left round (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" nodes hash
