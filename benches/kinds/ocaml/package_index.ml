(* Keeps a mirror of a package index up to date: sorts each day's releases, finds what changed since the day before,
   and picks the newest version of each package. Releases are ordered by the built-in comparison. *)
type stage = Alpha of int | Candidate of string * int | Final of int
type version = Version of int list * stage

(* A release has a platform if it is for only one. *)
type release = { owner : string; name : string; version : version; platform : string option }
type change = Added of release | Removed of release

let rec take n = function x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []
let maximum xs = List.fold_left max (List.hd xs) xs

let rec group_by related = function
  | [] -> []
  | x :: rest -> (
      match group_by related rest with
      | (y :: _ as run) :: runs when related x y -> (x :: run) :: runs
      | runs -> [ x ] :: runs)

let rec distinct = function x :: (y :: _ as rest) -> if x = y then distinct rest else x :: distinct rest | xs -> xs

(* What turns one ascending list into another. *)
let rec changes before after =
  match (before, after) with
  | [], _ -> List.map (fun r -> Added r) after
  | _, [] -> List.map (fun r -> Removed r) before
  | x :: xt, y :: yt ->
      let order = compare x y in
      if order = 0 then changes xt yt
      else if order < 0 then Removed x :: changes xt after
      else Added y :: changes before yt

let newest index =
  group_by (fun a b -> a.owner = b.owner && a.name = b.name) index
  |> List.map (fun releases -> maximum (List.map (fun r -> r.version) releases))

let next seed = seed * 48271 mod 2147483647
let pick r options = List.nth options (r mod 4)

let release number =
  let a = next (next ((number * number mod 1000003) + 1)) in
  let b = next a in
  let owner = "org.example." ^ pick a [ "core"; "contrib"; "community"; "compat" ] in
  let name = pick (a / 4) [ "http"; "html"; "text"; "test" ] ^ pick (a / 16) [ ""; "-client"; "-client-tls"; "-utils" ] in
  let numbers = take (2 + (b mod 2)) [ b / 2 mod 3; b / 6 mod 4; b / 24 mod 3 ] in
  let label = pick (a / 64) [ "rc"; "pre"; "preview"; "beta" ] in
  let stage = pick (b / 72) [ Final 0; Final (b mod 3); Alpha (b mod 5); Candidate (label, 1) ] in
  let platform = pick (b / 288) [ None; None; Some "linux-x86_64"; Some "linux-aarch64" ] in
  { owner; name; version = Version (numbers, stage); platform }

(* Each day a hundred releases are withdrawn and a hundred are published. *)
let snapshot day = distinct (List.sort compare (List.init 2000 (fun i -> release ((day * 100) + i))))
let mix h x = ((h * 31) + x) mod 1000003

let mix_version h (Version (numbers, stage)) =
  mix (List.fold_left mix h numbers) (match stage with Alpha n -> n | Candidate (_, n) -> 10 + n | Final n -> 20 + n)

let mix_change h = function Added r -> mix_version (h + 1) r.version | Removed r -> mix_version (h + 2) r.version

let () =
  let step (mirror, count, digest) day =
    let index = snapshot day in
    let news = changes mirror index in
    (index, count + List.length news, List.fold_left mix_version (List.fold_left mix_change digest news) (newest index))
  in
  let _, count, digest = List.fold_left step ([], 0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" count digest
