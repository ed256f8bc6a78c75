(* Decides random 3-SAT formulas near the threshold by the DPLL procedure, with unit propagation.
   A literal is a variable's number, negated if the variable is to be false. *)
exception Conflict

let rec has (literal : int) = function [] -> false | l :: rest -> l = literal || has literal rest

(* The clauses that remain once a literal is made true. *)
let rec assume literal = function
  | [] -> []
  | clause :: rest ->
      if has literal clause then assume literal rest
      else if has (-literal) clause then
        match List.filter (fun l -> l <> -literal) clause with
        | [] -> raise_notrace Conflict
        | shorter -> shorter :: assume literal rest
      else clause :: assume literal rest

(* The first of the shortest clauses. *)
let rec shortest best clauses =
  match (best, clauses) with
  | [ _ ], _ | _, [] -> best
  | _, clause :: rest -> shortest (if List.length clause < List.length best then clause else best) rest

(* Extends the literals chosen so far until they satisfy all the clauses. *)
let rec search chosen clauses =
  match clauses with
  | [] -> chosen
  | first :: rest -> (
      match shortest first rest with
      | [] -> raise_notrace Conflict
      | [ unit ] -> search (unit :: chosen) (assume unit clauses)
      | literal :: _ -> (
          try search (literal :: chosen) (assume literal clauses)
          with Conflict -> search (-literal :: chosen) (assume (-literal) clauses)))

let next seed = seed * 48271 mod 2147483647
let nub xs = List.rev (List.fold_left (fun seen x -> if has x seen then seen else x :: seen) [] xs)

(* A literal of one of fifty variables. *)
let literal_of r = if r / 50 mod 2 = 0 then (r mod 50) + 1 else -((r mod 50) + 1)

let rec formula size seed =
  if size = 0 then []
  else
    let a = next seed in
    let b = next a in
    let c = next b in
    nub (List.map literal_of [ a; b; c ]) :: formula (size - 1) c

let () =
  let n = int_of_string Sys.argv.(1) in
  let step (satisfiable, total) i =
    match search [] (formula 215 (i * 7919)) with
    | model -> (satisfiable + 1, List.fold_left (fun h l -> ((h * 31) + l + 50) mod 1000003) total model)
    | exception Conflict -> (satisfiable, total)
  in
  let satisfiable, total = List.fold_left step (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" satisfiable total
