(* Solves triangular peg solitaire from boards with a few random holes, by trying every jump until one peg is left.
   It counts the boards that can be solved and the dead ends of the others, and hashes the solutions. *)
type jump = { start : int; over : int; landing : int }

exception Solved of jump list

let range low high = List.init (high - low + 1) (fun i -> low + i)
let hole row column = (row * (row + 1) / 2) + column
let on_board row column = column >= 0 && column <= row && row < 5

let jumps =
  let directions = [ (0, 1); (0, -1); (1, 0); (-1, 0); (1, 1); (-1, -1) ] in
  let jump r c (dr, dc) =
    if on_board (r + (2 * dr)) (c + (2 * dc)) then
      Some { start = hole r c; over = hole (r + dr) (c + dc); landing = hole (r + (2 * dr)) (c + (2 * dc)) }
    else None
  in
  List.concat_map (fun r -> List.concat_map (fun c -> List.filter_map (jump r c) directions) (range 0 r)) (range 0 4)

let legal pegs j = List.memq j.start pegs && List.memq j.over pegs && not (List.memq j.landing pegs)
let play j pegs = j.landing :: List.filter (fun peg -> peg <> j.start && peg <> j.over) pegs

(* Counts the dead ends below a position, unless it finds a solution. *)
let rec explore pegs played =
  match pegs with
  | [ _ ] -> raise_notrace (Solved (List.rev played))
  | _ -> (
      match List.filter (legal pegs) jumps with
      | [] -> 1
      | moves -> List.fold_left (fun total jump -> total + explore (play jump pegs) (jump :: played)) 0 moves)

let next seed = seed * 48271 mod 2147483647

let board i =
  let rec draw count seed = if count = 0 then [] else (seed mod 15) :: draw (count - 1) (next seed) in
  let holes = draw 6 (next ((i * 7919) + 12345)) in
  List.filter (fun peg -> not (List.memq peg holes)) (range 0 14)

let mix hash j = ((hash * 31) + (j.start * 15) + j.landing) mod 1_000_003

let () =
  let step (solutions, dead_ends, hash) i =
    try (solutions, dead_ends + explore (board i) [], hash)
    with Solved moves -> (solutions + 1, dead_ends, List.fold_left mix hash moves)
  in
  let a, b, c = List.fold_left step (0, 0, 0) (range 1 (int_of_string Sys.argv.(1))) in
  Printf.printf "(%d, %d, %d)\n" a b c
