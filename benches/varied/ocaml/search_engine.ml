(* Answers Boolean queries by merging lazy lists of the documents that hold each word, and reads only the first
   pages of the hits. It gives the number of hits and a hash of their documents and scores. *)
type 'a seq = Nil | Cons of 'a * 'a seq Lazy.t

let force = Lazy.force
let rec unfold f seed = match f seed with None -> Nil | Some (x, seed) -> Cons (x, lazy (unfold f seed))
let rec fold f acc = function Nil -> acc | Cons (x, rest) -> fold f (f acc x) (force rest)

let rec filter test = function
  | Nil -> Nil
  | Cons (x, rest) -> if test x then Cons (x, lazy (filter test (force rest))) else filter test (force rest)

let rec take count = function
  | Nil -> Nil
  | Cons (x, rest) -> Cons (x, lazy (if count <= 1 then Nil else take (count - 1) (force rest)))

type hit = { document : int; score : int }
type query = Word of int | Any of query * query | Both of query * query | Without of query * query

let next seed = seed * 48271 mod 2147483647

(* The documents that hold a word, in order. A word with a higher number is rarer. *)
let postings word =
  let advance (document, seed) =
    let following = document + 1 + (seed mod 16 * (word + 2) / 8) in
    if following > 20000 then None
    else Some ({ document = following; score = 1 + (seed / 16 mod 9) }, (following, next seed))
  in
  unfold advance (0, next (word + 1))

let combine x y = { x with score = x.score + y.score }

let rec union xs ys =
  match (xs, ys) with
  | Nil, _ -> ys
  | _, Nil -> xs
  | Cons (x, xt), Cons (y, yt) ->
      if x.document < y.document then Cons (x, lazy (union (force xt) ys))
      else if x.document > y.document then Cons (y, lazy (union xs (force yt)))
      else Cons (combine x y, lazy (union (force xt) (force yt)))

let rec intersection xs ys =
  match (xs, ys) with
  | Cons (x, xt), Cons (y, yt) ->
      if x.document < y.document then intersection (force xt) ys
      else if x.document > y.document then intersection xs (force yt)
      else Cons (combine x y, lazy (intersection (force xt) (force yt)))
  | _ -> Nil

let rec difference xs ys =
  match (xs, ys) with
  | Cons (x, xt), Cons (y, yt) ->
      if x.document < y.document then Cons (x, lazy (difference (force xt) ys))
      else if x.document > y.document then difference xs (force yt)
      else difference (force xt) (force yt)
  | _ -> xs

let rec search = function
  | Word word -> postings word
  | Any (p, q) -> union (search p) (search q)
  | Both (p, q) -> intersection (search p) (search q)
  | Without (p, q) -> difference (search p) (search q)

let rec random depth seed =
  let a = next seed and b = next (seed + 1) in
  if depth = 0 then Word (a mod 30)
  else
    match a mod 5 with
    | 0 -> Both (random (depth - 1) a, random (depth - 1) b)
    | 1 -> Without (random (depth - 1) a, random (depth - 1) b)
    | _ -> Any (random (depth - 1) a, random (depth - 1) b)

let record (count, digest) hit = (count + 1, ((digest * 31) + hit.document + hit.score) mod 1000003)

let () =
  let answer totals i =
    search (random 3 (next i)) |> filter (fun hit -> hit.score >= 4) |> take 300 |> fold record totals
  in
  let a, b = List.fold_left answer (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" a b
