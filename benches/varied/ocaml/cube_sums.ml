(* Finds the numbers that are a sum of two cubes, or of two squares, in more than one way, by merging endlessly
   many streams of pairs in the order of their sums. It gives the last of each that it finds, and a hash. *)
type 'a stream = More of 'a * 'a stream Lazy.t

let rec from n = More (n, lazy (from (n + 1)))
let rec map f (More (x, rest)) = More (f x, lazy (map f (Lazy.force rest)))

let rec filter test (More (x, rest)) =
  if test x then More (x, lazy (filter test (Lazy.force rest))) else filter test (Lazy.force rest)

let rec take count (More (x, rest)) = if count <= 1 then [ x ] else x :: take (count - 1) (Lazy.force rest)

(* A sum, and the two numbers whose powers make it. *)
type way = int * int * int

let total ((sum, _, _) : way) = sum

let rec merge (More (x, xt) as xs) (More (y, yt) as ys) =
  if total x <= total y then More (x, lazy (merge (Lazy.force xt) ys)) else More (y, lazy (merge xs (Lazy.force yt)))

(* All the pairs whose smaller number is at least i. The first of a row comes before all of the later rows. *)
let rec ways power i =
  let way j = (power i + power j, i, j) in
  More (way i, lazy (merge (map way (from (i + 1))) (ways power (i + 1))))

(* Gathers the neighbours that have one sum. *)
let rec runs (More (first, rest)) = gather (total first) [ first ] (Lazy.force rest)

and gather sum found (More (way, rest) as stream) =
  if total way = sum then gather sum (way :: found) (Lazy.force rest) else More ((sum, found), lazy (runs stream))

let repeated times power = filter (fun (_, found) -> List.length found >= times) (runs (ways power 1))
let mix h x = ((h * 31) + x) mod 1000003

let summary count numbers =
  let step (_, digest) (sum, found) = (sum, List.fold_left (fun h (_, i, j) -> mix (mix h i) j) digest found) in
  List.fold_left step (0, 0) (take count numbers)

let square x = x * x
let cube x = x * x * x

let () =
  let n = int_of_string Sys.argv.(1) in
  let last_cubes, a = summary n (repeated 2 cube) in
  let last_squares, b = summary (4 * n) (repeated 3 square) in
  Printf.printf "(%d, %d, %d)\n" last_cubes last_squares (mix a b)
