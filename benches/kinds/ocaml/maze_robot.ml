(* Runs scripts for a wall-following robot, written in a free monad, in random mazes.
   Every other script first goes through an interpreter that swaps left and right. *)
type side = Port | Starboard

type 'a script =
  | Finished of 'a
  | Look of (bool -> 'a script)
  | Advance of (unit -> 'a script)
  | Turn of side * (unit -> 'a script)
  | Dig of (int -> 'a script)

let rec bind m f =
  match m with
  | Finished x -> f x
  | Look k -> Look (fun free -> bind (k free) f)
  | Advance k -> Advance (fun () -> bind (k ()) f)
  | Turn (side, k) -> Turn (side, fun () -> bind (k ()) f)
  | Dig k -> Dig (fun coins -> bind (k coins) f)

let ( let* ) = bind
let pure x = Finished x
let look = Look pure
let advance = Advance pure
let turn side = Turn (side, pure)
let dig = Dig pure

(* Turns until the way is open, and says whether it ever was. *)
let rec find_opening tries =
  if tries = 0 then pure false
  else
    let* free = look in
    if free then pure true else let* () = turn Port in find_opening (tries - 1)

let follow_wall =
  let* () = turn Starboard in
  let* found = find_opening 4 in
  if found then advance else pure ()

let rec times n m = if n = 0 then pure () else let* () = m in times (n - 1) m

let rec prospect stops purse =
  if stops = 0 then pure purse
  else
    let* () = times 5 follow_wall in
    let* coins = dig in
    prospect (stops - 1) (purse + coins)

let rec mirror = function
  | Finished x -> Finished x
  | Look k -> Look (fun free -> mirror (k free))
  | Advance k -> Advance (fun () -> mirror (k ()))
  | Turn (side, k) -> Turn ((match side with Port -> Starboard | Starboard -> Port), fun () -> mirror (k ()))
  | Dig k -> Dig (fun coins -> mirror (k coins))

let noise maze x y =
  let h = abs ((x * 7919) + (y * 104729) + (maze * 31)) mod 1_000_003 in
  ((h * h) + (x * x)) mod 1009

(* The script's result, and how far from the start it ends. *)
let rec perform maze x y dx dy = function
  | Finished result -> (result, abs x + abs y)
  | Look k -> perform maze x y dx dy (k (noise maze (x + dx) (y + dy) >= 400))
  | Advance k -> perform maze (x + dx) (y + dy) dx dy (k ())
  | Turn (Port, k) -> perform maze x y (-dy) dx (k ())
  | Turn (Starboard, k) -> perform maze x y dy (-dx) (k ())
  | Dig k -> perform maze x y dx dy (k (noise maze x y mod 10))

let () =
  let step (coins, distance) maze =
    let script = prospect (100 + (maze mod 50)) (maze mod 7) in
    let found, away = perform maze 0 0 1 0 (if maze mod 2 = 0 then script else mirror script) in
    (coins + found, distance + away)
  in
  let a, b = List.fold_left step (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" a b
