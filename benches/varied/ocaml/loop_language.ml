(* Counts primes in an imperative language whose interpreter has continuations for break and continue. *)
type op = Plus | Times | Modulo | Less
type expr = Num of int | Var of string | Binary of op * expr * expr
type statement =
  | Assign of string * expr | Block of statement list | If of expr * statement * statement
  | While of expr * statement | Break | Continue

let rec variable x = function
  | [] -> failwith ("unbound " ^ x)
  | (y, v) :: rest -> if String.equal x y then v else variable x rest

let rec assign x v = function
  | [] -> [(x, v)]
  | ((y, _) as entry) :: rest -> if String.equal x y then (x, v) :: rest else entry :: assign x v rest

let operate op (a : int) b =
  match op with
  | Plus -> a + b
  | Times -> a * b
  | Modulo -> if b = 0 then 0 else a mod b
  | Less -> if a < b then 1 else 0

let rec eval expr env k =
  match expr with
  | Num n -> k n
  | Var x -> k (variable x env)
  | Binary (op, a, b) -> eval a env (fun x -> eval b env (fun y -> k (operate op x y)))

let rec exec statement env break continue k =
  match statement with
  | Assign (x, e) -> eval e env (fun v -> k (assign x v env))
  | Block body -> exec_all body env break continue k
  | If (c, a, b) -> eval c env (fun v -> exec (if v <> 0 then a else b) env break continue k)
  | While (c, body) ->
      let rec loop now = eval c now (fun v -> if v <> 0 then exec body now k loop loop else k now) in
      loop env
  | Break -> break env
  | Continue -> continue env

and exec_all body env break continue k =
  match body with
  | [] -> k env
  | s :: rest -> exec s env break continue (fun env -> exec_all rest env break continue k)

let increase x e = Assign (x, Binary (Plus, Var x, e))

let script =
  Block
    [ Assign ("count", Num 0); Assign ("n", Num 1);
      While (Binary (Less, Var "n", Var "limit"), Block
        [ increase "n" (Num 1); Assign ("divisor", Num 2); Assign ("composite", Num 0);
          While (Binary (Less, Binary (Times, Var "divisor", Var "divisor"), Binary (Plus, Var "n", Num 1)),
            If (Binary (Modulo, Var "n", Var "divisor"), increase "divisor" (Num 1),
              Block [Assign ("composite", Num 1); Break]));
          If (Var "composite", Continue, Block []);
          increase "count" (Num 1) ]) ]

let mix h x = ((h * 31) + abs x) mod 1000003

let step (total, digest) i =
  let v = exec script [("limit", 100 + (i mod 200))] (fun _ -> 0) (fun _ -> 0) (variable "count") in
  (total + v, mix digest v)

let rec fold_range f acc (low : int) high = if low > high then acc else fold_range f (f acc low) (low + 1) high

let () =
  let a, b = fold_range step (0, 0) 1 (int_of_string Sys.argv.(1)) in
  Printf.printf "(%d, %d)\n" a b
