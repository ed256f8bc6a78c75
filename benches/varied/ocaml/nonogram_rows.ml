(* Solves nonograms of ten by ten by backtracking: it tries every layout of each row in turn, and keeps for each
   column the layouts that still agree with the rows so far.
   It gives the number of solutions, that of the puzzles with only one, and the number of filled cells in all solutions. *)
let size = 10
let range a b = List.init (Int.max 0 (b - a + 1)) (fun i -> a + i)
let replicate n x = List.init n (fun _ -> x)
let sum = List.fold_left ( + ) 0
let rec transpose = function [] | [] :: _ -> [] | rows -> List.map List.hd rows :: transpose (List.map List.tl rows)

(* The lengths of the runs of filled cells. *)
let clue line =
  let rec go run = function
    | true :: rest -> go (run + 1) rest
    | false :: rest -> if run > 0 then run :: go 0 rest else go 0 rest
    | [] -> if run > 0 then [ run ] else []
  in
  go 0 line

(* Every line of a width that has these runs. *)
let rec layouts width = function
  | [] -> [ replicate width false ]
  | [ run ] ->
      range 0 (width - run)
      |> List.map (fun gap -> replicate gap false @ replicate run true @ replicate (width - gap - run) false)
  | run :: rest ->
      range 0 (width - run - sum rest - List.length rest)
      |> List.concat_map (fun gap ->
             layouts (width - gap - run - 1) rest
             |> List.map (fun more -> replicate gap false @ replicate run true @ (false :: more)))

let starts_with (cell : bool) = function c :: _ -> c = cell | [] -> false
let fits row columns = List.for_all2 (fun cell options -> List.exists (starts_with cell) options) row columns
let narrow (cell : bool) options = List.filter_map (function c :: rest when c = cell -> Some rest | _ -> None) options

let rec solve rows columns =
  match rows with
  | [] -> [ [] ]
  | options :: below ->
      options
      |> List.concat_map (fun row ->
             if fits row columns then List.map (List.cons row) (solve below (List.map2 narrow row columns)) else [])

let next seed = seed * 48271 mod 2147483647

let picture number =
  let cell y x =
    let r = next ((number * 100) + (y * size) + x) in
    r * r mod 2147483647 mod 100 < 58
  in
  List.map (fun y -> List.map (cell y) (range 1 size)) (range 1 size)

let solutions grid =
  let options lines = List.map (fun line -> layouts size (clue line)) lines in
  solve (options grid) (options (transpose grid))

let tally (total, unique, filled) number =
  let found = solutions (picture number) in
  let count = List.fold_left (fun n cell -> if cell then n + 1 else n) in
  ( total + List.length found,
    (if List.length found = 1 then unique + 1 else unique),
    List.fold_left (List.fold_left count) filled found )

let () =
  let n = int_of_string Sys.argv.(1) in
  let a, b, c = List.fold_left tally (0, 0, 0) (range 1 n) in
  Printf.printf "(%d, %d, %d)\n" a b c
