(* Counts the ways to fill square trays, each with some cells blocked, with different pentominoes.
   It always covers the first free cell, and also counts the pieces that it lays down. *)
let drawings =
  [ ".##/##./.#."; "#####"; "####/#..."; "##../.###"; "###/##."; "###/.#./.#.";
    "#.#/###"; "#../#../###"; "#../##./.##"; ".#./###/.#."; "####/.#.."; "##./.#./.##" ]

let squares drawing =
  let row r text =
    List.filter_map (fun (c, mark) -> if mark = '#' then Some (r, c) else None) (List.of_seq (String.to_seqi text))
  in
  List.concat (List.mapi row (String.split_on_char '/' drawing))

let cell (row, column) = (row * 16) + column

(* The cells of a shape in order, as offsets from the first. *)
let offsets shape =
  match List.sort Int.compare (List.map cell shape) with
  | [] -> []
  | first :: rest -> 0 :: List.map (fun c -> c - first) rest

let nub xs = List.rev (List.fold_left (fun seen x -> if List.mem x seen then seen else x :: seen) [] xs)

let orientations shape =
  let turn = List.map (fun (r, c) -> (c, -r)) in
  let turns s = [ s; turn s; turn (turn s); turn (turn (turn s)) ] in
  nub (List.map offsets (turns shape @ turns (List.map (fun (r, c) -> (c, r)) shape)))

let pieces = List.map (fun drawing -> orientations (squares drawing)) drawings

(* The free cells that are left when a shape is laid at a corner, if it fits there. *)
let rec lay corner shape free =
  match (shape, free) with
  | [], _ -> Some free
  | _, [] -> None
  | offset :: offsets, c :: cells ->
      if corner + offset = c then lay corner offsets cells
      else if corner + offset < c then None
      else match lay corner shape cells with None -> None | Some left -> Some (c :: left)

(* Each element, with the others. *)
let rec picks = function [] -> [] | x :: rest -> (x, rest) :: List.map (fun (y, ys) -> (y, x :: ys)) (picks rest)

let rec fill free unused ((tilings, laid) as start) =
  match free with
  | [] -> (tilings + 1, laid)
  | corner :: _ ->
      let attempt others ((tilings, laid) as counts) shape =
        match lay corner shape free with None -> counts | Some left -> fill left others (tilings, laid + 1)
      in
      List.fold_left (fun counts (piece, others) -> List.fold_left (attempt others) counts piece) start (picks unused)

(* A tray of five by five, with one cell of each row blocked. *)
let tray i =
  let rec rows r seed =
    if r = 5 then []
    else
      List.map (fun c -> cell (r, c)) (List.filter (fun c -> c <> seed mod 5) [ 0; 1; 2; 3; 4 ])
      @ rows (r + 1) (seed * 48271 mod 2147483647)
  in
  rows 0 (i * 7919)

let () =
  let n = int_of_string Sys.argv.(1) in
  let tilings, laid = List.fold_left (fun counts i -> fill (tray i) pieces counts) (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" tilings laid
