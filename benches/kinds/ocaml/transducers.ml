(* Builds pipelines of transducers from descriptions of their stages, and runs numbers through them into three reducers.
   A reducer adds an element to an accumulator, and a transducer makes one reducer from another. *)
type stage = Scale of int | Shift of int | Wrap of int | Without of int | Digits | Neighbours

let rec digits n = if n < 10 then [ n ] else (n mod 10) :: digits (n / 10)

let transducer stage step =
  match stage with
  | Scale k -> fun acc x -> step acc (x * k)
  | Shift k -> fun acc x -> step acc (x + k)
  | Wrap k -> fun acc x -> step acc (x mod k)
  | Without k -> fun acc x -> if x mod 8 <> k then step acc x else acc
  | Digits -> fun acc x -> List.fold_left step acc (digits x)
  | Neighbours -> fun acc x -> List.fold_left step acc [ x; x + 1; x + 2 ]

let transduce stages step start xs = List.fold_left (List.fold_right transducer stages step) start xs

let stage_for r =
  match r mod 8 with
  | 0 -> Digits
  | 1 -> Neighbours
  | 2 -> Wrap ((r mod 900) + 100)
  | 3 -> Scale ((r mod 7) + 2)
  | 4 -> Scale 3
  | 5 -> Shift (r mod 100)
  | _ -> Without (r / 8 mod 8)

let next seed = seed * 48271 mod 2147483647
let rec pipeline length seed = if length = 0 then [] else stage_for (next seed) :: pipeline (length - 1) (next seed)
let mix h x = ((h * 31) + x) mod 1000003
let spread (count, low, high) x = (count + 1, Int.min low x, Int.max high x)

(* Keeps each element that beats all those before it. *)
let records best (x : int) = match best with top :: _ -> if x > top then x :: best else best | [] -> [ x ]

let () =
  let n = int_of_string Sys.argv.(1) in
  let inputs = List.init 500 succ in
  let step (total, digest) seed =
    let stages = pipeline 6 seed in
    let count, low, high = transduce stages spread (0, 1_000_000_000, 0) inputs in
    let best = transduce stages records [] inputs in
    (total + count, transduce stages mix (List.fold_left mix digest (low :: high :: best)) inputs)
  in
  let total, digest = List.fold_left step (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" total digest
