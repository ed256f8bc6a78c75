(* The numbers that are a sum of two cubes in two ways, found as neighbours in one ordered stream of all
   such sums. It gives the last of the first so many, and a hash of their roots. *)
type 'a stream = More of 'a * 'a stream Lazy.t
type sum = { value : int; small : int; large : int }

let rec from n = More (n, lazy (from (n + 1)))
let rec stream_map f (More (x, rest)) = More (f x, lazy (stream_map f (Lazy.force rest)))

let rec stream_take n (More (x, rest)) =
  if n <= 0 then [] else if n = 1 then [ x ] else x :: stream_take (n - 1) (Lazy.force rest)

let cubes a b = { value = (a * a * a) + (b * b * b); small = a; large = b }

let rec merge_on (key : _ -> int) (More (x, xt) as xs) (More (y, yt) as ys) =
  if key x <= key y then More (x, lazy (merge_on key (Lazy.force xt) ys))
  else More (y, lazy (merge_on key xs (Lazy.force yt)))

(* The sums whose smaller root is at least a. The first is known to be least, so the later rows can wait. *)
let rec sums a =
  More (cubes a a, lazy (merge_on (fun sum -> sum.value) (stream_map (cubes a) (from (a + 1))) (sums (a + 1))))

let rec coincidences (More (x, rest)) =
  let (More (y, _) as rest) = Lazy.force rest in
  if x.value = y.value then More ((x, y), lazy (coincidences rest)) else coincidences rest

let note (_, hash) (x, y) = (x.value, ((hash * 31) + (x.small * y.large) + (x.large * y.small)) mod 1000003)

let () =
  let n = int_of_string Sys.argv.(1) in
  let final, hash = List.fold_left note (0, 0) (stream_take n (coincidences (sums 1))) in
  Printf.printf "(%d, %d)\n" final hash
