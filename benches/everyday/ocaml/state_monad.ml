let range low high =
  let rec down n after = if n < low then after else down (n - 1) (n :: after) in
  down high []

type tree = Leaf of int | Fork of tree * tree

let pure x s = (x, s)
let bind m k s = let x, t = m s in k x t
let tick s = (s, s + 1)

let rec label = function
  | Leaf n -> bind tick (fun k -> pure (Leaf (n + k)))
  | Fork (a, b) -> bind (label a) (fun x -> bind (label b) (fun y -> pure (Fork (x, y))))

let rec build depth = if depth = 0 then Leaf 1 else Fork (build (depth - 1), build (depth - 1))
let rec total = function Leaf n -> n | Fork (a, b) -> total a + total b

let run n =
  let tree = build 12 in
  List.fold_left ( + ) 0 (List.map (fun s -> total (fst (label tree s))) (range 1 n))

let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
