(* Plans the quickest journeys on a metro by Dijkstra's algorithm, with a leftist heap of tuples, an association
   list from the names of stations to their links, and a search tree of the platforms that have been reached.
   It gives the total minutes and changes of line, and the number of journeys that cannot be made. *)
type 'a heap = Empty | Heap of int * 'a * 'a heap * 'a heap
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rank = function Empty -> 0 | Heap (r, _, _, _) -> r
let heap_of x a b = if rank a >= rank b then Heap (rank b + 1, x, a, b) else Heap (rank a + 1, x, b, a)

let rec meld p q =
  match (p, q) with
  | Empty, other | other, Empty -> other
  | Heap (_, x, a, b), Heap (_, y, c, d) -> if x <= y then heap_of x a (meld b q) else heap_of y c (meld p d)

let push heap x = meld (Heap (1, x, Empty, Empty)) heap

let rec member x = function
  | Leaf -> false
  | Node (left, y, right) -> if x < y then member x left else x = y || member x right

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (left, y, right) -> if x < y then Node (insert x left, y, right) else Node (left, y, insert x right)

(* The heap holds the minutes, the changes, the station and the line. A change takes four minutes. *)
let rec search network (goal : string) reached = function
  | Empty -> None
  | Heap (_, (minutes, changes, station, line), a, b) ->
      if station = goal then Some (minutes, changes)
      else if member (station, line) reached then search network goal reached (meld a b)
      else
        let onward (stop, by, time) =
          if by = line || line = "" then (minutes + time, changes, stop, by)
          else (minutes + time + 4, changes + 1, stop, by)
        in
        let links = Option.value (List.assoc_opt station network) ~default:[] in
        search network goal (insert (station, line) reached) (List.fold_left push (meld a b) (List.map onward links))

let journey network start goal = search network goal Leaf (push Empty (0, 0, start, ""))
let next seed = seed * 48271 mod 2147483647

let stations =
  let places = [ "Park"; "Parade"; "Street"; "Square"; "Bridge"; "Cross"; "Road"; "Quay" ] in
  [ "North"; "Northgate"; "South"; "Mill"; "Market"; "King's"; "Kingfisher"; "Old" ]
  |> List.concat_map (fun district -> List.map (fun place -> district ^ " " ^ place) places)

let station r = List.nth stations (r mod 64)

(* The links between the neighbouring stops of a line, in both directions. *)
let rec track line stops seed =
  if stops = 0 then []
  else
    let r = next seed in
    let a = station (seed / 8) and b = station (r / 8) and time = 2 + (r mod 7) in
    (a, (b, line, time)) :: (b, (a, line, time)) :: track line (stops - 1) r

let metro =
  let names = [ "Circle"; "Central"; "City"; "Harbour"; "Hill"; "Airport"; "Orbital"; "River" ] in
  let links = List.concat (List.mapi (fun i line -> track line 18 (next ((i + 1) * 7919))) names) in
  let from name = List.filter_map (fun (origin, link) -> if origin = name then Some link else None) links in
  List.map (fun name -> (name, from name)) stations

let () =
  let tally (total, changed, failed) i =
    let r = next (next i) in
    match journey metro (station r) (station (r / 64)) with
    | Some (minutes, changes) -> (total + minutes, changed + changes, failed)
    | None -> (total, changed, failed + 1)
  in
  let a, b, c = List.fold_left tally (0, 0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d, %d)\n" a b c
