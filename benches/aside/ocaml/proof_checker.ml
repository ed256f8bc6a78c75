(* Checks proofs about Church numerals in a small dependent type theory, comparing types by normalisation by evaluation.
   The proofs are read from S-expressions, and some of them are wrong. *)
exception Rejected of int

type sexp = Atom of string | Group of sexp list

(* A variable in a term is a de Bruijn index, and one in a value is a level. *)
type term = Var of int | Universe | Pi of term * term | Lam of term | App of term * term

type value = VUniverse | VPi of value * closure | VLam of closure | VVar of int | VApp of value * value
and closure = Closure of value list * term

(* Reading *)

let tokens text =
  let spaced = Buffer.create 64 in
  let add = function
    | '(' -> Buffer.add_string spaced " ( "
    | ')' -> Buffer.add_string spaced " ) "
    | c -> Buffer.add_char spaced c
  in
  String.iter add text;
  List.filter (fun word -> word <> "") (String.split_on_char ' ' (Buffer.contents spaced))

(* The expressions before the next closing bracket, and the tokens after it. *)
let rec items = function
  | [] -> ([], [])
  | ")" :: rest -> ([], rest)
  | "(" :: rest ->
      let inner, after = items rest in
      let others, left = items after in
      (Group inner :: others, left)
  | word :: rest ->
      let others, left = items rest in
      (Atom word :: others, left)

let rec index_of name = function
  | [] -> raise (Rejected 1)
  | bound :: rest -> if String.equal bound name then 0 else 1 + index_of name rest

let rec resolve scope = function
  | Atom "U" -> Universe
  | Atom name -> Var (index_of name scope)
  | Group [ Atom "fn"; Group names; body ] -> lambdas scope names body
  | Group [ Atom "all"; Atom name; domain; body ] -> Pi (resolve scope domain, resolve (name :: scope) body)
  | Group [ Atom "->"; domain; body ] -> Pi (resolve scope domain, resolve ("" :: scope) body)
  | Group (f :: args) -> List.fold_left (fun f x -> App (f, resolve scope x)) (resolve scope f) args
  | Group [] -> raise (Rejected 2)

and lambdas scope names body =
  match names with
  | [] -> resolve scope body
  | Atom name :: rest -> Lam (lambdas (name :: scope) rest body)
  | _ -> raise (Rejected 2)

(* Evaluation *)

let rec enter (Closure (env, body)) x = eval (x :: env) body
and apply f x = match f with VLam closure -> enter closure x | _ -> VApp (f, x)

and eval env = function
  | Var index -> List.nth env index
  | Universe -> VUniverse
  | Pi (domain, body) -> VPi (eval env domain, Closure (env, body))
  | Lam body -> VLam (Closure (env, body))
  | App (f, x) -> apply (eval env f) (eval env x)

(* Whether two values have the same normal form, up to η. *)
let rec convertible depth a b =
  match (a, b) with
  | VUniverse, VUniverse -> true
  | VVar i, VVar j -> i = j
  | VApp (f, x), VApp (g, y) -> convertible depth f g && convertible depth x y
  | VPi (d, c), VPi (e, k) -> convertible depth d e && convertible (depth + 1) (enter c (VVar depth)) (enter k (VVar depth))
  | VLam c, _ -> convertible (depth + 1) (enter c (VVar depth)) (apply b (VVar depth))
  | _, VLam k -> convertible (depth + 1) (apply a (VVar depth)) (enter k (VVar depth))
  | _ -> false

(* Checking *)

(* How many variables there are, their values and their types. *)
type context = { depth : int; env : value list; types : value list }

let define { depth; env; types } value ty = { depth = depth + 1; env = value :: env; types = ty :: types }

let rec check context term ty =
  match (term, ty) with
  | Lam body, VPi (domain, closure) ->
      let x = VVar context.depth in
      check (define context x domain) body (enter closure x)
  | _ -> if not (convertible context.depth (infer context term) ty) then raise (Rejected 3)

and infer context = function
  | Var index -> List.nth context.types index
  | Universe -> VUniverse
  | Pi (domain, body) ->
      check context domain VUniverse;
      check (define context (VVar context.depth) (eval context.env domain)) body VUniverse;
      VUniverse
  | Lam _ -> raise (Rejected 4)
  | App (f, x) -> (
      match infer context f with
      | VPi (domain, closure) ->
          check context x domain;
          enter closure (eval context.env x)
      | _ -> raise (Rejected 5))

(* Adds a definition, written as a name, a type and a term, to the names and the context. *)
let declare (scope, context) text =
  match fst (items (tokens text)) with
  | [ Atom name; type_text; term_text ] ->
      let type_term = resolve scope type_text and term = resolve scope term_text in
      check context type_term VUniverse;
      let ty = eval context.env type_term in
      check context term ty;
      (name :: scope, define context (eval context.env term) ty)
  | _ -> raise (Rejected 2)

(* The proofs *)

let library =
  [ "Nat U (all N U (-> (-> N N) (-> N N)))";
    "zero Nat (fn (N s z) z)";
    "suc (-> Nat Nat) (fn (n N s z) (s (n N s z)))";
    "add (-> Nat (-> Nat Nat)) (fn (a b N s z) (a N s (b N s z)))";
    "mul (-> Nat (-> Nat Nat)) (fn (a b N s) (a N (b N s)))";
    "Eq (all A U (-> A (-> A U))) (fn (A x y) (all P (-> A U) (-> (P x) (P y))))";
    "refl (all A U (all x A (Eq A x x))) (fn (A x P p) p)";
    "sym (all A U (all x A (all y A (-> (Eq A x y) (Eq A y x))))) (fn (A x y e) (e (fn (w) (Eq A w x)) (refl A x)))" ]

let rec numeral n = if n = 0 then "zero" else "(suc " ^ numeral (n - 1) ^ ")"

(* Every fifth development claims that a product is one more than it is. *)
let development i =
  [ "a Nat " ^ numeral ((i mod 7) + 6);
    "b Nat " ^ numeral ((i mod 11) + 4);
    "left Nat (mul a (mul b (add a b)))";
    "right Nat (add (mul (mul a a) b) (mul (mul b b) a))";
    "spread (Eq Nat left right) (refl Nat left)";
    "back (Eq Nat right left) (sym Nat left right spread)";
    "swap (Eq Nat (mul a b) (add (mul b a) " ^ numeral (if i mod 5 = 2 then 1 else 0) ^ ")) (refl Nat (mul a b))" ]

(* Counts the definitions in the accepted developments, and sums the reasons for rejecting the others. *)
let () =
  let n = int_of_string Sys.argv.(1) in
  let base = List.fold_left declare ([], { depth = 0; env = []; types = [] }) library in
  let step (accepted, reasons) i =
    match List.fold_left declare base (development i) with
    | scope, _ -> (accepted + List.length scope, reasons)
    | exception Rejected reason -> (accepted, reasons + (reason * i))
  in
  let accepted, reasons = List.fold_left step (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" accepted reasons
