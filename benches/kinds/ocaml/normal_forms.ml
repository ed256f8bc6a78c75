(* Normalises untyped λ-terms by evaluating them to functions and reading those back.
   The terms do arithmetic on Church numerals and fold Church-encoded trees under binders. *)

(* A variable in a term is a de Bruijn index, and one in a value is a level. *)
type term = Var of int | Lam of term | App of term * term
type value = Fun of (value -> value) | Free of int | Stuck of value * value

let apply f x = match f with Fun body -> body x | _ -> Stuck (f, x)

let rec eval env = function
  | Var index -> List.nth env index
  | Lam body -> Fun (fun x -> eval (x :: env) body)
  | App (f, x) -> apply (eval env f) (eval env x)

let rec quote depth = function
  | Fun body -> Lam (quote (depth + 1) (body (Free depth)))
  | Free level -> Var (depth - level - 1)
  | Stuck (f, x) -> App (quote depth f, quote depth x)

let normalise term = quote 0 (eval [] term)
let app f x = App (f, x)
let call f args = List.fold_left app f args
let rec lams n body = if n = 0 then body else Lam (lams (n - 1) body)
let numeral n = lams 2 (List.fold_right app (List.init n (fun _ -> Var 1)) (Var 0))
let plus = lams 4 (call (Var 3) [ Var 1; call (Var 2) [ Var 1; Var 0 ] ])
let times = lams 3 (App (Var 2, App (Var 1, Var 0)))
let power = lams 2 (App (Var 0, Var 1))
let predecessor = lams 3 (call (Var 2) [ lams 2 (App (Var 0, App (Var 1, Var 3))); Lam (Var 1); Lam (Var 0) ])
let minus = lams 2 (call (Var 0) [ predecessor; Var 1 ])
let leaf = lams 2 (Var 0)
let node = lams 4 (call (Var 1) [ call (Var 3) [ Var 1; Var 0 ]; call (Var 2) [ Var 1; Var 0 ] ])
let full_tree = Lam (call (Var 0) [ Lam (call node [ Var 0; Var 0 ]); leaf ])
let leaves = Lam (call (Var 0) [ plus; numeral 1 ])

let problems i =
  let a = numeral ((i mod 7) + 10) and b = numeral ((i mod 11) + 5) and depth = numeral ((i mod 4) + 6) in
  [ call minus [ call times [ a; b ]; call plus [ a; b ] ];
    call power [ numeral ((i mod 3) + 2); numeral 5 ];
    App (full_tree, depth);
    App (leaves, App (full_tree, depth));
    Lam (call times [ a; call plus [ Var 0; b ] ]) ]

let rec digest (size, h) = function
  | Var index -> (size + 1, ((h * 31) + index) mod 1000003)
  | Lam body -> digest (size + 1, h + 1) body
  | App (f, x) -> digest (digest (size + 1, h + 2) f) x

let () =
  let n = int_of_string Sys.argv.(1) in
  let step totals i = List.fold_left digest totals (List.map normalise (problems i)) in
  let size, h = List.fold_left step (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" size h
