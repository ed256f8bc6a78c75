let range low high =
  let rec down n after = if n < low then after else down (n - 1) (n :: after) in
  down high []

let step (x, y) direction =
  match direction mod 4 with 0 -> (x + 1, y) | 1 -> (x - 1, y) | 2 -> (x, y + 1) | _ -> (x, y - 1)

let rec take n = function x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []

let visit (here, recent, revisits) i =
  let next = step here ((i * i mod 1009) + (i / 7)) in
  (next, take 30 (next :: recent), if List.mem next recent then revisits + 1 else revisits)

let run n =
  let _, _, revisits = List.fold_left visit ((0, 0), [], 0) (range 1 n) in
  revisits

let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
