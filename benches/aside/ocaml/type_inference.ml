(* Hindley-Milner type inference for a small library of list functions, followed by random uses of it. It
   counts the programs that have a type and those that fail in each way, and hashes the types. *)
type expr =
  | Number of int
  | Name of string
  | Lambda of string * expr
  | Apply of expr * expr
  | If of expr * expr * expr
  | Let of string * expr * expr
  | LetRec of string * expr * expr

type ty = TVar of int | TInt | TBool | TList of ty | TPair of ty * ty | TFun of ty * ty

(* A scheme has the variables that it quantifies, and a type. *)
type scheme = Forall of int list * ty

exception Mismatch
exception Infinite

(* A trie on the bits of a variable's number, lowest first. *)
type trie = Empty | Branch of ty option * trie * trie

let rec fetch key = function
  | Empty -> None
  | Branch (here, left, right) -> if key = 0 then here else fetch (key / 2) (if key mod 2 = 0 then left else right)

let rec store key ty = function
  | Empty -> store key ty (Branch (None, Empty, Empty))
  | Branch (here, left, right) ->
      if key = 0 then Branch (Some ty, left, right)
      else if key mod 2 = 0 then Branch (here, store (key / 2) ty left, right)
      else Branch (here, left, store (key / 2) ty right)

(* A type with the bindings at its root followed. *)
let rec prune subst ty =
  match ty with TVar v -> ( match fetch v subst with Some bound -> prune subst bound | None -> ty) | _ -> ty

let rec expand subst ty =
  match prune subst ty with
  | TList a -> TList (expand subst a)
  | TPair (a, b) -> TPair (expand subst a, expand subst b)
  | TFun (a, b) -> TFun (expand subst a, expand subst b)
  | simple -> simple

let rec occurs subst v ty =
  match prune subst ty with
  | TVar w -> v = w
  | TList a -> occurs subst v a
  | TPair (a, b) | TFun (a, b) -> occurs subst v a || occurs subst v b
  | _ -> false

let bind subst v ty = if occurs subst v ty then raise_notrace Infinite else store v ty subst

let rec unify subst s t =
  match (prune subst s, prune subst t) with
  | TVar v, TVar w -> if v = w then subst else store v (TVar w) subst
  | TVar v, other | other, TVar v -> bind subst v other
  | TInt, TInt | TBool, TBool -> subst
  | TList a, TList b -> unify subst a b
  | TPair (a, b), TPair (c, d) | TFun (a, b), TFun (c, d) -> unify (unify subst a c) b d
  | _ -> raise_notrace Mismatch

(* The state has the next unused variable and the substitution so far. *)
type state = { unused : int; subst : trie }

let fresh state = (TVar state.unused, { state with unused = state.unused + 1 })
let equate s t state = { state with subst = unify state.subst s t }

(* The unbound variables of a type are added to a list. *)
let rec variables subst found ty =
  match prune subst ty with
  | TVar v -> if List.memq v found then found else v :: found
  | TList a -> variables subst found a
  | TPair (a, b) | TFun (a, b) -> variables subst (variables subst found a) b
  | _ -> found

(* The fixed types are those of the enclosing parameters, whose variables must not be quantified. *)
let generalise fixed ty { subst; _ } =
  let held = List.fold_left (variables subst) [] fixed in
  Forall (List.filter (fun v -> not (List.memq v held)) (variables subst [] ty), expand subst ty)

let rec copy renaming ty =
  match ty with
  | TVar v -> ( match List.assq_opt v renaming with Some w -> TVar w | None -> ty)
  | TList a -> TList (copy renaming a)
  | TPair (a, b) -> TPair (copy renaming a, copy renaming b)
  | TFun (a, b) -> TFun (copy renaming a, copy renaming b)
  | _ -> ty

let instantiate (Forall (quantified, ty)) { unused; subst } =
  (copy (List.mapi (fun i v -> (v, unused + i)) quantified) ty, { unused = unused + List.length quantified; subst })

let rec scheme_of x = function
  | [] -> failwith ("unbound " ^ x)
  | (y, scheme) :: rest -> if String.equal x y then scheme else scheme_of x rest

let rec infer env fixed expr state =
  match expr with
  | Number _ -> (TInt, state)
  | Name x -> instantiate (scheme_of x env) state
  | Lambda (x, body) ->
      let a, s1 = fresh state in
      let b, s2 = infer ((x, Forall ([], a)) :: env) (a :: fixed) body s1 in
      (TFun (a, b), s2)
  | Apply (f, x) ->
      let tf, s1 = infer env fixed f state in
      let tx, s2 = infer env fixed x s1 in
      let result, s3 = fresh s2 in
      (result, equate tf (TFun (tx, result)) s3)
  | If (test, yes, no) ->
      let tt, s1 = infer env fixed test state in
      let ty, s2 = infer env fixed yes (equate tt TBool s1) in
      let tn, s3 = infer env fixed no s2 in
      (ty, equate ty tn s3)
  | Let (x, bound, body) ->
      let t, s1 = infer env fixed bound state in
      infer ((x, generalise fixed t s1) :: env) fixed body s1
  | LetRec (x, bound, body) ->
      let a, s1 = fresh state in
      let t, s2 = infer ((x, Forall ([], a)) :: env) (a :: fixed) bound s1 in
      let s3 = equate a t s2 in
      infer ((x, generalise fixed t s3) :: env) fixed body s3

let primitives =
  let a = TVar 0 and b = TVar 1 in
  [ ("nil", Forall ([ 0 ], TList a));
    ("cons", Forall ([ 0 ], TFun (a, TFun (TList a, TList a))));
    ("null", Forall ([ 0 ], TFun (TList a, TBool)));
    ("head", Forall ([ 0 ], TFun (TList a, a)));
    ("tail", Forall ([ 0 ], TFun (TList a, TList a)));
    ("pair", Forall ([ 0; 1 ], TFun (a, TFun (b, TPair (a, b)))));
    ("fst", Forall ([ 0; 1 ], TFun (TPair (a, b), a)));
    ("snd", Forall ([ 0; 1 ], TFun (TPair (a, b), b)));
    ("add", Forall ([], TFun (TInt, TFun (TInt, TInt)))) ]

let call f args = List.fold_left (fun g x -> Apply (g, x)) (Name f) args
let func params body = List.fold_right (fun x inner -> Lambda (x, inner)) params body

let library =
  let f = Name "f" and x = Name "x" and y = Name "y" and xs = Name "xs" and ys = Name "ys" and nil = Name "nil" in
  let first list = call "head" [ list ] and rest list = call "tail" [ list ] in
  let unless_empty list empty other = If (call "null" [ list ], empty, other) in
  let folding = unless_empty xs y (call "f" [ first xs; call "foldr" [ f; y; rest xs ] ]) in
  let zipping = call "cons" [ call "pair" [ first xs; first ys ]; call "zip" [ rest xs; rest ys ] ] in
  let keeping = func [ "x"; "ys" ] (If (call "f" [ x ], call "cons" [ x; ys ], ys)) in
  let plain =
    [ ("compose", func [ "f"; "g"; "x" ] (call "f" [ call "g" [ x ] ]));
      ("flip", func [ "f"; "x"; "y" ] (call "f" [ y; x ]));
      ("twice", func [ "f" ] (call "compose" [ f; f ]));
      ("map", func [ "f" ] (call "foldr" [ call "compose" [ Name "cons"; f ]; nil ]));
      ("filter", func [ "f" ] (call "foldr" [ keeping; nil ]));
      ("append", call "flip" [ call "foldr" [ Name "cons" ] ]);
      ("concat", call "foldr" [ Name "append"; nil ]);
      ("sum", call "foldr" [ Name "add"; Number 0 ]);
      ("unzip", func [ "xs" ] (call "pair" [ call "map" [ Name "fst"; xs ]; call "map" [ Name "snd"; xs ] ])) ]
  in
  fun body ->
    let inner = List.fold_right (fun (name, bound) inner -> Let (name, bound, inner)) plain body in
    let zip = func [ "xs"; "ys" ] (unless_empty xs nil (unless_empty ys nil zipping)) in
    LetRec ("foldr", func [ "f"; "y"; "xs" ] folding, LetRec ("zip", zip, inner))

let names =
  String.split_on_char ' ' "compose flip twice map filter append concat sum unzip foldr zip cons pair p q head"

let next seed = seed * 48271 mod 2147483647

(* A random expression of some depth, and the seed after it. *)
let rec generate depth seed =
  let r = next seed in
  if depth = 0 then (Name (List.nth names (r mod 16)), r)
  else
    let a, s = generate (depth - 1) r in
    let b, t = generate (depth - 1) s in
    match r mod 4 with
    | 0 -> (Apply (a, b), t)
    | 1 -> (call "compose" [ a; b ], t)
    | 2 -> (Let ("q", a, b), t)
    | _ -> (call "pair" [ a; b ], t)

let rec digest = function
  | TVar _ -> 1
  | TInt -> 2
  | TBool -> 3
  | TList a -> ((digest a * 7) + 4) mod 1000003
  | TPair (a, b) -> ((digest a * 11) + (digest b * 13) + 5) mod 1000003
  | TFun (a, b) -> ((digest a * 17) + (digest b * 19) + 6) mod 1000003

let check (typed, mismatches, infinities, hash) seed =
  let program = library (func [ "p"; "q" ] (fst (generate 2 seed))) in
  match infer primitives [] program { unused = 2; subst = Empty } with
  | ty, { subst; _ } -> (typed + 1, mismatches, infinities, ((hash * 31) + digest (expand subst ty)) mod 1000003)
  | exception Mismatch -> (typed, mismatches + 1, infinities, hash)
  | exception Infinite -> (typed, mismatches, infinities + 1, hash)

let () =
  let n = int_of_string Sys.argv.(1) in
  let typed, mismatches, infinities, hash = List.fold_left check (0, 0, 0, 0) (List.init n succ) in
  Printf.printf "(%d, %d, %d, %d)\n" typed mismatches infinities hash
