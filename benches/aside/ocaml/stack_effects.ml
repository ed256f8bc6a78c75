(* Infers the stack effects of random programs in a Forth-like language with quotations, skipping each word
   that would not fit. It counts the words that fit, clash and need an infinite type, and sizes the effects. *)

(* A stack is a variable with types pushed on it, and an effect takes one stack to another. *)
type ty = Number | Truth | Var of int | List of ty | Push of ty * ty | Effect of ty * ty

exception Clash
exception Infinite

let rec walk bindings = function
  | Var v as t -> ( match List.assq_opt v bindings with Some bound -> walk bindings bound | None -> t)
  | t -> t

let rec occurs bindings v t =
  match walk bindings t with
  | Var w -> v = w
  | List a -> occurs bindings v a
  | Push (a, b) | Effect (a, b) -> occurs bindings v a || occurs bindings v b
  | _ -> false

let bind v t bindings = if occurs bindings v t then raise_notrace Infinite else (v, t) :: bindings

let rec unify s t bindings =
  match (walk bindings s, walk bindings t) with
  | Var v, (Var w as other) -> if v = w then bindings else (v, other) :: bindings
  | Var v, other | other, Var v -> bind v other bindings
  | Number, Number | Truth, Truth -> bindings
  | List a, List b -> unify a b bindings
  | Push (a, b), Push (c, d) -> unify a c (unify b d bindings)
  | Effect (a, b), Effect (c, d) -> unify b d (unify a c bindings)
  | _ -> raise_notrace Clash

let rec substitute f = function
  | Var v -> f v
  | List a -> List (substitute f a)
  | Push (a, b) -> Push (substitute f a, substitute f b)
  | Effect (a, b) -> Effect (substitute f a, substitute f b)
  | t -> t

let rec resolve bindings t =
  substitute (fun v -> match List.assq_opt v bindings with Some bound -> resolve bindings bound | None -> Var v) t

let rec size = function List a -> 1 + size a | Push (a, b) | Effect (a, b) -> 1 + size a + size b | _ -> 1

(* These are dup, drop, swap, over, two literals, +, <, select, nil, cons, uncons, call, dip and two quotations. *)
let dictionary =
  let r = Var 0 and s = Var 1 and a = Var 2 and b = Var 3 in
  let on = List.fold_left (fun stack t -> Push (stack, t)) in
  let word xs ys = (on r xs, on r ys) in
  [ word [a] [a; a]; word [a] []; word [a; b] [b; a]; word [a; b] [a; b; a];
    word [] [Number]; word [] [Truth]; word [Number; Number] [Number]; word [Number; Number] [Truth];
    word [Truth; a; a] [a]; word [] [List a]; word [a; List a] [List a]; word [List a] [a; List a];
    (on r [Effect (r, s)], s); (on r [a; Effect (r, s)], on s [a]);
    word [] [Effect (on s [Number], on s [Number])]; word [] [Effect (on s [a; b], on s [b; a])] ]

(* Gives the effect of a program followed by a word, whose variables are renamed from a fresh number up. *)
let append (input, output) fresh (needs, leaves) =
  let rename = substitute (fun v -> Var (v + fresh)) in
  let bindings = unify output (rename needs) [] in
  (resolve bindings input, resolve bindings (rename leaves))

let next seed = seed * 48271 mod 2147483647

let rec grow left seed current (fits, clashes, cycles, nodes) =
  if left = 0 then (fits, clashes, cycles, nodes + size (fst current) + size (snd current))
  else
    let r = next seed in
    match append current (4 * left) (List.nth dictionary (r / 64 mod 16)) with
    | longer -> grow (left - 1) r longer (fits + 1, clashes, cycles, nodes)
    | exception Clash -> grow (left - 1) r current (fits, clashes + 1, cycles, nodes)
    | exception Infinite -> grow (left - 1) r current (fits, clashes, cycles + 1, nodes)

let () =
  let seeds = List.init (int_of_string Sys.argv.(1)) succ in
  let fits, clashes, cycles, nodes =
    List.fold_left (fun counts seed -> grow 40 seed (Var 0, Var 0) counts) (0, 0, 0, 0) seeds
  in
  Printf.printf "(%d, %d, %d, %d)\n" fits clashes cycles nodes
