(* Breaks paragraphs into lines so that the squares of the gaps at the line ends add up to as little as
   possible. It gives that sum, the sum for greedy filling and the number of lines. *)

(* A layout has its badness and the number of words on each line. *)
type layout = { badness : int; counts : int list }

let better a b = if b.badness < a.badness then b else a
let square x = x * x

(* The layouts for each way to end the first line, given the best layouts of all the later suffixes.
   The last line of a paragraph costs nothing. *)
let rec candidates room count words layouts =
  match (layouts, words) with
  | [], _ -> []
  | _, [] -> [ { badness = 0; counts = [ count ] } ]
  | { badness; counts } :: later, word :: rest ->
      let here = { badness = badness + square room; counts = count :: counts } in
      if word + 1 > room then [ here ] else here :: candidates (room - word - 1) (count + 1) rest later

(* The best layout of every suffix of the words, longest first. *)
let rec table width = function
  | [] -> [ { badness = 0; counts = [] } ]
  | word :: rest ->
      let layouts = table width rest in
      let options = candidates (width - word) 1 rest layouts in
      List.fold_left better (List.hd options) (List.tl options) :: layouts

let greedy width words =
  let place (total, room) word =
    if word + 1 <= room then (total, room - word - 1) else (total + square room, width - word)
  in
  fst (List.fold_left place (0, width + 1) words)

let next seed = seed * 48271 mod 2147483647

(* The lengths of some random words, most of them short. *)
let rec paragraph count seed =
  if count = 0 then []
  else
    let r = next seed in
    (1 + (r mod 4) + (r / 4 mod 3 * (r / 12 mod 5))) :: paragraph (count - 1) r

let round totals seed =
  let words = paragraph (200 + (seed mod 7 * 50)) seed in
  let add (best, hasty, line_count) width =
    let { badness; counts } = List.hd (table width words) in
    (best + badness, hasty + greedy width words, line_count + List.length counts)
  in
  List.fold_left add totals [ 40; 60; 72; 100 ]

let () =
  let n = int_of_string Sys.argv.(1) in
  let best, hasty, line_count = List.fold_left round (0, 0, 0) (List.init n succ) in
  Printf.printf "(%d, %d, %d)\n" best hasty line_count
