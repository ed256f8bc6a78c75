(* Parses spreadsheet formulas such as "MAX(B7, 12) * (C3 + 4)" with monadic parser combinators, and evaluates
   them. It counts the formulas that parse and those that do not, and hashes the values. *)
type formula = Number of int | Cell of char * int | Binary of char * formula * formula | Call of string * formula list

let pure x input = Some (x, input)
let ( let* ) p f input = match p input with None -> None | Some (x, rest) -> f x rest
let ( <|> ) p q input = match p input with None -> q input | success -> success
let satisfy test = function c :: rest when test c -> Some (c, rest) | _ -> None
let is_digit c = c >= '0' && c <= '9'
let is_upper c = c >= 'A' && c <= 'Z'

let rec many p = some p <|> pure []
and some p = let* x = p in let* xs = many p in pure (x :: xs)

let token p = let* x = p in let* _ = many (satisfy (Char.equal ' ')) in pure x
let symbol c = token (satisfy (Char.equal c))
let parenthesised p = let* _ = symbol '(' in let* x = p in let* _ = symbol ')' in pure x
let separated p = let* x = p in let* xs = many (let* _ = symbol ',' in p) in pure (x :: xs)

let chain operand operator =
  let rec more left = (let* op = operator in let* right = operand in more (Binary (op, left, right))) <|> pure left in
  let* first = operand in
  more first

let natural =
  let* digits = token (some (satisfy is_digit)) in
  pure (List.fold_left (fun n c -> (n * 10) + Char.code c - Char.code '0') 0 digits)

let number = let* n = natural in pure (Number n)
let cell = let* column = satisfy is_upper in let* row = natural in pure (Cell (column, row))

let rec call input =
  (let* name = some (satisfy is_upper) in
   let* arguments = parenthesised (separated formula) in
   pure (Call (String.of_seq (List.to_seq name), arguments)))
    input

and factor input = (number <|> cell <|> call <|> parenthesised formula) input
and term input = chain factor (symbol '*') input
and formula input = chain term (symbol '+' <|> symbol '-') input

let rec evaluate = function
  | Number n -> n
  | Cell (column, row) -> Char.code column * row
  | Binary ('+', a, b) -> evaluate a + evaluate b
  | Binary ('-', a, b) -> evaluate a - evaluate b
  | Binary (_, a, b) -> evaluate a * evaluate b mod 10007
  | Call ("MAX", arguments) -> List.fold_left Int.max 0 (List.map evaluate arguments)
  | Call (_, arguments) -> List.fold_left ( + ) 0 (List.map evaluate arguments)

let next seed = seed * 48271 mod 2147483647

(* The text of a formula, with an occasional slip. *)
let rec text depth seed =
  let a = next seed and b = next (seed + 1) in
  if depth = 0 then
    if a mod 211 = 0 then "?" else if a mod 2 = 0 then string_of_int (b mod 1000) else "B" ^ string_of_int (b mod 90)
  else
    let p = text (depth - 1) a and q = text (depth - 1) b in
    match a mod 5 with
    | 0 -> p ^ " + " ^ q
    | 1 -> p ^ "*" ^ q
    | 2 -> "(" ^ p ^ " - " ^ q ^ ")"
    | 3 -> "MAX(" ^ p ^ ", " ^ q ^ ")"
    | _ -> "SUM(" ^ p ^ ", " ^ q ^ ", 1)"

let chars s = List.init (String.length s) (String.get s)

let () =
  let tally (good, bad, digest) i =
    match formula (chars (text 4 (next i))) with
    | Some (tree, []) -> (good + 1, bad, ((digest * 31) + abs (evaluate tree)) mod 1000003)
    | _ -> (good, bad + 1, digest)
  in
  let a, b, c = List.fold_left tally (0, 0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d, %d)\n" a b c
