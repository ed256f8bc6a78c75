(* Finds the duplicates among random JSON documents, whatever the order of their fields. It sorts the fields
   of every object, and counts the documents in a search tree that is ordered by the built-in comparison. *)
type json = Null | Number of int | Text of string | Array of json list | Object of (string * json) list
type 'k counts = Tip | Node of 'k counts * 'k * int * 'k counts

let rec canonical = function
  | Array items -> Array (List.map canonical items)
  | Object fields -> Object (List.sort compare (List.map (fun (key, value) -> (key, canonical value)) fields))
  | json -> json

let rec count tree key =
  match tree with
  | Tip -> Node (Tip, key, 1, Tip)
  | Node (left, here, n, right) ->
      let order = compare key here in
      if order < 0 then Node (count left key, here, n, right)
      else if order > 0 then Node (left, here, n, count right key)
      else Node (left, here, n + 1, right)

(* Folds over the counts in the order of their keys. *)
let rec fold_counts f acc = function
  | Tip -> acc
  | Node (left, _, n, right) -> fold_counts f (f (fold_counts f acc left) n) right

let next seed = seed * 48271 mod 2147483647
let pick seed options = List.nth options (seed mod List.length options)

let rotate seed xs =
  let rec go k front = function x :: rest when k > 0 -> go (k - 1) (x :: front) rest | back -> back @ List.rev front in
  go (seed mod List.length xs) [] xs

let address seed =
  Object (rotate (seed / 64)
    [ ("country", Text "Netherlands");
      ("city", Text (pick seed [ "Amsterdam"; "Amstelveen"; "Amersfoort" ]));
      ("postcode", if seed mod 5 = 0 then Null else Text ("10" ^ string_of_int (seed / 5 mod 3) ^ " AB")) ])

let document seed =
  let a = next seed in
  let b = next a in
  let c = next b in
  let tag k = Text (pick ((c / 8) + (k * k)) [ "retail"; "reseller"; "returning" ]) in
  Object (rotate c
    [ ("customer_name", Text (pick a [ "van den Berg"; "van der Meer"; "van Dijk"; "de Vries" ]));
      ("customer_level", Number (a / 4 mod 3));
      ("address", address b);
      ("tags", Array (List.init (a / 16 mod 4) (fun k -> tag (k + 1)))) ])

let rec seeds n seed = if n = 0 then [] else seed :: seeds (n - 1) (seed * 16807 mod 2147483647)

(* Each batch gives the number of different documents, and a hash of their counts. *)
let () =
  let batch (distinct, hash) i =
    let tree = List.fold_left count Tip (List.map (fun seed -> canonical (document seed)) (seeds 1000 (i * 7919))) in
    (fold_counts (fun total _ -> total + 1) distinct tree, fold_counts (fun h k -> ((h * 31) + k) mod 1_000_003) hash tree)
  in
  let a, b = List.fold_left batch (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" a b
