(* A small Prolog, which finds every answer to queries about lists and numerals by resolution. It gives the
   number of answers and a hash of them. *)
type term = Var of int | Struct of string * term list
type clause = Clause of term * term list

let rec walk bindings term =
  match term with
  | Var v -> ( match List.assq_opt v bindings with Some bound -> walk bindings bound | None -> term)
  | _ -> term

let rec unify s t bindings =
  match (walk bindings s, walk bindings t) with
  | Var v, Var w when v = w -> Some bindings
  | Var v, other | other, Var v -> Some ((v, other) :: bindings)
  | Struct (f, xs), Struct (g, ys) -> if f = g then unify_all xs ys bindings else None

and unify_all xs ys bindings =
  match (xs, ys) with
  | [], [] -> Some bindings
  | x :: xt, y :: yt -> Option.bind (unify x y bindings) (unify_all xt yt)
  | _ -> None

let rec rename offset = function
  | Var v -> Var (v + offset)
  | Struct (f, arguments) -> Struct (f, List.map (rename offset) arguments)

let nil = Struct ("nil", [])
let cons x xs = Struct ("cons", [ x; xs ])
let zero = Struct ("zero", [])
let suc n = Struct ("succ", [ n ])
let rec numeral n = if n = 0 then zero else suc (numeral (n - 1))

let database =
  let a = Var 0 and b = Var 1 and c = Var 2 and d = Var 3 in
  [
    Clause (Struct ("append", [ nil; a; a ]), []);
    Clause (Struct ("append", [ cons a b; c; cons a d ]), [ Struct ("append", [ b; c; d ]) ]);
    Clause (Struct ("select", [ a; cons a b; b ]), []);
    Clause (Struct ("select", [ a; cons b c; cons b d ]), [ Struct ("select", [ a; c; d ]) ]);
    Clause (Struct ("permute", [ nil; nil ]), []);
    Clause (Struct ("permute", [ a; cons b c ]), [ Struct ("select", [ b; a; d ]); Struct ("permute", [ d; c ]) ]);
    Clause (Struct ("atMost", [ zero; a ]), []);
    Clause (Struct ("atMost", [ suc a; suc b ]), [ Struct ("atMost", [ a; b ]) ]);
    Clause (Struct ("sorted", [ cons a nil ]), []);
    Clause (Struct ("sorted", [ cons a (cons b c) ]), [ Struct ("atMost", [ a; b ]); Struct ("sorted", [ cons b c ]) ]);
  ]

(* No clause has more than five variables, so each step takes five new ones. *)
let rec solve offset goals bindings =
  match goals with
  | [] -> [ bindings ]
  | goal :: rest ->
      let attempt (Clause (conclusion, premises)) =
        match unify (rename offset conclusion) goal bindings with
        | Some extended -> solve (offset + 5) (List.map (rename offset) premises @ rest) extended
        | None -> []
      in
      List.concat_map attempt database

let next seed = seed * 48271 mod 2147483647
let rec numerals count seed = if count = 0 then nil else cons (numeral (seed mod 5)) (numerals (count - 1) (next seed))

(* Each query asks for its variable 0. *)
let query i =
  let seed = next (next i) in
  match i mod 3 with
  | 0 -> [ Struct ("permute", [ numerals 4 seed; Var 0 ]); Struct ("sorted", [ Var 0 ]) ]
  | 1 -> [ Struct ("append", [ Var 1; Var 2; numerals 8 seed ]); Struct ("append", [ Var 3; Var 0; Var 1 ]) ]
  | _ ->
      [
        Struct ("select", [ Var 0; numerals 6 seed; Var 1 ]);
        Struct ("select", [ Var 2; Var 1; Var 3 ]);
        Struct ("atMost", [ Var 0; Var 2 ]);
      ]

let rec hash bindings h term =
  match walk bindings term with
  | Var _ -> h
  | Struct (_, arguments) -> List.fold_left (hash bindings) (((h * 31) + List.length arguments) mod 1000003) arguments

let () =
  let ask (count, digest) i =
    let answers = solve 5 (query i) [] in
    (count + List.length answers, List.fold_left (fun h answer -> hash answer h (Var 0)) digest answers)
  in
  let a, b = List.fold_left ask (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" a b
