(* Prices shopping baskets under a shop's offers. Each offer is compiled to a function from one running bill
   to the next, and every item of a basket takes the bill through all of them. *)
type item = { aisle : int; price : int; quantity : int }
type bill = { total : int; saved : int; points : int }
type condition = In_aisle of int | At_least of int | Spent_over of int | Both of condition * condition

type offer =
  | Charge
  | Percent_off of int
  | Three_for_two
  | Points of int
  | When of condition * offer
  | Best of offer * offer
  | In_turn of offer list

let rec test = function
  | In_aisle wanted -> fun _ item -> item.aisle = wanted
  | At_least least -> fun _ item -> item.quantity >= least
  | Spent_over limit -> fun bill _ -> bill.total > limit
  | Both (a, b) -> let p = test a and q = test b in fun bill item -> p bill item && q bill item

let discount amount bill = { bill with total = bill.total - amount; saved = bill.saved + amount }

let rec compile = function
  | Charge -> fun bill item -> { bill with total = bill.total + (item.price * item.quantity) }
  | Percent_off rate -> fun bill item -> discount (item.price * item.quantity * rate / 100) bill
  | Three_for_two -> fun bill item -> discount (item.quantity / 3 * item.price) bill
  | Points each -> fun bill item -> { bill with points = bill.points + (each * item.quantity) }
  | When (condition, inner) ->
      let applies = test condition and rule = compile inner in
      fun bill item -> if applies bill item then rule bill item else bill
  | Best (a, b) ->
      let first = compile a and second = compile b in
      fun bill item -> let x = first bill item and y = second bill item in if x.total <= y.total then x else y
  | In_turn offers ->
      let rules = List.map compile offers in
      fun bill item -> List.fold_left (fun bill rule -> rule bill item) bill rules

let offers_of week =
  let special k =
    let aisle = In_aisle ((week + (k * k)) mod 8) in
    match (week + k) mod 4 with
    | 0 -> When (aisle, Best (Three_for_two, Percent_off (10 + k)))
    | 1 -> When (Both (aisle, At_least 2), In_turn [ Percent_off 5; Points k ])
    | 2 -> When (Spent_over (2000 * k), Points 1)
    | _ -> Best (When (aisle, Percent_off 15), When (At_least 4, Percent_off 3))
  in
  In_turn (Charge :: List.init 10 (fun k -> special (k + 1)))

let next seed = seed * 48271 mod 2147483647

let basket i =
  let item seed = { aisle = seed mod 8; price = 50 + (seed / 8 mod 900); quantity = 1 + (seed / 7200 mod 5) } in
  let rec items count seed = if count = 0 then [] else item seed :: items (count - 1) (next seed) in
  items (5 + (i mod 40)) (next (i * 7919))

let () =
  let baskets = List.init 200 (fun i -> basket (i + 1)) in
  let trade totals week =
    let rule = compile (offers_of week) in
    let checkout (takings, savings, awarded) items =
      let bill = List.fold_left rule { total = 0; saved = 0; points = 0 } items in
      (takings + bill.total, savings + bill.saved, awarded + bill.points)
    in
    List.fold_left checkout totals baskets
  in
  let a, b, c = List.fold_left trade (0, 0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d, %d)\n" a b c
