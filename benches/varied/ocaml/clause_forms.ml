(* Brings random propositional formulas to conjunctive normal form: removes the arrows, pushes negations
   inwards, folds the constants and distributes. It gives the number of clauses and a hash of the results. *)
type formula =
  | Const of bool
  | Atom of int
  | Not of formula
  | And of formula * formula
  | Or of formula * formula
  | Implies of formula * formula

let rec without_arrows = function
  | Not p -> Not (without_arrows p)
  | And (p, q) -> And (without_arrows p, without_arrows q)
  | Or (p, q) -> Or (without_arrows p, without_arrows q)
  | Implies (p, q) -> Or (Not (without_arrows p), without_arrows q)
  | formula -> formula

let rec push_not = function
  | Not (Const b) -> Const (not b)
  | Not (Not p) -> push_not p
  | Not (And (p, q)) -> Or (push_not (Not p), push_not (Not q))
  | Not (Or (p, q)) -> And (push_not (Not p), push_not (Not q))
  | And (p, q) -> And (push_not p, push_not q)
  | Or (p, q) -> Or (push_not p, push_not q)
  | formula -> formula

let rec bottom_up rule = function
  | And (p, q) -> rule (And (bottom_up rule p, bottom_up rule q))
  | Or (p, q) -> rule (Or (bottom_up rule p, bottom_up rule q))
  | formula -> formula

let fold_constants = function
  | And (Const b, p) | And (p, Const b) -> if b then p else Const false
  | Or (Const b, p) | Or (p, Const b) -> if b then Const true else p
  | (Or (Atom a, Not (Atom b)) | Or (Not (Atom a), Atom b)) when a = b -> Const true
  | formula -> formula

let rec distribute = function
  | Or (And (p, q), r) -> And (distribute (Or (p, r)), distribute (Or (q, r)))
  | Or (p, And (q, r)) -> And (distribute (Or (p, q)), distribute (Or (p, r)))
  | formula -> formula

let normalise formula = formula |> without_arrows |> push_not |> bottom_up fold_constants |> bottom_up distribute
let rec clauses = function And (p, q) -> clauses p + clauses q | Const true -> 0 | _ -> 1

let rec hash = function
  | Const b -> if b then 1 else 2
  | Atom a -> a + 3
  | Not p -> hash p + 11
  | And (p, q) -> ((hash p * 31) + hash q) mod 1000003
  | Or (p, q) | Implies (p, q) -> ((hash p * 37) + hash q) mod 1000003

let next seed = seed * 48271 mod 2147483647

let rec random depth seed =
  let a = next seed and b = next (seed + 1) in
  if depth = 0 then if a mod 9 = 0 then Const (b mod 2 = 0) else Atom (b mod 6)
  else
    match a mod 7 with
    | 0 | 1 -> Not (random (depth - 1) a)
    | 2 | 3 -> And (random (depth - 1) a, random (depth - 1) b)
    | 4 | 5 -> Or (random (depth - 1) a, random (depth - 1) b)
    | _ -> Implies (random (depth - 1) a, random (depth - 1) b)

let () =
  let step (count, digest) i =
    let form = normalise (random 5 (next i)) in
    (count + clauses form, ((digest * 31) + hash form) mod 1000003)
  in
  let a, b = List.fold_left step (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" a b
