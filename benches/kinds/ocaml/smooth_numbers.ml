(* Hamming's problem for several sets of primes: the numbers with no other prime factor, in order, from
   streams that are merged with their own multiples. *)
type stream = More of int * stream Lazy.t

let rec union (More (x, xt) as xs) (More (y, yt) as ys) =
  if x < y then More (x, lazy (union (Lazy.force xt) ys))
  else if y < x then More (y, lazy (union xs (Lazy.force yt)))
  else More (x, lazy (union (Lazy.force xt) (Lazy.force yt)))

let rec stream_map f (More (x, rest)) = More (f x, lazy (stream_map f (Lazy.force rest)))
let rec stream_nth index (More (x, rest)) = if index <= 0 then x else stream_nth (index - 1) (Lazy.force rest)

let smooth primes =
  let scaled numbers p = stream_map (fun x -> x * p) numbers in
  let rec multiples numbers = function
    | [] -> failwith "no primes"
    | [ p ] -> scaled numbers p
    | p :: others -> union (scaled numbers p) (multiples numbers others)
  in
  let rec numbers = More (1, lazy (multiples numbers primes)) in
  numbers

let primes = [ 2; 3; 5; 7; 11; 13; 17; 19; 23; 29; 31; 37 ]
let take count xs = List.filteri (fun i _ -> i < count) xs

(* Each set is the first so many primes, with one of them left out. *)
let sets =
  List.concat_map
    (fun count -> List.map (fun p -> List.filter (fun q -> q <> p) (take count primes)) (take 5 primes))
    [ 9; 10; 11; 12 ]

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (List.fold_left (fun hash set -> ((hash * 31) + stream_nth n (smooth set)) mod 1000000007) 0 sets)
