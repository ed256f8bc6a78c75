(* Packs a knapsack with random items, keeping the best load for every capacity in a list. It gives the
   value, the weight and the number of the items that are chosen. *)
type item = { weight : int; worth : int }

(* A load has a value and the items that make it up. *)
type load = { value : int; items : item list }

let rec take n = function x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []
let rec drop n = function _ :: rest when n > 0 -> drop (n - 1) rest | xs -> xs
let rec zip_with f xs ys = match (xs, ys) with x :: xt, y :: yt -> f x y :: zip_with f xt yt | _ -> []
let rec last = function [] -> invalid_arg "last" | [ x ] -> x | _ :: rest -> last rest

(* The better of a load that leaves an item out and a lighter one with the item put in. *)
let choose item without lighter =
  let gained = lighter.value + item.worth in
  if gained > without.value then { value = gained; items = item :: lighter.items } else without

(* The row of best loads once one more item is on offer. *)
let offer row item = take item.weight row @ zip_with (choose item) (drop item.weight row) row

let pack capacity items =
  let empty = { value = 0; items = [] } in
  last (List.fold_left offer (List.init (capacity + 1) (fun _ -> empty)) items)

let next seed = seed * 48271 mod 2147483647

(* Heavier items tend to be worth more, which keeps the choice close. *)
let rec stock count seed =
  if count = 0 then []
  else
    let r = next seed in
    let weight = 5 + (r mod 60) in
    { weight; worth = (weight * 3) + (r / 60 mod 40) } :: stock (count - 1) r

let () =
  let n = int_of_string Sys.argv.(1) in
  let { value; items } = pack (2 * n) (stock n 1) in
  Printf.printf "(%d, %d, %d)\n" value (List.fold_left (fun total item -> total + item.weight) 0 items) (List.length items)
