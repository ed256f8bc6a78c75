(* Finds the cheapest order in which to multiply chains of matrices, by a table that grows one diagonal at
   a time. It gives the total cost and a hash of the orders. *)
type order = Single | Times of order * order
type plan = { rows : int; columns : int; cost : int; order : order }

(* A cell has the plans for the prefixes of a stretch and those for its suffixes, both longest first. *)
type cell = { prefixes : plan list; suffixes : plan list }

let rec neighbours f = function x :: (y :: _ as rest) -> f x y :: neighbours f rest | _ -> []

let combine left right =
  { rows = left.rows;
    columns = right.columns;
    cost = left.cost + right.cost + (left.rows * left.columns * right.columns);
    order = Times (left.order, right.order) }

let cheapest plans =
  List.fold_left (fun best plan -> if plan.cost < best.cost then plan else best) (List.hd plans) (List.tl plans)

(* The cell for a stretch, from those without its last matrix and without its first. *)
let widen { prefixes; _ } { suffixes; _ } =
  let best = cheapest (List.map2 combine (List.rev prefixes) suffixes) in
  { prefixes = best :: prefixes; suffixes = best :: suffixes }

let rec solve = function
  | [] -> failwith "a chain needs a matrix"
  | [ cell ] -> List.hd cell.prefixes
  | diagonal -> solve (neighbours widen diagonal)

let plan sizes =
  let single rows columns =
    let p = { rows; columns; cost = 0; order = Single } in
    { prefixes = [ p ]; suffixes = [ p ] }
  in
  solve (neighbours single sizes)

let rec digest = function Single -> 1 | Times (left, right) -> ((digest left * 31) + (digest right * 17)) mod 1000003
let next seed = seed * 48271 mod 2147483647
let rec randoms n seed = if n = 0 then [] else (10 + (next seed mod 90)) :: randoms (n - 1) (next seed)

let () =
  let n = int_of_string Sys.argv.(1) in
  let round (total, hash) seed =
    let { cost; order; _ } = plan (randoms 81 seed) in
    (total + cost, ((hash * 31) + digest order) mod 1000003)
  in
  let total, hash = List.fold_left round (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" total hash
