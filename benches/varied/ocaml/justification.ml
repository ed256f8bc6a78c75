(* Breaks paragraphs into lines so that the squares of the gaps at their ends add up to the least, by finding
   the best layout of every suffix. It gives the total badness and a hash of the numbers of words in the lines. *)
type layout = { badness : int; counts : int list }

let better a b = if b.badness < a.badness then b else a

(* The layouts that put one more word, two more and so on in a first line, which so far has a count and a length.
   The table holds the best layout of what follows each word. *)
let rec candidates width count used lengths table =
  match (lengths, table) with
  | word :: rest, after :: later when used + word <= width ->
      let gap = width - used - word in
      let cost = if rest = [] then 0 else gap * gap in
      let layout = { badness = cost + after.badness; counts = (count + 1) :: after.counts } in
      layout :: candidates width (count + 1) (used + word + 1) rest later
  | _ -> []

(* The best layout of each suffix, the longest first. *)
let rec layouts width = function
  | [] -> [ { badness = 0; counts = [] } ]
  | _ :: rest as lengths -> (
      let table = layouts width rest in
      match candidates width 0 0 lengths table with
      | first :: others -> List.fold_left better first others :: table
      | [] -> failwith "a word is wider than the page")

let best width lengths = List.hd (layouts width lengths)
let next seed = seed * 48271 mod 2147483647

let rec paragraph count seed =
  if count = 0 then [] else (1 + (seed mod 4) + (seed / 4 mod 7)) :: paragraph (count - 1) (next seed)

let mix h x = ((h * 31) + x) mod 1000003

let () =
  let step (total, digest) i =
    let lengths = paragraph (100 + (i mod 150)) (next i) in
    let results = List.map (fun width -> best width lengths) [ 40; 66; 100 ] in
    ( List.fold_left (fun sum layout -> sum + layout.badness) total results,
      List.fold_left mix digest (List.concat_map (fun layout -> layout.counts) results) )
  in
  let a, b = List.fold_left step (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" a b
