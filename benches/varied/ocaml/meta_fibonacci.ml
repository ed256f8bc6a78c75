(* Tabulates sequences that index themselves, straight from their definitions: Hofstadter's G, H and Q, his
   married pair, and those of Conway and Mallows. It gives a hash of each table. *)
let rec g n = if n = 0 then 0 else n - g (g (n - 1))
let rec h n = if n = 0 then 0 else n - h (h (h (n - 1)))

(* Nobody has proved that this one is defined everywhere. *)
let rec q n = if n <= 2 then 1 else q (n - q (n - 1)) + q (n - q (n - 2))

let rec female n = if n = 0 then 1 else n - male (female (n - 1))
and male n = if n = 0 then 0 else n - female (male (n - 1))

let rec conway n =
  if n <= 2 then 1
  else
    let previous = conway (n - 1) in
    conway previous + conway (n - previous)

let rec mallows n =
  if n <= 2 then 1
  else
    let earlier = mallows (n - 2) in
    mallows earlier + mallows (n - earlier)

let mix hash x = ((hash * 31) + x) mod 1000003
let up_to count = List.init count succ

(* Hashes the first terms of a sequence. *)
let table sequence count = List.fold_left mix 0 (List.map sequence (up_to count))

(* The places at which the married sequences differ, which are one short of the Fibonacci numbers. *)
let quarrels count = List.filter (fun i -> female i <> male i) (up_to count)

(* How often Conway's sequence is at exactly half its index. *)
let halves count = List.length (List.filter (fun i -> 2 * conway i = i) (up_to count))

let () =
  let n = int_of_string Sys.argv.(1) in
  let short = n * 2 / 3 and shorter = n / 2 in
  Printf.printf "(%d, %d, %d, %d, %d, %d)\n" (table g n) (table h short) (table q (n / 3))
    (List.fold_left ( + ) 0 (quarrels short))
    (mix (table conway shorter) (halves shorter))
    (table mallows short)
