(* Reverses, rotates and sorts short lists with functions that use only themselves and one another, so
   that each is called on the results of further calls. *)
let rec backwards = function
  | [] -> []
  | x :: rest -> (
      match backwards rest with [] -> [ x ] | final :: middle -> final :: backwards (x :: backwards middle))

(* The first element is moved to the end. *)
let rotate = function [] -> [] | x :: rest -> backwards (x :: backwards rest)

(* The least element of the sorted rest either follows the first element or overtakes it. *)
let rec ordered : int list -> int list = function
  | [] -> []
  | x :: rest -> (
      match ordered rest with
      | [] -> [ x ]
      | y :: others -> if x <= y then x :: y :: others else y :: ordered (x :: ordered others))

(* The elements are taken from the two ends in turn. *)
let rec weave = function [] -> [] | x :: rest -> x :: weave (backwards rest)

let next seed = seed * 48271 mod 2147483647
let rec randoms n seed = if n = 0 then [] else (next seed mod 100) :: randoms (n - 1) (next seed)
let digest hash xs = List.fold_left (fun h x -> ((h * 31) + x) mod 1000003) hash xs

let () =
  let n = int_of_string Sys.argv.(1) in
  let round (woven, sorted) seed =
    (digest woven (weave (rotate (randoms 10 seed))), digest sorted (ordered (randoms 40 seed)))
  in
  let woven, sorted = List.fold_left round (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" woven sorted
