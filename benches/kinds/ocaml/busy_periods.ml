(* Merges the endless calendars of two teams into the periods when each is busy, and intersects those. It
   gives the total length of the first periods when both are busy, the longest of them, and the last one's end. *)
type period = { start : int; finish : int }
type stream = More of period * stream Lazy.t

let next seed = seed * 48271 mod 2147483647

(* Gives one person's meetings in order, with random gaps and lengths. *)
let rec meetings time seed =
  let r = next seed in
  let start = time + 1 + (r mod 900) in
  let finish = start + 5 + (r / 900 mod 40) in
  More ({ start; finish }, lazy (meetings finish r))

let rec merge (More (x, xt) as xs) (More (y, yt) as ys) =
  if x.start <= y.start then More (x, lazy (merge (Lazy.force xt) ys)) else More (y, lazy (merge xs (Lazy.force yt)))

(* Merges the calendars of a range of people, in a balanced tree. *)
let rec calendar low high =
  if low = high then meetings 0 (low * 7919)
  else
    let middle = (low + high) / 2 in
    merge (calendar low middle) (calendar (middle + 1) high)

let rec extend start finish (More (p, rest)) =
  if p.start <= finish then extend start (Int.max finish p.finish) (Lazy.force rest)
  else More ({ start; finish }, lazy (extend p.start p.finish (Lazy.force rest)))

(* Joins the periods that overlap or touch. *)
let coalesce (More (p, rest)) = extend p.start p.finish (Lazy.force rest)

let rec intersect (More (x, _) as xs) (More (y, _) as ys) =
  let start = Int.max x.start y.start and finish = Int.min x.finish y.finish in
  if start < finish then More ({ start; finish }, lazy (advance xs ys)) else advance xs ys

and advance (More (x, xt) as xs) (More (y, yt) as ys) =
  if x.finish <= y.finish then intersect (Lazy.force xt) ys else intersect xs (Lazy.force yt)

let rec survey count total longest (More (p, rest)) =
  let length = p.finish - p.start in
  if count <= 1 then (total + length, Int.max longest length, p.finish)
  else survey (count - 1) (total + length) (Int.max longest length) (Lazy.force rest)

let () =
  let n = int_of_string Sys.argv.(1) in
  let total, longest, last = survey n 0 0 (intersect (coalesce (calendar 1 12)) (coalesce (calendar 13 32))) in
  Printf.printf "(%d, %d, %d)\n" total longest last
