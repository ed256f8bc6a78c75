(* Answers queries about a table of sales with folds that are combined as values, so that each query takes one pass. *)
type sale = { day : int; region : int; item : int; quantity : int; price : int }

let region sale = sale.region
let item sale = sale.item
let quantity sale = sale.quantity
let price sale = sale.price
let revenue sale = sale.quantity * sale.price

(* A step, the first accumulator, and what to make of the last. *)
type ('s, 'a, 'b) fold = { step : 's -> 'a -> 's; start : 's; finish : 's -> 'b }

let run_fold fold xs = fold.finish (List.fold_left fold.step fold.start xs)
let counting = { step = (fun n _ -> n + 1); start = 0; finish = Fun.id }
let summing field = { step = (fun total x -> total + field x); start = 0; finish = Fun.id }
let greatest field = { step = (fun best x -> Int.max best (field x)); start = 0; finish = Fun.id }
let only keep fold = { fold with step = (fun acc x -> if keep x then fold.step acc x else acc) }
let finishing f fold = { fold with finish = (fun acc -> f (fold.finish acc)) }

let combine f one other =
  { step = (fun (a, b) x -> (one.step a x, other.step b x));
    start = (one.start, other.start);
    finish = (fun (a, b) -> f (one.finish a) (other.finish b)) }

let mean field = combine (fun total n -> if n = 0 then 0 else total / n) (summing field) counting

let variance field =
  combine (fun squares average -> squares - (average * average)) (mean (fun x -> field x * field x)) (mean field)

type 's groups = Tip | Bin of 's groups * int * 's * 's groups

let rec alter f missing key = function
  | Tip -> Bin (Tip, key, f missing, Tip)
  | Bin (left, k, acc, right) ->
      if key < k then Bin (alter f missing key left, k, acc, right)
      else if key > k then Bin (left, k, acc, alter f missing key right)
      else Bin (left, k, f acc, right)

let rec values groups rest =
  match groups with Tip -> rest | Bin (left, _, acc, right) -> values left (acc :: values right rest)

(* One result for each key, in the order of the keys. *)
let per key { step; start; finish } =
  { step = (fun groups x -> alter (fun acc -> step acc x) start (key x) groups);
    start = Tip;
    finish = (fun groups -> List.map finish (values groups [])) }

let mix h x = ((h * 31) + x) mod 1000003
let digest xs = List.fold_left mix 0 xs

let queries week =
  let recent sale = sale.day / 7 >= week in
  [ run_fold (only recent (summing revenue));
    run_fold (combine mix (variance price) (only recent (greatest revenue)));
    run_fold (finishing digest (per region (combine mix (mean revenue) (only recent counting))));
    run_fold (finishing digest (per item (only (fun sale -> sale.region = week mod 6) (variance quantity))));
    run_fold
      (only recent (finishing digest (per region (finishing (List.fold_left Int.max 0) (per item (summing revenue)))))) ]

let rec sales count seed =
  if count = 0 then []
  else
    let r = seed * 48271 mod 2147483647 in
    { day = r mod 364; region = r / 364 mod 6; item = r / 2184 mod 25; quantity = (r mod 11) + 1; price = (r mod 997) + 3 }
    :: sales (count - 1) r

let () =
  let n = int_of_string Sys.argv.(1) in
  let table = sales 5000 1 in
  let step h i = List.fold_left mix h (List.map (fun query -> query table) (queries (i mod 52))) in
  Printf.printf "%d\n" (List.fold_left step 0 (List.init n succ))
