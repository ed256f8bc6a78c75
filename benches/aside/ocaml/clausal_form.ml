(* Rewrites random propositional formulas into conjunctive normal form, and counts the clauses that
   are not trivially true. *)
type formula =
  | Atom of int
  | Not of formula
  | And of formula * formula
  | Or of formula * formula
  | Implies of formula * formula
  | Iff of formula * formula

exception Trivial

(* Arrows are written with the other connectives. *)
let rec expand = function
  | Atom _ as f -> f
  | Not p -> Not (expand p)
  | And (p, q) -> And (expand p, expand q)
  | Or (p, q) -> Or (expand p, expand q)
  | Implies (p, q) -> Or (Not (expand p), expand q)
  | Iff (p, q) -> And (expand (Implies (p, q)), expand (Implies (q, p)))

(* Negations are pushed down to the atoms. *)
let rec inwards = function
  | Not (Not p) -> inwards p
  | Not (And (p, q)) -> Or (inwards (Not p), inwards (Not q))
  | Not (Or (p, q)) -> And (inwards (Not p), inwards (Not q))
  | And (p, q) -> And (inwards p, inwards q)
  | Or (p, q) -> Or (inwards p, inwards q)
  | f -> f

(* The disjunction of two normal forms, as a normal form. *)
let rec disjoin f g =
  match (f, g) with
  | And (p, q), _ -> And (disjoin p g, disjoin q g)
  | _, And (p, q) -> And (disjoin f p, disjoin f q)
  | _ -> Or (f, g)

let rec distribute = function
  | And (p, q) -> And (distribute p, distribute q)
  | Or (p, q) -> disjoin (distribute p) (distribute q)
  | f -> f

(* A clause is a sorted list of atoms, each negative if it is negated. *)
let rec insert literal clause =
  match clause with
  | [] -> [ literal ]
  | other :: rest ->
      if literal = other then clause
      else if literal = -other then raise_notrace Trivial
      else if abs literal < abs other then literal :: clause
      else other :: insert literal rest

let rec literals f clause =
  match f with
  | Or (p, q) -> literals p (literals q clause)
  | Atom a -> insert a clause
  | Not (Atom a) -> insert (-a) clause
  | _ -> failwith "not a clause"

let rec clauses f found =
  match f with
  | And (p, q) -> clauses p (clauses q found)
  | _ -> ( try literals f [] :: found with Trivial -> found)

let next seed = seed * 48271 mod 2147483647

(* A random formula of some depth, and the seed after it. *)
let rec generate depth seed =
  let r = next seed in
  if depth = 0 then (Atom (1 + (r mod 7)), r)
  else
    let p, s = generate (depth - 1) r in
    let q, t = generate (depth - 1) s in
    match r mod 6 with
    | 0 -> (And (p, q), t)
    | 1 -> (And (Not p, q), t)
    | 2 -> (Or (p, q), t)
    | 3 -> (Not (Or (p, q)), t)
    | 4 -> (Implies (p, q), t)
    | _ -> (Iff (p, q), t)

let digest hash clause = List.fold_left (fun h literal -> ((h * 31) + literal + 8) mod 1000003) hash clause

let () =
  let n = int_of_string Sys.argv.(1) in
  let round (count, hash) seed =
    let found = clauses (distribute (inwards (expand (fst (generate 3 seed))))) [] in
    (count + List.length found, List.fold_left digest hash found)
  in
  let count, hash = List.fold_left round (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" count hash
