(* Ackermann's function, a power of two by the hyperoperations, and McCarthy's 91 function far below 100. *)
let rec ackermann m n =
  if m = 0 then n + 1 else if n = 0 then ackermann (m - 1) 1 else ackermann (m - 1) (ackermann m (n - 1))

(* What the operation of a rank gives when its right operand is zero. *)
let unit rank a = match rank with 1 -> a | 2 -> 0 | _ -> 1

(* Rank 0 is the successor, and each further rank repeats the one before. *)
let rec hyper rank a b =
  if rank = 0 then b + 1 else if b = 0 then unit rank a else hyper (rank - 1) a (hyper rank a (b - 1))

let rec mccarthy n = if n > 100 then n - 10 else mccarthy (mccarthy (n + 11))

let () =
  let n = int_of_string Sys.argv.(1) in
  let power = hyper 3 2 (n + 4) in
  let total = List.fold_left ( + ) 0 (List.init (power / 2) (fun k -> mccarthy (109 - k))) in
  Printf.printf "(%d, %d, %d)\n" (ackermann 3 n) power total
