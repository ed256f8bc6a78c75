(* Rewrites random terms of combinatory logic one step at a time, leftmost and outermost first. It counts
   the terms that reach a normal form within a budget, and hashes those forms. *)
type term = S | K | I | B | C | App of term * term

exception Exhausted

(* The term after one step, unless it is a normal form. *)
let rec step = function
  | App (I, x) | App (App (K, x), _) -> Some x
  | App (App (App (S, f), g), x) -> Some (App (App (f, x), App (g, x)))
  | App (App (App (B, f), g), x) -> Some (App (f, App (g, x)))
  | App (App (App (C, f), x), y) -> Some (App (App (f, y), x))
  | App (f, x) -> (
      match step f with
      | Some f' -> Some (App (f', x))
      | None -> ( match step x with Some x' -> Some (App (f, x')) | None -> None))
  | _ -> None

let budget = 40

(* The normal form and the number of steps that led to it. *)
let rec normalise steps term =
  if steps > budget then raise_notrace Exhausted
  else match step term with None -> (term, steps) | Some term' -> normalise (steps + 1) term'

let rec digest = function
  | S -> 1
  | K -> 2
  | I -> 3
  | B -> 4
  | C -> 5
  | App (f, x) -> ((digest f * 31) + (digest x * 17) + 7) mod 1000003

let next seed = seed * 48271 mod 2147483647
let combinator r = match r mod 7 with 0 -> K | 1 -> I | 2 -> B | 3 -> C | _ -> S

(* A random term with so many leaves, and the seed after it. *)
let rec generate leaves seed =
  let r = next seed in
  if leaves = 1 then (combinator r, r)
  else
    let left = 1 + (r mod (leaves - 1)) in
    let f, s = generate left r in
    let x, t = generate (leaves - left) s in
    (App (f, x), t)

let round (normal, total, hash) seed =
  match normalise 0 (fst (generate 20 seed)) with
  | form, steps -> (normal + 1, total + steps, ((hash * 31) + digest form) mod 1000003)
  | exception Exhausted -> (normal, total, hash)

let () =
  let n = int_of_string Sys.argv.(1) in
  let normal, total, hash = List.fold_left round (0, 0, 0) (List.init n succ) in
  Printf.printf "(%d, %d, %d)\n" normal total hash
