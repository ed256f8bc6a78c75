(* Answers questions about the towns in rectangles of a map. Each question is a function and a starting value,
   which one fold over a quadtree carries through the towns that lie inside. *)
type town = { x : int; y : int; people : int }
type box = { west : int; south : int; east : int; north : int }
type quad = Bucket of town list | Split of int * int * quad * quad * quad * quad

let rec build x y size towns =
  if size <= 1 || List.length towns <= 6 then Bucket towns
  else
    let half = size / 2 in
    let mx = x + half and my = y + half in
    let west, east = List.partition (fun t -> t.x < mx) towns in
    let sw, nw = List.partition (fun t -> t.y < my) west in
    let se, ne = List.partition (fun t -> t.y < my) east in
    Split (mx, my, build x y half sw, build mx y half se, build x my half nw, build mx my half ne)

let fold_inside { west; south; east; north } f start tree =
  let add acc t = if t.x >= west && t.x <= east && t.y >= south && t.y <= north then f acc t else acc in
  let rec visit wanted quad acc = if wanted then go quad acc else acc
  and go quad acc =
    match quad with
    | Bucket towns -> List.fold_left add acc towns
    | Split (x, y, sw, se, nw, ne) ->
        acc |> visit (west < x && south < y) sw |> visit (east >= x && south < y) se
        |> visit (west < x && north >= y) nw |> visit (east >= x && north >= y) ne
  in
  go tree start

let population total t = total + t.people
let moments (mass, mx, my) t = (mass + t.people, mx + (t.x * t.people), my + (t.y * t.people))
let nearest px py best t = Int.min best (((t.x - px) * (t.x - px)) + ((t.y - py) * (t.y - py)))
let rec insert (x : int) xs = match xs with [] -> [ x ] | y :: rest -> if x <= y then x :: xs else y :: insert x rest

(* Keeps the largest populations seen so far, least first. *)
let largest kept t = match kept with least :: rest when t.people > least -> insert t.people rest | _ -> kept
let next seed = seed * 48271 mod 2147483647

let town i =
  let a = next (next ((i * i mod 1_000_003) + i)) in
  let b = next a in
  { x = a mod 4096; y = b mod 4096; people = 1 + (next b mod 9000) }

let survey tree i =
  let a = next (i * 7919) in
  let b = next a in
  let x = a mod 3500 and y = b mod 3500 in
  let box = { west = x; south = y; east = x + 100 + (next b mod 500); north = y + 100 + (a mod 499) } in
  let mass, mx, my = fold_inside box moments (0, 0, 0) tree in
  let cx, cy = if mass = 0 then (x, y) else (mx / mass, my / mass) in
  ( fold_inside box population 0 tree,
    fold_inside box (nearest cx cy) 1_000_000 tree,
    List.fold_left ( + ) 0 (fold_inside box largest [ 0; 0; 0; 0 ] tree) )

let () =
  let n = int_of_string Sys.argv.(1) in
  let tree = build 0 0 4096 (List.init (1000 + (n / 2)) (fun i -> town (i + 1))) in
  let step (people, gaps, cities) i = let p, g, c = survey tree i in (people + p, gaps + g, cities + c) in
  let x, y, z = List.fold_left step (0, 0, 0) (List.init n succ) in
  Printf.printf "(%d, %d, %d)\n" x y z
