let range low high =
  let rec down n after = if n < low then after else down (n - 1) (n :: after) in
  down high []

let score k =
  range 1 1000
  |> List.filter (fun x -> x mod 3 <> k mod 3)
  |> List.map (fun x -> (x * x) + k)
  |> List.fold_left (fun total x -> (total + x) mod 1000003) 0

let run n = List.fold_left ( + ) 0 (List.map score (range 1 n))

let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
