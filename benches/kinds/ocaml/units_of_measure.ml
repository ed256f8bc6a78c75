(* Infers the units of measure of random formulas, by unification in a free Abelian group. It counts the
   formulas that are consistent and those that are not, and hashes the units of the results. *)
type formula =
  | Param of int
  | Constant of int
  | Root of formula
  | Add of formula * formula
  | Mul of formula * formula
  | Div of formula * formula

(* A unit is a product of powers, sorted by atom. A negative atom is a base unit, and any other is a variable. *)
type power = Power of int * int

exception Mismatch

let rec times u v =
  match (u, v) with
  | [], w | w, [] -> w
  | (Power (a, m) as p) :: us, (Power (b, n) as q) :: vs ->
      if a < b then p :: times us v
      else if b < a then q :: times u vs
      else if m + n = 0 then times us vs
      else Power (a, m + n) :: times us vs

let raise_to k unit = List.map (fun (Power (a, n)) -> Power (a, k * n)) unit

let replace (x, image) unit =
  match List.find_opt (fun (Power (a, _)) -> a = x) unit with
  | None -> unit
  | Some (Power (_, n)) -> times (raise_to n image) (List.filter (fun (Power (a, _)) -> a <> x) unit)

(* The latest binding comes first, and so is applied last. *)
let apply bindings unit = List.fold_right replace bindings unit
let smaller (Power (_, m) as p) (Power (_, n) as q) = if abs n < abs m then q else p

(* Extends the bindings so that a unit becomes dimensionless. As in Euclid's algorithm, each round reduces
   the other exponents by the smallest exponent of a variable. *)
let rec solve unit bindings =
  match List.filter (fun (Power (a, _)) -> a >= 0) unit with
  | [] -> if unit == [] then bindings else raise_notrace Mismatch
  | first :: others ->
      let (Power (x, k)) = List.fold_left smaller first others in
      let quotient =
        List.filter_map (fun (Power (a, n)) -> if a = x || n / k = 0 then None else Some (Power (a, -(n / k)))) unit
      in
      if List.for_all (fun (Power (_, n)) -> n mod k = 0) unit then (x, quotient) :: bindings
      else if others == [] then raise_notrace Mismatch
      else
        let binding = (x, times [ Power (x, 1) ] quotient) in
        solve (replace binding unit) (binding :: bindings)

let unify u v bindings = solve (apply bindings (times u (raise_to (-1) v))) bindings

(* Gives the unit of a formula, the next fresh variable and the bindings so far. *)
let rec infer formula fresh bindings =
  match formula with
  | Param atom | Constant atom -> ([ Power (atom, 1) ], fresh, bindings)
  | Root a ->
      let u, f, s = infer a fresh bindings in
      ([ Power (f, 1) ], f + 1, unify [ Power (f, 2) ] u s)
  | Add (a, b) -> both a b fresh bindings (fun u v f s -> (u, f, unify u v s))
  | Mul (a, b) -> both a b fresh bindings (fun u v f s -> (times u v, f, s))
  | Div (a, b) -> both a b fresh bindings (fun u v f s -> (times u (raise_to (-1) v), f, s))

and both a b fresh bindings combine =
  let u, f, s = infer a fresh bindings in
  let v, g, t = infer b f s in
  combine u v g t

let params = 8
let next seed = seed * 48271 mod 2147483647

(* Gives a random formula and the seed after it. *)
let rec generate depth seed =
  let r = next seed in
  let choice = r mod 10 in
  if depth = 0 then ((if choice < 2 then Constant (-1 - (r / 10 mod 3)) else Param (r / 10 mod params)), r)
  else
    let a, s = generate (depth - 1) r in
    if choice = 0 then (Root a, s)
    else
      let b, t = generate (depth - 1) s in
      ((if choice < 4 then Add (a, b) else if choice < 8 then Mul (a, b) else Div (a, b)), t)

let mix hash (Power (a, n)) = ((hash * 31) + abs (a + (7 * n))) mod 1000003

let check (good, bad, hash) seed =
  match infer (fst (generate 5 seed)) params [] with
  | unit, _, bindings -> (good + 1, bad, List.fold_left mix hash (apply bindings unit))
  | exception Mismatch -> (good, bad + 1, hash)

let () =
  let good, bad, hash = List.fold_left check (0, 0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d, %d)\n" good bad hash
