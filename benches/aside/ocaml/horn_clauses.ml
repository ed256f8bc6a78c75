(* Answers queries about lists and numerals by resolution on Horn clauses, as Prolog does. It gives the
   number of answers and a hash of them. *)
type symbol = Zero | Succ | Nil | Cons | Pair | Append | Reverse | Select | Permute | Plus | Times
type term = Var of int | Fn of symbol * term list

(* A clause has a conclusion and premises, whose variables are numbered from 0 to 4. *)
type clause = Clause of term * term list

exception Mismatch

let zero = Fn (Zero, [])
let succ n = Fn (Succ, [ n ])
let nil = Fn (Nil, [])
let cons x xs = Fn (Cons, [ x; xs ])

let program =
  let a = Var 0 and b = Var 1 and c = Var 2 and d = Var 3 and e = Var 4 in
  [ Clause (Fn (Append, [ nil; a; a ]), []);
    Clause (Fn (Append, [ cons a b; c; cons a d ]), [ Fn (Append, [ b; c; d ]) ]);
    Clause (Fn (Reverse, [ nil; nil ]), []);
    Clause (Fn (Reverse, [ cons a b; c ]), [ Fn (Reverse, [ b; d ]); Fn (Append, [ d; cons a nil; c ]) ]);
    Clause (Fn (Select, [ a; cons a b; b ]), []);
    Clause (Fn (Select, [ a; cons b c; cons b d ]), [ Fn (Select, [ a; c; d ]) ]);
    Clause (Fn (Permute, [ nil; nil ]), []);
    Clause (Fn (Permute, [ a; cons b c ]), [ Fn (Select, [ b; a; e ]); Fn (Permute, [ e; c ]) ]);
    Clause (Fn (Plus, [ zero; a; a ]), []);
    Clause (Fn (Plus, [ succ a; b; succ c ]), [ Fn (Plus, [ a; b; c ]) ]);
    Clause (Fn (Times, [ zero; a; zero ]), []);
    Clause (Fn (Times, [ succ a; b; c ]), [ Fn (Times, [ a; b; d ]); Fn (Plus, [ b; d; c ]) ]) ]

(* A term with the bindings at its root followed. *)
let rec walk bindings term =
  match term with
  | Var v -> ( match List.assq_opt v bindings with Some bound -> walk bindings bound | None -> term)
  | _ -> term

let rec unify bindings a b =
  match (walk bindings a, walk bindings b) with
  | Var v, Var w when v = w -> bindings
  | Var v, term | term, Var v -> (v, term) :: bindings
  | Fn (f, xs), Fn (g, ys) -> if f = g then List.fold_left2 unify bindings xs ys else raise_notrace Mismatch

let rec resolve bindings term =
  match walk bindings term with Fn (f, args) -> Fn (f, List.map (resolve bindings) args) | free -> free

let rec rename offset = function Var v -> Var (v + offset) | Fn (f, args) -> Fn (f, List.map (rename offset) args)

let concerns goal (Clause (conclusion, _)) = match (goal, conclusion) with Fn (f, _), Fn (g, _) -> f = g | _ -> false

(* The instances of a template for which all the goals hold. Variables from the offset up are unused. *)
let rec prove offset template = function
  | [] -> [ template ]
  | goal :: rest ->
      let attempt (Clause (conclusion, premises)) =
        match unify [] (rename offset conclusion) goal with
        | exception Mismatch -> []
        | bindings ->
            let remaining = List.map (rename offset) premises @ rest in
            prove (offset + 5) (resolve bindings template) (List.map (resolve bindings) remaining)
      in
      List.concat_map attempt (List.filter (concerns goal) program)

let range low high = List.init (high - low + 1) (fun i -> low + i)
let rec numeral n = if n = 0 then zero else succ (numeral (n - 1))
let numerals ns = List.fold_right (fun n rest -> cons (numeral (n mod 4)) rest) ns nil

let queries i =
  let x = Var 0 and y = Var 1 in
  [ (x, [ Fn (Reverse, [ numerals (range i (i + 8 + (i mod 5))); x ]) ]);
    (Fn (Pair, [ x; y ]), [ Fn (Append, [ x; y; numerals (range i (i + 10)) ]) ]);
    (x, [ Fn (Permute, [ numerals (range i (i + 3)); x ]) ]);
    (Fn (Pair, [ x; y ]), [ Fn (Plus, [ x; y; numeral (4 + (i mod 4)) ]); Fn (Times, [ x; y; numeral (6 + (i mod 7)) ]) ]) ]

let rec digest hash = function
  | Var _ -> hash
  | Fn (_, args) -> List.fold_left digest (((hash * 31) + List.length args + 1) mod 1000003) args

let ask (count, hash) (template, goals) =
  let answers = prove 2 template goals in
  (count + List.length answers, List.fold_left digest hash answers)

let () =
  let n = int_of_string Sys.argv.(1) in
  let count, hash = List.fold_left (fun totals i -> List.fold_left ask totals (queries i)) (0, 0) (range 1 n) in
  Printf.printf "(%d, %d)\n" count hash
