let range low high =
  let rec down n after = if n < low then after else down (n - 1) (n :: after) in
  down high []

let safe queen others =
  List.for_all
    (fun (distance, other) -> other <> queen && abs (other - queen) <> distance)
    (List.combine (range 1 (List.length others)) others)

let rec solutions n row =
  if row = 0 then [ [] ]
  else
    List.concat_map
      (fun others -> List.map (fun queen -> queen :: others) (List.filter (fun queen -> safe queen others) (range 1 n)))
      (solutions n (row - 1))

let run n = List.length (solutions n n)

let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
