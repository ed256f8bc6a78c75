(* Sums up a year of weather readings in one pass for each report, with folds that are put together from smaller
   folds. It gives a hash of each of three kinds of report. *)
type reading = { day : int; temperature : int; rain : int; wind : int }

(* A step, the state to start from, and what makes the result of the last state. *)
type ('a, 's, 'r) fold = Fold of ('s -> 'a -> 's) * 's * ('s -> 'r)

let run (Fold (step, start, finish)) xs = finish (List.fold_left step start xs)
let count = Fold ((fun n _ -> n + 1), 0, Fun.id)
let total = Fold (( + ), 0, Fun.id)

let highest =
  Fold ((fun best x -> Some (match best with None -> x | Some y -> Int.max x y)), None, Option.value ~default:0)

let longest_run test =
  Fold ((fun (now, best) x -> if test x then (now + 1, Int.max best (now + 1)) else (0, best)), (0, 0), snd)

let on field (Fold (step, start, finish)) = Fold ((fun s x -> step s (field x)), start, finish)
let only test (Fold (step, start, finish)) = Fold ((fun s x -> if test x then step s x else s), start, finish)

let both combine (Fold (step_a, start_a, finish_a)) (Fold (step_b, start_b, finish_b)) =
  Fold ((fun (a, b) x -> (step_a a x, step_b b x)), (start_a, start_b), fun (a, b) -> combine (finish_a a) (finish_b b))

(* Runs one fold over each stretch with the same key, and another over the results. *)
let grouped key (Fold (step_in, start_in, finish_in)) (Fold (step_out, start_out, finish_out)) =
  let step (current, inner, outer) x =
    if Int.equal (key x) current then (current, step_in inner x, outer)
    else (key x, step_in start_in x, step_out outer (finish_in inner))
  in
  Fold (step, (0, start_in, start_out), fun (_, inner, outer) -> finish_out (step_out outer (finish_in inner)))

let mean = both (fun sum n -> if n = 0 then 0 else sum / n) total count
let mix h x = ((h * 31) + abs x) mod 1000003

let warmth limit =
  both mix (on (fun r -> r.temperature) (both mix mean highest)) (only (fun r -> r.temperature > limit) count)

let storms limit =
  both mix (only (fun r -> r.wind > limit) (on (fun r -> r.rain) total)) (longest_run (fun r -> r.rain = 0))

let months limit =
  grouped (fun r -> r.day / 30) (both ( + ) (warmth limit) (on (fun r -> r.wind) highest)) (Fold (mix, 0, Fun.id))

let next seed = seed * 48271 mod 2147483647

(* There are four readings a day. *)
let reading i =
  let r = next (next ((i * i) + 1)) and day = i / 4 in
  {
    day;
    temperature = 25 - (abs (day - 182) / 7) + (r mod 9);
    rain = Int.max 0 ((r / 9 mod 30) - 20);
    wind = r / 270 mod 60;
  }

let () =
  let rounds = List.init (int_of_string Sys.argv.(1)) succ in
  let year = List.init 1460 reading in
  let digest report = List.fold_left (fun h i -> mix h (run (report (i mod 40)) year)) 0 rounds in
  Printf.printf "(%d, %d, %d)\n" (digest warmth) (digest storms) (digest months)
