(* Simulates the lifts of an office block tick by tick, giving each new passenger to the lift that is best placed.
   It gives the number of journeys, the time that they took, and the floors that the lifts travelled. *)
type passenger = { origin : int; destination : int; called : int }
type log = { journeys : int; time : int; travelled : int }

(* The doors field holds the ticks until they close. *)
type lift = {
  number : int; floor : int; direction : int; doors : int;
  riders : passenger list; callers : passenger list; log : log;
}

let capacity = 8

let rec split_at n = function
  | x :: rest when n > 0 -> let front, back = split_at (n - 1) rest in (x :: front, back)
  | xs -> ([], xs)

let cost passenger lift =
  let gap = passenger.origin - lift.floor in
  abs gap + lift.doors + (2 * (List.length lift.riders + List.length lift.callers))
  + if gap * lift.direction < 0 then 10 else 0

let assign passenger lifts =
  let better (best, least) lift = let c = cost passenger lift in if c < least then (lift.number, c) else (best, least) in
  let chosen, _ = List.fold_left better (0, 1_000_000) lifts in
  List.map (fun lift -> if lift.number = chosen then { lift with callers = lift.callers @ [ passenger ] } else lift) lifts

let tick now ({ floor; direction; log; _ } as lift) =
  if lift.doors > 0 then { lift with doors = lift.doors - 1 }
  else
    let leaving, staying = List.partition (fun p -> p.destination = floor) lift.riders in
    let here, elsewhere = List.partition (fun p -> p.origin = floor) lift.callers in
    let boarding, left = split_at (capacity - List.length staying) here in
    match (leaving, boarding) with
    | [], [] ->
        let stops = List.map (fun p -> p.destination) lift.riders @ List.map (fun p -> p.origin) elsewhere in
        let heading =
          match stops with
          | [] -> 0
          | first :: _ ->
              if List.exists (fun stop -> (stop - floor) * direction > 0) stops then direction else Int.compare first floor
        in
        { lift with floor = floor + heading; direction = heading; log = { log with travelled = log.travelled + abs heading } }
    | _ ->
        let spent = List.fold_left (fun total p -> total + now - p.called) 0 leaving in
        { lift with doors = 2; riders = staying @ boarding; callers = left @ elsewhere;
          log = { log with journeys = log.journeys + List.length leaving; time = log.time + spent } }

(* A third of the passengers come from the lobby, and a third go to it. *)
let arrival now seed =
  let a = 1 + (seed / 100 mod 24) and b = 1 + (seed / 2400 mod 24) in
  if seed mod 100 >= 45 then None
  else if seed mod 3 = 0 then Some { origin = 0; destination = a; called = now }
  else if seed mod 3 = 1 || a = b then Some { origin = a; destination = 0; called = now }
  else Some { origin = a; destination = b; called = now }

let rec simulate (ticks : int) now seed lifts =
  if now = ticks then lifts
  else
    let called = match arrival now seed with None -> lifts | Some passenger -> assign passenger lifts in
    simulate ticks (now + 1) (seed * 48271 mod 2147483647) (List.map (tick now) called)

let () =
  let idle number =
    { number; floor = 4 * number; direction = 0; doors = 0; riders = []; callers = [];
      log = { journeys = 0; time = 0; travelled = 0 } }
  in
  let add (j, t, f) { log; _ } = (j + log.journeys, t + log.time, f + log.travelled) in
  let a, b, c = List.fold_left add (0, 0, 0) (simulate (int_of_string Sys.argv.(1)) 0 2024 (List.init 6 idle)) in
  Printf.printf "(%d, %d, %d)\n" a b c
