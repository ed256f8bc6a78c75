(* Narrows grey images by removing, again and again, the connected top-to-bottom seam of least energy.
   It gives the energy of all the seams and a hash of the pixels that remain. *)
let rec take n = function x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []
let rec drop n = function _ :: rest when n > 0 -> drop (n - 1) rest | xs -> xs

(* Applies a function to each element of a row with its two neighbours. An end is its own neighbour. *)
let neighbours f row =
  let rec go left here = function
    | [] -> [ f left here here ]
    | right :: others -> f left here right :: go here right others
  in
  match row with [] -> [] | first :: rest -> go first first rest

let energy row = neighbours (fun left here right -> abs (left - here) + abs (right - here)) row

(* Gives, for each pixel, the least energy of a seam from there to the bottom. *)
let rec table = function
  | [] -> []
  | row :: lower -> (
      match table lower with
      | [] -> [ energy row ]
      | below :: _ as rows ->
          List.map2 ( + ) (energy row) (neighbours (fun a b c -> Int.min a (Int.min b c)) below) :: rows)

(* Gives the least cost between two columns of a row, and the first column that has it. *)
let best low high (costs : int list) =
  match List.mapi (fun i cost -> (cost, low + i)) (take (high - low + 1) (drop low costs)) with
  | [] -> failwith "nothing is left of the image"
  | first :: others -> List.fold_left (fun p q -> if fst q < fst p then q else p) first others

(* Follows the seam down from the neighbourhood of a column, and leaves its pixels out. *)
let rec remove column image costs =
  match (image, costs) with
  | row :: lower, here :: below ->
      let _, x = best (Int.max 0 (column - 1)) (column + 1) here in
      (take x row @ drop (x + 1) row) :: remove x lower below
  | _ -> []

let rec carve seams total image =
  if seams = 0 then (total, image)
  else
    let costs = table image in
    let top = List.hd costs in
    let cost, column = best 0 (List.length top - 1) top in
    carve (seams - 1) (total + cost) (remove column image costs)

let picture k =
  let pixel x y = ((x * x * k) + (y * y * 3) + (x * y * (k + 5))) / 7 mod 256 in
  List.init 60 (fun y -> List.init 80 (fun x -> pixel (x + 1) (y + 1)))

let tally (total, hash) k =
  let removed, image = carve 30 0 (picture k) in
  (total + removed, List.fold_left (List.fold_left (fun h pixel -> ((h * 31) + pixel) mod 1000003)) hash image)

let () =
  let total, hash = List.fold_left tally (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" total hash
