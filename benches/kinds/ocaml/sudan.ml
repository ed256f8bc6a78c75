(* Tabulates Sudan's function with its arithmetic done modulo a prime, and the orbits of a quadratic map by
   nested halves. It gives a hash of each table. *)
let modulus = 10007

(* Rank 0 adds, and each further rank feeds its own previous value to the rank before. *)
let rec sudan rank x y =
  if rank = 0 then (x + y) mod modulus
  else if y = 0 then x
  else
    let previous = sudan rank x (y - 1) in
    sudan (rank - 1) previous ((previous + y) mod modulus)

(* Takes a number of steps of a quadratic map, by running the second half on the result of the first. *)
let rec orbit steps x =
  if steps = 0 then x
  else if steps = 1 then ((x * x) + 1) mod modulus
  else orbit (steps - (steps / 2)) (orbit (steps / 2) x)

let hash values = List.fold_left (fun h value -> ((h * 31) + value) mod 1000003) 0 values

let () =
  let starts = List.init (int_of_string Sys.argv.(1)) succ in
  Printf.printf "(%d, %d)\n"
    (hash (List.map (fun x -> sudan 2 x 40) starts))
    (hash (List.map (fun x -> orbit (20000 + x) x) starts))
