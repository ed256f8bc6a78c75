(* Finds every Golomb ruler with seven marks up to a given length, by adding one mark at a time.
   No two pairs of marks on such a ruler are the same distance apart. *)
let rec range low high = if low > high then [] else low :: range (low + 1) high
let rec absent (x : int) = function [] -> true | y :: rest -> x <> y && absent x rest

(* The least room that so many more marks need, since the gaps before them all differ. *)
let room count = count * (count + 1) / 2
let fits mark marks distances = List.for_all (fun m -> absent (mark - m) distances) marks

(* The rulers that extend some marks, which are listed last first. *)
let rec extend limit missing marks distances =
  if missing = 0 then [ marks ]
  else
    let latest = match marks with [] -> -1 | m :: _ -> m in
    let choices = range (latest + 1) (limit - room (missing - 1)) in
    let add mark = extend limit (missing - 1) (mark :: marks) (List.map (fun m -> mark - m) marks @ distances) in
    List.concat_map add (List.filter (fun mark -> fits mark marks distances) choices)

let checksum total ruler = List.fold_left (fun h mark -> ((h * 31) + mark) mod 1000003) total ruler

let () =
  let rulers = extend (int_of_string Sys.argv.(1)) 6 [ 0 ] [] in
  Printf.printf "(%d, %d)\n" (List.length rulers) (List.fold_left checksum 0 rulers)
