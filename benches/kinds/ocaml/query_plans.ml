(* Optimises random database query plans by pushing selections towards the tables. It gives
   the estimated cost of the plans before and after, and the size of the optimised plans. *)
type test = Always | Below of int * int | Linked of int * int | Both of test * test

type plan =
  | Empty
  | Scan of int
  | Select of test * plan
  | Limit of int * plan
  | Join of plan * plan
  | Union of plan * plan

let rec reads table = function
  | Empty -> false
  | Scan t -> t = table
  | Select (_, p) | Limit (_, p) -> reads table p
  | Join (p, q) | Union (p, q) -> reads table p || reads table q

(* A plan covers a test if it reads every table that the test mentions. *)
let rec covers plan = function
  | Always -> true
  | Below (t, _) -> reads t plan
  | Linked (t, u) -> reads t plan && reads u plan
  | Both (a, b) -> covers plan a && covers plan b

(* Applies the first rule that fits at the root, if there is one. *)
let rule = function
  | Select (Always, p) -> Some p
  | Select (_, Empty) -> Some Empty
  | Select (Both (a, b), p) -> Some (Select (a, Select (b, p)))
  | Select (Below (t, x), Select (Below (u, y), p)) when t = u -> Some (Select (Below (t, Int.min x y), p))
  | Select ((Below _ as a), Select ((Linked _ as b), p)) -> Some (Select (b, Select (a, p)))
  | Select (test, Union (p, q)) -> Some (Union (Select (test, p), Select (test, q)))
  | Select (test, Join (p, q)) when covers p test -> Some (Join (Select (test, p), q))
  | Select (test, Join (p, q)) when covers q test -> Some (Join (p, Select (test, q)))
  | Limit (0, _) | Limit (_, Empty) -> Some Empty
  | Limit (m, Limit (n, p)) -> Some (Limit (Int.min m n, p))
  | Join (Empty, _) | Join (_, Empty) -> Some Empty
  | Join (p, Join (q, r)) -> Some (Join (Join (p, q), r))
  | Union (Empty, p) | Union (p, Empty) -> Some p
  | Union (p, q) when p = q -> Some p
  | _ -> None

let descend f = function
  | Select (test, p) -> Select (test, f p)
  | Limit (n, p) -> Limit (n, f p)
  | Join (p, q) -> Join (f p, f q)
  | Union (p, q) -> Union (f p, f q)
  | plan -> plan

let rec optimise plan =
  let inner = descend optimise plan in
  match rule inner with None -> inner | Some better -> optimise better

(* Gives the percentage of rows that pass a test. *)
let rec passing = function
  | Always -> 100
  | Below (_, x) -> x
  | Linked _ -> 10
  | Both (a, b) -> passing a * passing b / 100

(* Gives the rows that a plan yields, and the rows that it handles on the way. *)
let rec estimate = function
  | Empty -> (0, 0)
  | Scan t -> (100 * (t + 1), 0)
  | Select (test, p) -> let rows, cost = estimate p in (rows * passing test / 100, cost + rows)
  | Limit (n, p) -> let rows, cost = estimate p in (Int.min n rows, cost)
  | Join (p, q) -> let r, c = estimate p and s, d = estimate q in (Int.max r s, c + d + r + s)
  | Union (p, q) -> let r, c = estimate p and s, d = estimate q in (r + s, c + d)

let rec size = function
  | Select (_, p) | Limit (_, p) -> 1 + size p
  | Join (p, q) | Union (p, q) -> 1 + size p + size q
  | _ -> 1

let next seed = seed * 48271 mod 2147483647

let random_test r =
  let below = Below (r / 8 mod 6, r / 48 mod 100) and linked = Linked (r / 4800 mod 6, r / 28800 mod 6) in
  match r mod 8 with 0 -> Always | 1 | 2 -> linked | 3 -> Both (below, linked) | _ -> below

(* Gives a random plan and the seed after it. *)
let rec generate depth seed =
  let r = next seed in
  if depth = 0 then (Scan (r mod 6), r)
  else
    let p, s = generate (depth - 1) r and choice = r mod 10 in
    if choice < 4 then (Select (random_test (r / 10), p), s)
    else if choice = 4 then (Limit (r / 10 mod 8 * 50, p), s)
    else
      let q, t = generate (depth - 1) s in
      ((if choice < 8 then Join (p, q) else Union (p, q)), t)

let rec run count seed before after nodes =
  if count = 0 then (before, after, nodes)
  else
    let plan, s = generate 6 seed in
    let better = optimise plan in
    run (count - 1) s (before + snd (estimate plan)) (after + snd (estimate better)) (nodes + size better)

let () =
  let before, after, nodes = run (int_of_string Sys.argv.(1)) 1 0 0 0 in
  Printf.printf "(%d, %d, %d)\n" before after nodes
