(* Walks a tree of folders with several visitors, each a record of callbacks that pass an accumulator along. *)

(* A file has an owner, an age and a size. A folder has an owner. *)
type node = File of int * int * int | Folder of int * node list

(* What to do on entering a folder, at a file, and on leaving a folder. *)
type 's visitor = { enter : 's -> int -> 's; file : 's -> int -> int -> int -> 's; leave : 's -> 's }

let walk visitor start root =
  let rec visit acc = function
    | File (owner, age, size) -> visitor.file acc owner age size
    | Folder (owner, children) -> visitor.leave (List.fold_left visit (visitor.enter acc owner) children)
  in
  visit start root

let on_files file = { enter = (fun acc _ -> acc); file; leave = Fun.id }

let older_than days visitor =
  { visitor with file = (fun acc owner age size -> if age > days then visitor.file acc owner age size else acc) }

let mix h x = ((h * 31) + x) mod 1000003
let usage user = on_files (fun total owner _ size -> if owner = user then total + size else total)

let blocks =
  { enter = (fun total _ -> total + 1); file = (fun total _ _ size -> total + ((size + 511) / 512)); leave = Fun.id }

let fingerprint = { enter = mix; file = (fun h owner age size -> mix h (owner + age + size)); leave = (fun h -> mix h 1) }

(* Keeps the present depth, and the sum of the depths of the files. *)
let depths =
  { enter = (fun (depth, total) _ -> (depth + 1, total));
    file = (fun (depth, total) _ _ _ -> (depth, total + depth));
    leave = (fun (depth, total) -> (depth - 1, total)) }

(* Keeps the owners of the open folders, and counts the files that lie in someone else's folder. *)
let strays : (int list * int) visitor =
  { enter = (fun (owners, count) owner -> (owner :: owners, count));
    file =
      (fun (owners, count) owner _ _ ->
        match owners with host :: _ -> (owners, if host = owner then count else count + 1) | [] -> (owners, count));
    leave = (fun (owners, count) -> (List.tl owners, count)) }

let larger_than limit = on_files (fun found _ _ size -> if size > limit then size :: found else found)
let next seed = seed * 48271 mod 2147483647

let rec grow depth seed =
  if depth = 0 || (depth < 5 && seed mod 3 = 0) then File (seed mod 7, seed mod 365, seed mod 10007)
  else
    let child i = grow (depth - 1) (next (seed + (i * i * 7919))) in
    Folder (seed mod 7, List.init (3 + (seed mod 5)) (fun i -> child (i + 1)))

let survey root days =
  List.map (fun visitor -> walk (older_than days visitor) 0 root) [ usage (days mod 7); blocks; fingerprint ]
  @ [ snd (walk (older_than days depths) (0, 0) root); snd (walk (older_than days strays) ([], 0) root) ]
  @ walk (larger_than (9900 - days)) [] root

let () =
  let n = int_of_string Sys.argv.(1) in
  let root = grow 6 2024 in
  Printf.printf "%d\n" (List.fold_left (fun h i -> List.fold_left mix h (survey root (i mod 365))) 0 (List.init n succ))
