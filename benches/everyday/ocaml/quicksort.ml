let range low high =
  let rec down n after = if n < low then after else down (n - 1) (n :: after) in
  down high []

let rec quicksort = function
  | [] -> []
  | (pivot : int) :: rest ->
      quicksort (List.filter (fun x -> x < pivot) rest) @ [ pivot ] @ quicksort (List.filter (fun x -> x >= pivot) rest)

let rec randoms n seed = if n = 0 then [] else seed :: randoms (n - 1) (seed * 48271 mod 2147483647)
let checksum = List.fold_left (fun total x -> ((total * 31) + x) mod 1000000007) 0
let run n = List.fold_left ( + ) 0 (List.map (fun seed -> checksum (quicksort (randoms 20000 seed))) (range 1 n))

let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
