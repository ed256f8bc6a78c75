(* Translates random functions of three variables to the combinators S, K, I, B and C, applies them to
   arguments, and reduces them one leftmost step at a time. It gives the steps and the sizes of the results. *)
type term = S | K | I | B | C | Var of int | App of term * term

let apply2 f x y = App (App (f, x), y)

(* Builds S p q, or something shorter that does the same. *)
let share p q =
  match (p, q) with
  | App (K, a), App (K, b) -> App (K, App (a, b))
  | App (K, a), I -> a
  | App (K, a), _ -> apply2 B a q
  | _, App (K, b) -> apply2 C p b
  | _ -> apply2 S p q

let rec abstract x = function
  | Var y when x = y -> I
  | App (f, a) -> share (abstract x f) (abstract x a)
  | term -> App (K, term)

let rec step = function
  | App (I, x) -> Some x
  | App (App (K, x), _) -> Some x
  | App (App (App (S, f), g), x) -> Some (apply2 f x (App (g, x)))
  | App (App (App (B, f), g), x) -> Some (App (f, App (g, x)))
  | App (App (App (C, f), g), x) -> Some (apply2 f x g)
  | App (f, a) -> (
      match step f with
      | Some g -> Some (App (g, a))
      | None -> ( match step a with Some b -> Some (App (f, b)) | None -> None))
  | _ -> None

(* Gives up after 200 steps. *)
let rec reduce steps term =
  if steps = 200 then (steps, term)
  else match step term with Some reduced -> reduce (steps + 1) reduced | None -> (steps, term)

let rec size = function App (f, a) -> size f + size a | _ -> 1
let next seed = seed * 48271 mod 2147483647

let rec body depth seed =
  let a = next seed in
  if depth = 0 || (depth < 3 && a mod 4 = 0) then Var (a / 4 mod 3)
  else App (body (depth - 1) a, body (depth - 1) (next (seed + 1)))

let problem i =
  let func = List.fold_right abstract [ 0; 1; 2 ] (body 4 (next i)) in
  List.fold_left (fun f a -> App (f, a)) func [ Var 3; (if i mod 2 = 0 then K else App (C, Var 4)); Var 5 ]

let () =
  let tally (total, sizes) i =
    let steps, result = reduce 0 (problem i) in
    (total + steps, sizes + size result)
  in
  let a, b = List.fold_left tally (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" a b
