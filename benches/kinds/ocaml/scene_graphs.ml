(* Flattens random pictures into layers of placed boxes, by passes of rewriting until one changes nothing.
   It gives the number of passes and a hash of the flattened pictures. *)
type picture =
  | Blank
  | Box of int * int
  | Move of int * int * picture
  | Scale of int * picture
  | Turn of picture
  | Over of picture * picture

(* Rewrites the root once. Scales and quarter turns sink below moves, and moves sink below layers. *)
let step = function
  | Box (0, _) | Box (_, 0) | Move (_, _, Blank) | Scale (_, Blank) | Turn Blank -> Blank
  | Move (0, 0, p) | Scale (1, p) | Over (Blank, p) | Over (p, Blank) -> p
  | Move (x, y, Move (u, v, p)) -> Move (x + u, y + v, p)
  | Move (x, y, Over (p, q)) -> Over (Move (x, y, p), Move (x, y, q))
  | Scale (k, Box (w, h)) -> Box (k * w, k * h)
  | Scale (k, Scale (j, p)) -> Scale (k * j, p)
  | Scale (k, Move (x, y, p)) -> Move (k * x, k * y, Scale (k, p))
  | Scale (k, Over (p, q)) -> Over (Scale (k, p), Scale (k, q))
  | Turn (Box (w, h)) -> Box (h, w)
  | Turn (Move (x, y, p)) -> Move (-y, x, Turn p)
  | Turn (Over (p, q)) -> Over (Turn p, Turn q)
  | Over (Over (p, q), r) -> Over (p, Over (q, r))
  | picture -> picture

let rec top_down f picture =
  match f picture with
  | Move (x, y, p) -> Move (x, y, top_down f p)
  | Scale (k, p) -> Scale (k, top_down f p)
  | Turn p -> Turn (top_down f p)
  | Over (p, q) -> Over (top_down f p, top_down f q)
  | leaf -> leaf

let rec flatten passes picture =
  let simpler = top_down step picture in
  if simpler = picture then (passes, picture) else flatten (passes + 1) simpler

let mix hash x = ((hash * 31) + abs x) mod 1000003

let rec digest hash = function
  | Blank -> mix hash 1
  | Box (w, h) -> mix (mix hash w) h
  | Move (x, y, p) -> digest (mix (mix hash x) (x + y)) p
  | Scale (k, p) -> digest (mix hash k) p
  | Turn p -> digest (mix hash 2) p
  | Over (p, q) -> digest (digest hash p) q

let next seed = seed * 48271 mod 2147483647

(* Gives a random picture and the seed after it. *)
let rec generate depth seed =
  let r = next seed in
  let a = r / 8 mod 9 and b = r / 72 mod 9 in
  if depth = 0 then (Box (a, b), r)
  else
    let p, s = generate (depth - 1) r in
    match r mod 8 with
    | 0 -> (Turn p, s)
    | 1 -> (Scale (1 + (a mod 3), p), s)
    | 2 -> (Move (a - 4, b - 4, p), s)
    | 3 -> (Move (a, 0, p), s)
    | _ -> let q, t = generate (depth - 1) s in (Over (p, q), t)

let rec run count seed total hash =
  if count = 0 then (total, hash)
  else
    let picture, s = generate 6 seed in
    let passes, flat = flatten 1 picture in
    run (count - 1) s (total + passes) (digest hash flat)

let () =
  let total, hash = run (int_of_string Sys.argv.(1)) 7 0 0 in
  Printf.printf "(%d, %d)\n" total hash
