(* Finds the shortest routes from several towns of a random road network by Dijkstra's algorithm, over AVL
   trees and a leftist heap. It gives the sum of all the distances and the greatest of them. *)
type 'a map = Tip | Bin of int * 'a map * int * 'a * 'a map

let height = function Tip -> 0 | Bin (h, _, _, _, _) -> h
let bin left key value right = Bin (1 + Int.max (height left) (height right), left, key, value, right)
let rotate_right = function Bin (_, Bin (_, a, j, x, b), k, y, c) -> bin a j x (bin b k y c) | tree -> tree
let rotate_left = function Bin (_, a, j, x, Bin (_, b, k, y, c)) -> bin (bin a j x b) k y c | tree -> tree
let tilt = function Tip -> 0 | Bin (_, left, _, _, right) -> height left - height right

let balance left key value right =
  let lean = height left - height right in
  if lean > 1 then rotate_right (bin (if tilt left < 0 then rotate_left left else left) key value right)
  else if lean < -1 then rotate_left (bin left key value (if tilt right > 0 then rotate_right right else right))
  else bin left key value right

let rec insert key value = function
  | Tip -> Bin (1, Tip, key, value, Tip)
  | Bin (h, left, k, v, right) ->
      if key < k then balance (insert key value left) k v right
      else if key > k then balance left k v (insert key value right)
      else Bin (h, left, key, value, right)

let rec get key = function
  | Tip -> None
  | Bin (_, left, k, v, right) -> if key < k then get key left else if key > k then get key right else Some v

let rec fold f result = function Tip -> result | Bin (_, left, _, v, right) -> fold f (f (fold f result left) v) right

(* A node has its rank, a distance and a town. *)
type heap = Nil | Node of int * int * int * heap * heap

let rank = function Nil -> 0 | Node (r, _, _, _, _) -> r

let node distance town a b =
  if rank a >= rank b then Node (rank b + 1, distance, town, a, b) else Node (rank a + 1, distance, town, b, a)

let rec meld g h =
  match (g, h) with
  | Nil, other | other, Nil -> other
  | Node (_, d, s, a, b), Node (_, e, t, x, y) -> if d <= e then node d s a (meld b h) else node e t x (meld g y)

let push distance town heap = meld (Node (1, distance, town, Nil, Nil)) heap
let leaving town roads = Option.value (get town roads) ~default:[]

let rec settle roads settled = function
  | Nil -> settled
  | Node (_, distance, town, a, b) ->
      if Option.is_some (get town settled) then settle roads settled (meld a b)
      else
        let relax heap (other, miles) =
          if Option.is_some (get other settled) then heap else push (distance + miles) other heap
        in
        settle roads (insert town distance settled) (List.fold_left relax (meld a b) (leaving town roads))

let towns = 3000
let next seed = seed * 48271 mod 2147483647

(* Each town has roads both ways to the next town and to two random ones nearby. *)
let network =
  let link a b miles roads = insert a ((b, miles) :: leaving a roads) roads in
  let build roads town =
    let r = next (next (town + 1)) in
    let road built (step, miles) =
      let other = (town + step) mod towns in
      link town other miles (link other town miles built)
    in
    List.fold_left road roads
      [ (1, 20 + (r mod 30));
        (2 + (r / 30 mod 20), 10 + (r / 600 mod 90));
        (22 + (r / 7 mod 200), 50 + (r / 11 mod 400)) ]
  in
  List.fold_left build Tip (List.init towns Fun.id)

let survey totals k =
  let add (total, furthest) d = (total + d, Int.max furthest d) in
  fold add totals (settle network Tip (push 0 (k * 37 mod towns) Nil))

let () =
  let total, furthest = List.fold_left survey (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" total furthest
