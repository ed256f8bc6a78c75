(* Builds automata from regular expressions by derivatives. A state is an expression, so states are told apart,
   and alternatives are kept in order, by structural comparison. *)
type regex = Never | Empty | Symbol of char | Then of regex * regex | Star of regex | AnyOf of regex list

let rec followed_by a b =
  match (a, b) with
  | Never, _ | _, Never -> Never
  | Empty, _ -> b
  | _, Empty -> a
  | Then (x, y), _ -> Then (x, followed_by y b)
  | _ -> Then (a, b)

let choices = function Never -> [] | AnyOf rs -> rs | r -> [ r ]

(* Merges two ascending lists, without repeats. *)
let rec union xs ys =
  match (xs, ys) with
  | [], _ -> ys
  | _, [] -> xs
  | x :: xt, y :: yt ->
      let order = compare x y in
      if order = 0 then x :: union xt yt else if order < 0 then x :: union xt ys else y :: union xs yt

let or_else a b = match union (choices a) (choices b) with [] -> Never | [ r ] -> r | rs -> AnyOf rs

let rec nullable = function
  | Never | Symbol _ -> false
  | Empty | Star _ -> true
  | Then (a, b) -> nullable a && nullable b
  | AnyOf rs -> List.exists nullable rs

let rec derive c r =
  match r with
  | Never | Empty -> Never
  | Symbol s -> if s = c then Empty else Never
  | Then (a, b) ->
      let through = followed_by (derive c a) b in
      if nullable a then or_else through (derive c b) else through
  | Star a -> followed_by (derive c a) r
  | AnyOf rs -> List.fold_left (fun sofar a -> or_else sofar (derive c a)) Never rs

type ('k, 'v) table = Tip | Bin of ('k, 'v) table * 'k * 'v * ('k, 'v) table

let rec search key = function
  | Tip -> None
  | Bin (left, k, v, right) ->
      let order = compare key k in
      if order < 0 then search key left else if order = 0 then Some v else search key right

let rec insert key value = function
  | Tip -> Bin (Tip, key, value, Tip)
  | Bin (left, k, v, right) ->
      if compare key k < 0 then Bin (insert key value left, k, v, right) else Bin (left, k, v, insert key value right)

let alphabet = [ 'a'; 'b'; 'c' ]
let mix h x = ((h * 31) + x) mod 1000003

(* Numbers the states in the order they are found. Gives their count and a digest of the transitions. *)
let rec explore pending table count digest =
  match pending with
  | [] -> (count, digest)
  | r :: rest -> (
      match search r table with
      | Some number -> explore rest table count (mix digest number)
      | None ->
          explore (List.map (fun c -> derive c r) alphabet @ rest) (insert r count table) (count + 1)
            (mix digest (Bool.to_int (nullable r))))

let next seed = seed * 48271 mod 2147483647

let rec generate depth seed =
  let a = next seed in
  let b = next (a + 1) in
  if depth = 0 then Symbol (Char.chr (Char.code 'a' + (a mod 3)))
  else if a mod 7 = 0 then Star (generate (depth - 1) a)
  else if a mod 7 <= 3 then or_else (generate (depth - 1) a) (generate (depth - 1) b)
  else followed_by (generate (depth - 1) a) (generate (depth - 1) b)

(* Each automaton accepts the texts that end with a match. *)
let () =
  let anything = Star (AnyOf (List.map (fun c -> Symbol c) alphabet)) in
  let step (states, digest) seed =
    let count, after = explore [ followed_by anything (generate 5 seed) ] Tip 0 digest in
    (states + count, after)
  in
  let states, digest = List.fold_left step (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" states digest
