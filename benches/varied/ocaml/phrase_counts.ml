(* Counts the words of made-up articles, and the pairs of neighbouring words, in AVL trees keyed by strings and
   by pairs of strings, and ranks them. It gives the numbers of different words and pairs, and a hash of the top ten. *)
type 'k tree = Leaf | Node of int * 'k tree * 'k * int * 'k tree

let rec take n = function x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []
let rec zip xs ys = match (xs, ys) with x :: xt, y :: yt -> (x, y) :: zip xt yt | _ -> []
let height = function Leaf -> 0 | Node (h, _, _, _, _) -> h
let node left key count right = Node (1 + Int.max (height left) (height right), left, key, count, right)

let balance left key count right =
  if height left > height right + 1 then
    match left with
    | Node (_, a, k, c, Node (h, b, k2, c2, d)) when h > height a -> node (node a k c b) k2 c2 (node d key count right)
    | Node (_, a, k, c, b) -> node a k c (node b key count right)
    | Leaf -> failwith "a leaf cannot be the taller side"
  else if height right > height left + 1 then
    match right with
    | Node (_, Node (h, a, k2, c2, b), k, c, d) when h > height d -> node (node left key count a) k2 c2 (node b k c d)
    | Node (_, a, k, c, b) -> node (node left key count a) k c b
    | Leaf -> failwith "a leaf cannot be the taller side"
  else node left key count right

let rec bump tree item =
  match tree with
  | Leaf -> Node (1, Leaf, item, 1, Leaf)
  | Node (h, left, key, count, right) ->
      let order = compare item key in
      if order < 0 then balance (bump left item) key count right
      else if order = 0 then Node (h, left, key, count + 1, right)
      else balance left key count (bump right item)

let rec entries tree rest =
  match tree with Leaf -> rest | Node (_, left, key, count, right) -> entries left ((key, count) :: entries right rest)

(* The commonest come first, and ties go by the key. *)
let ranking keys =
  entries (List.fold_left bump Leaf keys) [] |> List.map (fun (key, count) -> (-count, key)) |> List.sort compare

let next seed = seed * 48271 mod 2147483647
let syllable r = match r mod 6 with 0 -> "con" | 1 -> "tra" | 2 -> "ver" | 3 -> "sa" | 4 -> "tion" | _ -> "co"
let rec word r = if r < 6 then syllable r else syllable r ^ word (r / 6)

(* Short words are commoner than long ones. *)
let rec article count seed =
  if count = 0 then []
  else word (seed mod 40 * (seed / 40 mod 40) * (seed / 1600 mod 40) / 64) :: article (count - 1) (next seed)

let stop_words = [ "co"; "sa"; "con"; "saco"; "contra" ]
let mix h x = ((h * 31) + x) mod 1000003
let mix_word h w = String.fold_left (fun h c -> mix h (Char.code c)) h w

let () =
  let step (singles, doubles, digest) i =
    let text = List.filter (fun w -> not (List.mem w stop_words)) (article 1500 (next i)) in
    let common = ranking text and phrases = ranking (zip text (List.tl text)) in
    let h = List.fold_left (fun h (count, w) -> mix_word (h - count) w) digest (take 10 common) in
    ( singles + List.length common,
      doubles + List.length phrases,
      List.fold_left (fun h (count, (a, b)) -> mix_word (mix_word (h - count) a) b) h (take 10 phrases) )
  in
  let a, b, c = List.fold_left step (0, 0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d, %d)\n" a b c
