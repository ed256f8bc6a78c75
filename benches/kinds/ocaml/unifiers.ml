(* Unifies every pair of some random terms by Martelli and Montanari's rules. It counts the pairs that
   unify, that clash and that fail the occurs check, and adds up the sizes of the common instances. *)
type term = Var of int | Fn of int * term list

exception Clash
exception Cyclic

let rec occurs v = function Var w -> v = w | Fn (_, args) -> List.exists (occurs v) args

let rec replace v image = function
  | Var w as term -> if v = w then image else term
  | Fn (f, args) -> Fn (f, List.map (replace v image) args)

(* The solved bindings are kept free of one another's variables. *)
let rec solve equations solved =
  match equations with
  | [] -> solved
  | (Var v, term) :: rest | (term, Var v) :: rest -> eliminate v term rest solved
  | (Fn (f, xs), Fn (g, ys)) :: rest -> if f = g then solve (List.combine xs ys @ rest) solved else raise_notrace Clash

and eliminate v term equations solved =
  match term with
  | Var w when v = w -> solve equations solved
  | _ when occurs v term -> raise_notrace Cyclic
  | _ ->
      let put = replace v term in
      solve (List.map (fun (a, b) -> (put a, put b)) equations) ((v, term) :: List.map (fun (w, t) -> (w, put t)) solved)

let rec apply solved = function
  | Var v as term -> Option.value (List.assq_opt v solved) ~default:term
  | Fn (f, args) -> Fn (f, List.map (apply solved) args)

let rec size = function Var _ -> 1 | Fn (_, args) -> List.fold_left (fun total arg -> total + size arg) 1 args
let next seed = seed * 48271 mod 2147483647

(* A random term and the seed after it. A symbol is its own arity, and most nodes of a level share one. *)
let rec generate depth seed =
  let r = next seed in
  if depth = 0 || (depth < 3 && r mod 3 = 0) then ((if r / 3 mod 10 = 0 then Fn (0, []) else Var (r / 30 mod 24)), r)
  else
    let arity = if r / 3 mod 16 = 0 then 1 else 2 + (depth mod 2) in
    let args, s = several arity (depth - 1) r in
    (Fn (arity, args), s)

and several count depth seed =
  if count = 0 then ([], seed)
  else
    let term, s = generate depth seed in
    let others, t = several (count - 1) depth s in
    (term :: others, t)

let tally a (unified, clashes, cycles, nodes) b =
  match solve [ (a, b) ] [] with
  | solved -> (unified + 1, clashes, cycles, nodes + size (apply solved a))
  | exception Clash -> (unified, clashes + 1, cycles, nodes)
  | exception Cyclic -> (unified, clashes, cycles + 1, nodes)

let () =
  let n = int_of_string Sys.argv.(1) in
  let terms = fst (several n 3 1) in
  let unified, clashes, cycles, nodes =
    List.fold_left (fun counts a -> List.fold_left (tally a) counts terms) (0, 0, 0, 0) terms
  in
  Printf.printf "(%d, %d, %d, %d)\n" unified clashes cycles nodes
