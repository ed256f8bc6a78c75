(* Gives each exam one of four sittings, so that no student has two at once. Each choice is struck from the
   options of the exams that clash with it, and an exam with none left sends the search back. It counts the
   timetables that can be made and those that cannot, and hashes the first. *)
type exam = { number : int; clashes : int list; options : int list }

exception Dead_end

let rec nub = function [] -> [] | x :: rest -> x :: nub (List.filter (fun y -> not (Int.equal x y)) rest)

let strike chosen sitting exam =
  if List.memq exam.number chosen.clashes then
    match List.filter (fun s -> s <> sitting) exam.options with
    | [] -> raise Dead_end
    | options -> { exam with options }
  else exam

let rec schedule = function [] -> [] | exam :: rest -> attempt exam exam.options rest

and attempt exam sittings rest =
  match sittings with
  | [] -> raise Dead_end
  | sitting :: others -> (
      try (exam.number, sitting) :: schedule (List.map (strike exam sitting) rest)
      with Dead_end -> attempt exam others rest)

let next seed = seed * 48271 mod 2147483647

(* Each student sits two of the 22 exams. *)
let rec students count seed =
  if count = 0 then [] else (seed mod 22, seed / 22 mod 22) :: students (count - 1) (next seed)

(* The exams with the most clashes come first. *)
let session i =
  let pairs = List.filter (fun (a, b) -> a <> b) (students 78 (next (next i))) in
  let exam number =
    let others =
      List.filter_map (fun (a, b) -> if a = number then Some b else if b = number then Some a else None) pairs
    in
    { number; clashes = nub others; options = [ 1; 2; 3; 4 ] }
  in
  List.stable_sort (fun a b -> List.compare_lengths b.clashes a.clashes) (List.init 22 exam)

let mix h (number, sitting) = ((h * 31) + (number * sitting)) mod 1000003

let () =
  let tally (made, failed, digest) i =
    try (made + 1, failed, List.fold_left mix digest (schedule (session i))) with Dead_end -> (made, failed + 1, digest)
  in
  let a, b, c = List.fold_left tally (0, 0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d, %d)\n" a b c
