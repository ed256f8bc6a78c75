(* Sequences that use their own terms as indices, computed straight from their definitions: Hofstadter's
   G, H, female, male and Q, and Conway's. *)
let rec g n = if n = 0 then 0 else n - g (g (n - 1))
let rec h n = if n = 0 then 0 else n - h (h (h (n - 1)))

let rec female n = if n = 0 then 1 else n - male (female (n - 1))
and male n = if n = 0 then 0 else n - female (male (n - 1))

let rec q n = if n <= 2 then 1 else q (n - q (n - 1)) + q (n - q (n - 2))

let rec conway n =
  if n <= 2 then 1
  else
    let previous = conway (n - 1) in
    conway previous + conway (n - previous)

(* A hash of the first so many terms of a sequence. *)
let digest sequence count =
  List.fold_left (fun hash i -> ((hash * 31) + sequence i) mod 1000003) 0 (List.init count succ)

(* The number of indices up to a limit at which the married sequences differ. *)
let quarrels limit = List.length (List.filter (fun i -> female i <> male i) (List.init (limit + 1) Fun.id))

(* The sequences that cost more are given fewer terms. *)
let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "(%d, %d, %d, %d, %d)\n" (digest g n) (digest h (n * 2 / 3)) (quarrels (n * 7 / 8))
    (digest q (n / 3)) (digest conway n)
