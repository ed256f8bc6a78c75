(* Updates and queries segment trees over three monoids: sums paired with maxima, best runs, and affine maps. *)
type 'a monoid = { unit : 'a; combine : 'a -> 'a -> 'a; measure : int -> 'a }
type 'a tree = Leaf of 'a | Branch of 'a * 'a tree * 'a tree
type run = { total : int; prefix : int; suffix : int; best : int }

let sums = { unit = 0; combine = ( + ); measure = Fun.id }
let maxima = { unit = -1000; combine = Int.max; measure = Fun.id }

let both m n =
  { unit = (m.unit, n.unit); combine = (fun (a, b) (c, d) -> (m.combine a c, n.combine b d));
    measure = (fun x -> (m.measure x, n.measure x)) }

let affine =
  { unit = (1, 0); combine = (fun (a, b) (c, d) -> (a * c mod 10007, ((b * c) + d) mod 10007));
    measure = (fun x -> (x + 101, 1)) }

let runs =
  let link a b =
    { total = a.total + b.total; prefix = Int.max a.prefix (a.total + b.prefix);
      suffix = Int.max b.suffix (b.total + a.suffix); best = Int.max (Int.max a.best b.best) (a.suffix + b.prefix) }
  in
  let measure x = let gain = Int.max x 0 in { total = x; prefix = gain; suffix = gain; best = gain } in
  { unit = measure 0; combine = link; measure }

let summary = function Leaf a | Branch (a, _, _) -> a
let branch m left right = Branch (m.combine (summary left) (summary right), left, right)
let rec build m size = if size = 1 then Leaf (m.measure 0) else branch m (build m (size / 2)) (build m (size / 2))

let rec update m size index x = function
  | Leaf _ -> Leaf (m.measure x)
  | Branch (_, left, right) ->
      let half = size / 2 in
      if index < half then branch m (update m half index x left) right
      else branch m left (update m half (index - half) x right)

let rec query m size low high tree =
  if high <= 0 || low >= size then m.unit
  else
    match tree with
    | Branch (_, left, right) when low > 0 || high < size ->
        let half = size / 2 in
        m.combine (query m half low high left) (query m half (low - half) (high - half) right)
    | _ -> summary tree

let next seed = seed * 48271 mod 2147483647

let mix h x = ((h * 31) + abs x) mod 1000003

let rec fold_range f acc (low : int) high = if low > high then acc else fold_range f (f acc low) (low + 1) high

let exercise m score n =
  let step (tree, digest) i =
    let a = next (next i) in
    let b = next a in
    let low = b mod 512 and tree = update m 1024 (a mod 1024) ((b mod 201) - 100) tree in
    (tree, mix digest (score (query m 1024 low (low + (a mod 500)) tree)))
  in
  snd (fold_range step (build m 1024, 0) 1 n)

let result n =
  (mix (exercise (both sums maxima) (fun (a, b) -> a + b) n) (exercise affine snd n), exercise runs (fun r -> r.best) n)

let () =
  let a, b = result (int_of_string Sys.argv.(1)) in
  Printf.printf "(%d, %d)\n" a b
