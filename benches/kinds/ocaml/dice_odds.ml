(* Works out the odds of a board-game battle with dice in a probability monad.
   Probabilities are in fixed point, with a thousand million for certainty. *)
type 'a dist = Dist of ('a * int) list [@@unboxed]

let outcomes (Dist pairs) = pairs
let pure x = Dist [ (x, 1_000_000_000) ]

let ( let* ) m f =
  Dist (List.concat_map (fun (x, p) -> List.map (fun (y, q) -> (y, p * q / 1_000_000_000)) (outcomes (f x))) (outcomes m))

let rec replicate_m n m =
  if n = 0 then pure []
  else
    let* x = m in
    let* xs = replicate_m (n - 1) m in
    pure (x :: xs)

(* Adds up the probabilities of equal outcomes. *)
let collect equal m =
  let rec add x p = function
    | [] -> [ (x, p) ]
    | (y, q) :: rest -> if equal x y then (y, p + q) :: rest else (y, q) :: add x p rest
  in
  Dist (List.fold_left (fun pairs (x, p) -> add x p pairs) [] (outcomes m))

let same_faces = List.equal Int.equal
let same_armies (a, d) (a', d') = Int.equal a a' && Int.equal d d'
let expectation f m = List.fold_left (fun sum (x, p) -> sum + (f x * p)) 0 (outcomes m)
let die = Dist (List.init 6 (fun i -> (i + 1, 166_666_667)))
let rec insert (x : int) xs = match xs with [] -> [ x ] | y :: rest -> if x >= y then x :: xs else y :: insert x rest
let rec zip_with f xs ys = match (xs, ys) with x :: xt, y :: yt -> f x y :: zip_with f xt yt | _ -> []

(* Some dice, highest first. *)
let roll count = let* faces = replicate_m count die in pure (List.fold_right insert faces [])

(* The armies left after one throw each. The defender adds a bonus to each die, and wins ties. *)
let skirmish bonus (attackers, defenders) =
  if attackers = 0 || defenders = 0 then pure (attackers, defenders)
  else
    let defences = collect same_faces (roll (Int.min 2 defenders)) in
    collect same_armies
      (let* attack = roll (Int.min 3 attackers) in
       let* defence = defences in
       let wins = zip_with (fun a d -> a > d + bonus) attack defence in
       let won = List.length (List.filter Fun.id wins) in
       pure (attackers - (List.length wins - won), defenders - won))

let rec battle bonus rounds armies =
  if rounds = 0 then pure armies
  else collect same_armies (let* left = battle bonus (rounds - 1) armies in skirmish bonus left)

(* Sums the chances of conquest and the expected survivors over many battles, in thousandths. *)
let () =
  let n = int_of_string Sys.argv.(1) in
  let step (conquests, survivors) i =
    let result = battle (i mod 2) 4 (4 + (i mod 7), 2 + (i mod 5)) in
    ( conquests + (expectation (fun (_, defenders) -> if defenders = 0 then 1 else 0) result / 1_000_000),
      survivors + (expectation fst result / 1_000_000) )
  in
  let conquests, survivors = List.fold_left step (0, 0) (List.init n succ) in
  Printf.printf "(%d, %d)\n" conquests survivors
