(* Walks a tree of directories with visitors, each a record of functions that carry an accumulator into a
   directory, past a file and out again. It gives the blocks in use, a hash of the directories over a quota,
   and the sum of the depths of the stale files. *)
type file = { size : int; owner : int; age : int }
type entry = Plain of file | Directory of int * entry list
type 'a visitor = { enter : int -> 'a -> 'a; visit : file -> 'a -> 'a; leave : int -> 'a -> 'a }

let rec walk visitor acc = function
  | Plain file -> visitor.visit file acc
  | Directory (inode, entries) -> visitor.leave inode (List.fold_left (walk visitor) (visitor.enter inode acc) entries)

let skip _ acc = acc
let files visit = { enter = skip; visit; leave = skip }
let restrict test visitor = { visitor with visit = (fun file acc -> if test file then visitor.visit file acc else acc) }
let blocks = files (fun file used -> used + ((file.size + 4095) / 4096))

(* Keeps a running size for each open directory, and lists those that end up over the quota. *)
let over_quota quota =
  let add size = function top :: rest -> (top + size) :: rest | [] -> [] in
  {
    enter = (fun _ (sizes, found) -> (0 :: sizes, found));
    visit = (fun file (sizes, found) -> (add file.size sizes, found));
    leave =
      (fun inode (sizes, found) ->
        match sizes with
        | top :: rest -> (add top rest, if top > quota then inode :: found else found)
        | [] -> (sizes, found));
  }

let depths =
  {
    enter = (fun _ (depth, total) -> (depth + 1, total));
    visit = (fun _ (depth, total) -> (depth, total + depth));
    leave = (fun _ (depth, total) -> (depth - 1, total));
  }

let next seed = seed * 48271 mod 2147483647

let rec tree depth seed =
  let r = next seed in
  if depth = 0 || (depth < 4 && r mod 3 = 0) then
    Plain { size = r mod 50000; owner = r / 7 mod 5; age = r / 35 mod 365 }
  else Directory (r mod 100000, List.init (3 + (r / 3 mod 5)) (fun k -> tree (depth - 1) (next (r + k + 1))))

let mix h x = ((h * 31) + x) mod 1000003

let () =
  let root = tree 6 2024 in
  let step (used, digest, stale) i =
    let owned file = file.owner = i mod 5 in
    let _, found = walk (over_quota (200000 + (i * 100))) ([], []) root in
    let _, deep = walk (restrict (fun file -> file.age > i mod 365) depths) (0, 0) root in
    (walk (restrict owned blocks) used root, List.fold_left mix digest found, stale + deep)
  in
  let a, b, c = List.fold_left step (0, 0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d, %d)\n" a b c
