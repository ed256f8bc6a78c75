(* Finds every solution of puzzles like SEND + MORE = MONEY, giving digits to the letters one column at a time
   from the right. It gives the number of solutions and a hash of the sums. *)
let rec take n = function x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []
let rec drop n = function _ :: rest when n > 0 -> drop (n - 1) rest | xs -> xs
let digits = List.init 10 Fun.id
let unused (digit : int) assigned = List.for_all (fun (_, taken) -> taken <> digit) assigned

(* The ways to give a letter a digit, each with the assignment that results. *)
let choose letter assigned =
  match List.assq_opt letter assigned with
  | Some digit -> [ (digit, assigned) ]
  | None ->
      digits
      |> List.filter_map (fun digit -> if unused digit assigned then Some (digit, (letter, digit) :: assigned) else None)

(* The assignment in which a letter has a given digit, if there is one. *)
let require letter digit assigned =
  match List.assq_opt letter assigned with
  | Some known -> if known = digit then [ assigned ] else []
  | None -> if unused digit assigned then [ (letter, digit) :: assigned ] else []

(* A column is the letters to add and the letter under them. *)
let rec solve columns total assigned =
  match columns with
  | [] -> if total = 0 then [ assigned ] else []
  | ([], result) :: rest -> List.concat_map (solve rest (total / 10)) (require result (total mod 10) assigned)
  | (letter :: letters, result) :: rest ->
      choose letter assigned
      |> List.concat_map (fun (digit, extended) -> solve ((letters, result) :: rest) (total + digit) extended)

let rec columns_of addends = function
  | [] -> []
  | letter :: rest -> (List.concat_map (take 1) addends, letter) :: columns_of (List.map (drop 1) addends) rest

let value assigned word =
  List.fold_left (fun n letter -> (n * 10) + Option.value (List.assq_opt letter assigned) ~default:0) 0 word

let solutions addends result =
  let leading = List.concat_map (take 1) (result :: addends) in
  let proper assigned = List.for_all (fun letter -> List.assq_opt letter assigned <> Some 0) leading in
  List.filter proper (solve (columns_of (List.map List.rev addends) (List.rev result)) 0 [])

let next seed = seed * 48271 mod 2147483647

(* Spells a number with a letter for each digit. *)
let spell key number =
  List.of_seq (String.to_seq (string_of_int number))
  |> List.map (fun c -> Char.chr (Char.code 'A' + (((Char.code c * 7) + key) mod 26)))

let () =
  let step (count, digest) i =
    let a = next (next i) in
    let b = next a in
    let numbers = take (2 + (i mod 2)) [ 1000 + (a mod 90000); 1000 + (b mod 9000); 100 + (next b mod 900) ] in
    let result = spell i (List.fold_left ( + ) 0 numbers) in
    let found = solutions (List.map (spell i) numbers) result in
    (count + List.length found, List.fold_left (fun h s -> ((h * 31) + value s result) mod 1000003) digest found)
  in
  let a, b = List.fold_left step (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" a b
