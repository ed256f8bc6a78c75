(* Merges the endless timetables of some bus routes and their passengers into one stream of events at a
   stop. It gives the passengers carried, the total wait and the longest queue, after so many events. *)
type 'a stream = More of 'a * 'a stream Lazy.t
type happening = Passenger of int | Bus of int * int
type event = { time : int; happening : happening }

let rec iterate f x = More (x, lazy (iterate f (f x)))

let rec zip_with f (More (x, xt)) (More (y, yt)) = More (f x y, lazy (zip_with f (Lazy.force xt) (Lazy.force yt)))

let rec merge (More (x, xt) as xs) (More (y, yt) as ys) =
  if x.time <= y.time then More (x, lazy (merge (Lazy.force xt) ys)) else More (y, lazy (merge xs (Lazy.force yt)))

(* The streams are merged as a balanced tree. *)
let rec merge_all streams =
  let rec pairs = function a :: b :: rest -> merge a b :: pairs rest | ss -> ss in
  match streams with [] -> failwith "no streams" | [ whole ] -> whole | _ -> merge_all (pairs streams)

let next seed = seed * 48271 mod 2147483647

(* The buses of a route keep to a period, but each may be a little late. *)
let buses route =
  let period = 300 + (route * 20) in
  let bus trip seed = { time = (trip * period) + (seed mod 128); happening = Bus (route, 8 + (seed / 128 mod 16)) } in
  zip_with bus (iterate succ 1) (iterate next (route + 1))

(* The passengers for a route come at random intervals. *)
let passengers route =
  let rec after t seed =
    let r = next seed in
    let time = t + 1 + (r mod 80) in
    More ({ time; happening = Passenger route }, lazy (after time r))
  in
  after 0 (route + 100)

let routes = List.init 12 Fun.id

(* A queue has its length and the sum of its arrival times. Those who find no seat on the next bus walk. *)
type queue = { count : int; since : int }
type stop = { queues : queue list; carried : int; waited : int; longest : int }

let nobody = { count = 0; since = 0 }

let rec replace index x = function
  | [] -> []
  | y :: rest -> if index = 0 then x :: rest else y :: replace (index - 1) x rest

let happen stop { time; happening } =
  match happening with
  | Passenger route ->
      let { count; since } = List.nth stop.queues route in
      { stop with
        queues = replace route { count = count + 1; since = since + time } stop.queues;
        longest = Int.max stop.longest (count + 1) }
  | Bus (route, seats) ->
      let { count; since } = List.nth stop.queues route in
      { stop with
        queues = replace route nobody stop.queues;
        carried = stop.carried + Int.min count seats;
        waited = stop.waited + (count * time) - since }

let rec simulate count stop (More (event, later)) =
  if count = 0 then stop else simulate (count - 1) (happen stop event) (Lazy.force later)

let () =
  let n = int_of_string Sys.argv.(1) in
  let start = { queues = List.map (fun _ -> nobody) routes; carried = 0; waited = 0; longest = 0 } in
  let stop = simulate n start (merge_all (List.map buses routes @ List.map passengers routes)) in
  Printf.printf "(%d, %d, %d)\n" stop.carried stop.waited stop.longest
