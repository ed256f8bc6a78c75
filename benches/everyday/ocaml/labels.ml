let label i = "item " ^ string_of_int i ^ if i mod 3 = 0 then " fizz" else ""
let hash = String.fold_left (fun h c -> ((h * 31) + Char.code c) mod 1000003) 7

let run n =
  let rec total i sum = if i > n then sum else total (i + 1) (sum + hash (label i)) in
  total 1 0

let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
