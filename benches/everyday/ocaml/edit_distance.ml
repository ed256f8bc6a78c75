let range low high =
  let rec down n after = if n < low then after else down (n - 1) (n :: after) in
  down high []

let min (a : int) b = if a <= b then a else b

let rec fill left diagonal above ys (x : int) =
  match (above, ys) with
  | up :: ups, y :: yt ->
      let cost = min (min (left + 1) (up + 1)) (if x = y then diagonal else diagonal + 1) in
      cost :: fill cost up ups yt x
  | _ -> []

let next_row ys row x = (List.hd row + 1) :: fill (List.hd row + 1) (List.hd row) (List.tl row) ys x
let word k n = List.map (fun i -> i * i * k mod 7) (range 1 n)
let run n = List.nth (List.fold_left (next_row (word 5 n)) (range 0 n) (word 3 n)) n

let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
