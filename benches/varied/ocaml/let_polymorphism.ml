(* Infers the types of random programs with polymorphic lets, keeping the substitution in an association list.
   It counts the programs that have a type and those that have none, and the type variables that the first needed. *)
type expr = Lit of int | Var of string | Lam of string * expr | App of expr * expr | Let of string * expr * expr
type ty = TInt | TVar of int | TList of ty | TPair of ty * ty | TFun of ty * ty
type scheme = Forall of int list * ty
type state = { bindings : (int * ty) list; fresh : int }

exception Ill_typed of string

let rec nub = function [] -> [] | x :: rest -> x :: nub (List.filter (fun y -> not (Int.equal x y)) rest)

let rec resolve bindings ty =
  match ty with
  | TVar v -> ( match List.assq_opt v bindings with Some bound -> resolve bindings bound | None -> ty)
  | _ -> ty

let rec variables bindings ty =
  match resolve bindings ty with
  | TInt -> []
  | TVar v -> [ v ]
  | TList a -> variables bindings a
  | TPair (a, b) | TFun (a, b) -> variables bindings a @ variables bindings b

let rec unify s t bindings =
  match (resolve bindings s, resolve bindings t) with
  | TInt, TInt -> bindings
  | TVar v, TVar w when v = w -> bindings
  | TVar v, other | other, TVar v ->
      if List.memq v (variables bindings other) then raise (Ill_typed "infinite type") else (v, other) :: bindings
  | TList a, TList b -> unify a b bindings
  | TPair (a, b), TPair (c, d) | TFun (a, b), TFun (c, d) -> unify b d (unify a c bindings)
  | _ -> raise (Ill_typed "mismatch")

let instantiate (Forall (quantified, body)) state =
  let renaming = List.mapi (fun i v -> (v, state.fresh + i)) quantified in
  let rec copy ty =
    match resolve state.bindings ty with
    | TInt -> TInt
    | TVar v -> TVar (Option.value (List.assq_opt v renaming) ~default:v)
    | TList a -> TList (copy a)
    | TPair (a, b) -> TPair (copy a, copy b)
    | TFun (a, b) -> TFun (copy a, copy b)
  in
  (copy body, { state with fresh = state.fresh + List.length quantified })

let generalise env bindings ty =
  let free (_, Forall (bound, body)) = List.filter (fun v -> not (List.memq v bound)) (variables bindings body) in
  let fixed = List.concat_map free env in
  Forall (List.filter (fun v -> not (List.memq v fixed)) (nub (variables bindings ty)), ty)

let rec infer env expr state =
  match expr with
  | Lit _ -> (TInt, state)
  | Var name -> (
      match List.assoc_opt name env with
      | Some scheme -> instantiate scheme state
      | None -> raise (Ill_typed "unbound variable"))
  | Lam (name, body) ->
      let parameter = TVar state.fresh in
      let result, after = infer ((name, Forall ([], parameter)) :: env) body { state with fresh = state.fresh + 1 } in
      (TFun (parameter, result), after)
  | App (f, a) ->
      let func, middle = infer env f state in
      let argument, after = infer env a middle in
      let result = TVar after.fresh in
      (result, { bindings = unify func (TFun (argument, result)) after.bindings; fresh = after.fresh + 1 })
  | Let (name, value, body) ->
      let ty, after = infer env value state in
      infer ((name, generalise env after.bindings ty) :: env) body after

let primitives =
  let a = TVar 0 and b = TVar 1 in
  [
    ("add", Forall ([], TFun (TInt, TFun (TInt, TInt))));
    ("pair", Forall ([ 0; 1 ], TFun (a, TFun (b, TPair (a, b)))));
    ("first", Forall ([ 0; 1 ], TFun (TPair (a, b), a)));
    ("nil", Forall ([ 0 ], TList a));
    ("cons", Forall ([ 0 ], TFun (a, TFun (TList a, TList a))));
    ("fold", Forall ([ 0; 1 ], TFun (TFun (a, TFun (b, b)), TFun (b, TFun (TList a, b)))));
  ]

let next seed = seed * 48271 mod 2147483647
let call name arguments = List.fold_left (fun f a -> App (f, a)) (Var name) arguments
let twice = Lam ("f", Lam ("v", App (Var "f", App (Var "f", Var "v"))))

(* An expression for a number, but for an occasional slip. *)
let rec random depth seed =
  let a = next seed and b = next (seed + 1) in
  let name = if b mod 2 = 0 then "x" else "y" in
  if depth = 0 then if a mod 41 = 0 then Var "nil" else if a mod 3 = 0 then Lit b else Var name
  else
    let p = random (depth - 1) a and q = random (depth - 1) b in
    match a mod 6 with
    | 0 -> call "add" [ p; q ]
    | 1 -> Let (name, p, q)
    | 2 -> App (Lam (name, p), q)
    | 3 -> call "first" [ call "pair" [ p; q ] ]
    | 4 -> call "fold" [ Lam ("x", Lam ("y", p)); Lit 0; call "cons" [ q; Var "nil" ] ]
    | _ -> Let ("twice", twice, call "twice" [ Lam (name, p); q ])

let check i =
  let program = Lam ("x", Lam ("y", call "add" [ Lit 1; random 4 (next i) ])) in
  try Ok (snd (infer primitives program { bindings = []; fresh = 2 })).fresh with Ill_typed reason -> Error reason

let () =
  let tally (good, bad, used) i =
    match check i with Ok count -> (good + 1, bad, used + count) | Error _ -> (good, bad + 1, used)
  in
  let a, b, c = List.fold_left tally (0, 0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d, %d)\n" a b c
