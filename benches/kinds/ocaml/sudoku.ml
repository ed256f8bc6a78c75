(* Solves Sudoku puzzles by always filling the cell with the fewest candidates, and backing up when a cell has none. *)
exception Dead_end

(* An empty cell. *)
type cell = { row : int; column : int; box : int; candidates : int list }

let position cell = (cell.row * 9) + cell.column
let cell_at i = { row = i / 9; column = i mod 9; box = (i / 27 * 3) + (i mod 9 / 3); candidates = List.init 9 succ }
let sees a b = a.row = b.row || a.column = b.column || a.box = b.box

let strike digit cell =
  match List.filter (fun d -> d <> digit) cell.candidates with
  | [] -> raise_notrace Dead_end
  | left -> { cell with candidates = left }

(* The cells that are still empty once a digit is written in one of them. *)
let place cell digit cells =
  List.filter (fun other -> position other <> position cell) cells
  |> List.map (fun other -> if sees cell other then strike digit other else other)

let tighter a b = if List.length b.candidates < List.length a.candidates then b else a

(* A digit for the position of each empty cell. *)
let rec solve cells =
  match cells with
  | [] -> []
  | first :: rest ->
      let cell = List.fold_left tighter first rest in
      guess cell cell.candidates cells

and guess cell digits cells =
  match digits with
  | [] -> raise_notrace Dead_end
  | digit :: others -> (
      try (position cell, digit) :: solve (place cell digit cells) with Dead_end -> guess cell others cells)

let start grid =
  List.fold_left
    (fun cells (i, digit) -> if digit = 0 then cells else place (cell_at i) digit cells)
    (List.init 81 cell_at)
    (List.mapi (fun i digit -> (i, digit)) grid)

(* The last puzzle has no solution. *)
let puzzles =
  [ "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79";
    "1....7.9..3..2...8..96..5....53..9...1..8...26....4...3......1..4......7..7...3..";
    "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..";
    "82.........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.." ]

(* A puzzle with its digits renamed, and on odd rounds turned upside down. *)
let variant round text =
  let grid = List.init 81 (fun i -> if text.[i] = '.' then 0 else ((Char.code text.[i] + round) mod 9) + 1) in
  if round mod 2 = 1 then List.rev grid else grid

let () =
  let n = int_of_string Sys.argv.(1) in
  let step (solved, total) grid =
    match solve (start grid) with
    | filled -> (solved + 1, List.fold_left (fun sum (i, digit) -> sum + (i * digit)) (total * 31) filled mod 1000003)
    | exception Dead_end -> (solved, total)
  in
  let grids = List.init n (fun i -> variant (i / 4) (List.nth puzzles (i mod 4))) in
  let solved, total = List.fold_left step (0, 0) grids in
  Printf.printf "(%d, %d)\n" solved total
