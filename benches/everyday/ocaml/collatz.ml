let range low high =
  let rec down n after = if n < low then after else down (n - 1) (n :: after) in
  down high []

let rec steps n count =
  if n = 1 then count else steps (if n mod 2 = 0 then n / 2 else (3 * n) + 1) (count + 1)

let run n = List.fold_left max 0 (List.map (fun k -> steps k 0) (range 1 n))

let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
