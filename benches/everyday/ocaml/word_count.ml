let range low high =
  let rec down n after = if n < low then after else down (n - 1) (n :: after) in
  down high []

type ('k, 'v) map = Tip | Bin of ('k, 'v) map * 'k * 'v * ('k, 'v) map

let rec insert_with combine key value = function
  | Tip -> Bin (Tip, key, value, Tip)
  | Bin (left, k, v, right) ->
      if key < k then Bin (insert_with combine key value left, k, v, right)
      else if key > k then Bin (left, k, v, insert_with combine key value right)
      else Bin (left, k, combine v value, right)

let rec counts = function Tip -> [] | Bin (left, _, v, right) -> counts left @ (v :: counts right)
let word i = "w" ^ string_of_int (i * i mod 1000003 * 7919 mod 2003)

let run n =
  let table = List.fold_left (fun table i -> insert_with ( + ) (word i) 1 table) Tip (range 1 n) in
  List.fold_left ( + ) 0 (List.map (fun c -> c * c) (counts table))

let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
