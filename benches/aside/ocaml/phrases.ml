(* Finds the repeated phrases of generated texts by sorting all the suffixes of their lists of words. *)
let rec take n = function x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []
let rec drop n = function _ :: rest when n > 0 -> drop (n - 1) rest | xs -> xs
let rec zip_with f xs ys = match (xs, ys) with x :: xt, y :: yt -> f x y :: zip_with f xt yt | _ -> []
let maximum xs = List.fold_left max (List.hd xs) xs

let rec group = function
  | [] -> []
  | x :: rest -> ( match group rest with (y :: _ as run) :: runs when x = y -> (x :: run) :: runs | runs -> [ x ] :: runs)

let vocabulary =
  String.split_on_char ' ' "the then there these they a an and another of off offer in inside instead it its item was water way"

(* Text that now and then goes back and quotes itself. The words are gathered last first. *)
let rec write count seed text =
  let r = seed * 48271 mod 2147483647 in
  if count = 0 then List.rev text
  else if r mod 16 = 0 then write (count - 1) r (take (r / 16 mod 12) (drop (r mod 199) text) @ text)
  else write (count - 1) r (List.nth vocabulary (Int.min (r mod 21) (r / 21 mod 21)) :: text)

let rec suffixes xs = match xs with [] -> [] | _ :: rest -> xs :: suffixes rest
let rec common xs ys = match (xs, ys) with x :: xt, y :: yt when String.equal x y -> x :: common xt yt | _ -> []
let mix h x = ((h * 31) + x) mod 1000003
let spell h phrase = String.fold_left (fun h c -> mix h (Char.code c)) h (String.concat " " phrase)

(* Counts the different phrases of three words, and digests the commonest of them and the longest repeated phrase. *)
let study (different, digest) seed =
  let sorted = List.sort compare (suffixes (write 2000 seed [])) in
  let _, longest = maximum (List.map (fun phrase -> (List.length phrase, phrase)) (zip_with common sorted (drop 1 sorted))) in
  let triples = group (List.map (take 3) sorted) in
  let uses, commonest = maximum (List.map (fun run -> (List.length run, List.hd run)) triples) in
  (different + List.length triples, spell (spell (mix digest uses) commonest) longest)

let () =
  let different, digest = List.fold_left study (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" different digest
