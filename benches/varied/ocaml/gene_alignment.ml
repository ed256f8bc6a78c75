(* Finds the best local alignment of strands of DNA with mutated copies, where opening a gap costs more than
   extending it. The table is built one row at a time. It gives the total score and the highest. *)
let rec zip xs ys = match (xs, ys) with x :: xt, y :: yt -> (x, y) :: zip xt yt | _ -> []
let rec scan f acc = function [] -> [ acc ] | x :: rest -> acc :: scan f (f acc x) rest

(* A cell holds the best score, the best that ends in a gap going across, and the best that ends in one going down. *)
let blank = (0, 0, 0)
let score (best, _, _) = best
let similarity a b = if Char.equal a b then 3 else -2

let next_row strand row a =
  let fill (left, left_across, _) (b, (diagonal, (above, _, above_down))) =
    let across = Int.max (left - 5) (left_across - 1) in
    let down = Int.max (above - 5) (above_down - 1) in
    let paired = score diagonal + similarity a b in
    (Int.max (Int.max 0 paired) (Int.max across down), across, down)
  in
  scan fill blank (zip strand (zip row (List.tl row)))

let align first second =
  let step (row, best) a =
    let row = next_row second row a in
    (row, List.fold_left Int.max best (List.map score row))
  in
  snd (List.fold_left step (List.init (List.length second + 1) (fun _ -> blank), 0) first)

let next seed = seed * 48271 mod 2147483647
let base seed = match seed mod 4 with 0 -> 'A' | 1 -> 'C' | 2 -> 'G' | _ -> 'T'
let rec strand count seed = if count = 0 then [] else base seed :: strand (count - 1) (next seed)

(* Now and then drops, inserts or changes a base. *)
let rec mutate seed = function
  | [] -> []
  | b :: rest -> (
      let later = mutate (next seed) rest in
      match seed / 4 mod 16 with
      | 0 -> later
      | 1 -> base seed :: b :: later
      | 2 | 3 -> base seed :: later
      | _ -> b :: later)

let trial i =
  let original = strand (80 + (i mod 60)) (next i) in
  align original (mutate (next (i + 7777)) original)

let () =
  let scores = List.map trial (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" (List.fold_left ( + ) 0 scores) (List.fold_left Int.max 0 scores)
