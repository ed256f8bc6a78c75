(* Walks a turtle along the Hilbert, dragon and Koch curves, each of which hands the turtle from one recursive
   call to the next. It gives where the turtle ends and a hash of its trail. *)
type turtle = { x : int; y : int; dx : int; dy : int; trail : int }

let forward t =
  let x = t.x + t.dx and y = t.y + t.dy in
  { t with x; y; trail = ((t.trail * 31) + abs x + (7 * abs y)) mod 1000003 }

(* A quarter turn, to the left for 1 and to the right for -1. *)
let turn side t = { t with dx = -side * t.dy; dy = side * t.dx }

let rec hilbert order side t =
  if order = 0 then t
  else
    let first = hilbert (order - 1) (-side) (turn side t) in
    let second = hilbert (order - 1) side (turn (-side) (forward first)) in
    let third = hilbert (order - 1) side (forward second) in
    turn side (hilbert (order - 1) (-side) (forward (turn (-side) third)))

let rec dragon order side t =
  if order = 0 then forward t else dragon (order - 1) (-1) (turn side (dragon (order - 1) 1 t))

(* The square form of Koch's curve, in which each stroke becomes five. *)
let rec koch order t =
  if order = 0 then forward t
  else
    let k = order - 1 in
    koch k (turn 1 (koch k (turn (-1) (koch k (turn (-1) (koch k (turn 1 (koch k t))))))))

let figure t i =
  let side = if i mod 2 = 0 then 1 else -1 in
  match i mod 3 with
  | 0 -> hilbert (5 + (i mod 2)) side t
  | 1 -> dragon (9 + (i mod 4)) side t
  | _ -> koch (4 + (i mod 2)) (turn side t)

let () =
  let n = int_of_string Sys.argv.(1) in
  let t = List.fold_left figure { x = 0; y = 0; dx = 1; dy = 0; trail = 0 } (List.init n succ) in
  Printf.printf "(%d, %d, %d)\n" t.x t.y t.trail
