(* Decodes random signals with Viterbi's algorithm for a hidden Markov model, whose costs stand for negative
   logarithms of probabilities. It gives the total cost of the likeliest paths and a hash of their states. *)

(* A path has its cost and its states, the latest first. *)
type path = { cost : int; trail : int list }

let states = List.init 16 Fun.id

(* Each row has the costs of entering one state from every state. *)
let transitions =
  List.map
    (fun target -> List.map (fun source -> (3 * abs (target - source)) + (((7 * source) + (11 * target)) mod 13)) states)
    states

(* Each row has the costs of emitting one symbol in every state. *)
let emissions =
  List.init 8 (fun symbol -> List.map (fun state -> ((state * state) + (5 * symbol * (state + 1))) mod 37) states)

let cheaper p q = if q.cost < p.cost then q else p
let cheapest = function [] -> failwith "no states" | first :: others -> List.fold_left cheaper first others

(* Extends the best path to each state by one symbol. *)
let advance paths symbol =
  let enter (state, costs) emission =
    let best = cheapest (List.map2 (fun p step -> { p with cost = p.cost + step }) paths costs) in
    { cost = best.cost + emission; trail = state :: best.trail }
  in
  List.map2 enter (List.combine states transitions) (List.nth emissions symbol)

let decode signal = cheapest (List.fold_left advance (List.map (fun _ -> { cost = 0; trail = [] }) states) signal)
let next seed = seed * 48271 mod 2147483647
let rec signal count seed = if count = 0 then [] else let r = next seed in (r / 16 mod 8) :: signal (count - 1) r

let tally (total, hash) seed =
  let { cost; trail } = decode (signal 200 seed) in
  (total + cost, List.fold_left (fun h state -> ((h * 31) + state) mod 1000003) hash trail)

let () =
  let total, hash = List.fold_left tally (0, 0) (List.init (int_of_string Sys.argv.(1)) succ) in
  Printf.printf "(%d, %d)\n" total hash
