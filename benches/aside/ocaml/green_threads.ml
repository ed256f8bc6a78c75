(* Cooperative threads in a continuation monad: a producer deals jobs to workers, and a collector sums up their replies. *)

(* What a thread asks of the scheduler next. *)
type request =
  | Stop
  | Yield of resume
  | Fork of resume * resume
  | Send of int * int * resume
  | Receive of int * (int -> request)
  | Report of int * resume

and resume = unit -> request

type 'a thread = Thread of (('a -> request) -> request) [@@unboxed]

let continue (Thread f) k = f k
let pure x = Thread (fun k -> k x)
let ( let* ) m f = Thread (fun k -> continue m (fun x -> continue (f x) k))
let rec for_m xs f = match xs with [] -> pure () | x :: rest -> let* () = f x in for_m rest f
let rec fold_m f acc = function [] -> pure acc | x :: rest -> let* next = f acc x in fold_m f next rest
let launch m () = continue m (fun _ -> Stop)
let yield = Thread (fun k -> Yield k)
let fork m = Thread (fun k -> Fork (launch m, k))
let send channel message = Thread (fun k -> Send (channel, message, k))
let receive channel = Thread (fun k -> Receive (channel, k))
let report value = Thread (fun k -> Report (value, k))

(* A channel holds either messages or the threads that wait for them, oldest first. *)
type channel = Messages of int list | Waiting of (int -> request) list

let rec channel_at i = function [] -> Messages [] | c :: rest -> if i = 0 then c else channel_at (i - 1) rest

let rec store i channel = function
  | [] -> []
  | c :: rest -> if i = 0 then channel :: rest else c :: store (i - 1) channel rest

(* Runs threads from a queue in two halves until none is ready. Gives the number of switches and a digest of the reports. *)
let rec schedule front back channels switches digest =
  match (front, back) with
  | [], [] -> (switches, digest)
  | [], _ -> schedule (List.rev back) [] channels switches digest
  | thread :: rest, _ -> serve (thread ()) rest back channels (switches + 1) digest

and serve request front back channels switches digest =
  match request with
  | Stop -> schedule front back channels switches digest
  | Yield k -> schedule front (k :: back) channels switches digest
  | Fork (child, k) -> serve (k ()) front (child :: back) channels switches digest
  | Report (value, k) -> serve (k ()) front back channels switches (((digest * 31) + value) mod 1000003)
  | Send (i, message, k) -> (
      match channel_at i channels with
      | Waiting (reader :: others) ->
          serve (k ()) front ((fun () -> reader message) :: back) (store i (Waiting others) channels) switches digest
      | Waiting [] -> serve (k ()) front back (store i (Messages [ message ]) channels) switches digest
      | Messages held -> serve (k ()) front back (store i (Messages (held @ [ message ])) channels) switches digest)
  | Receive (i, k) -> (
      match channel_at i channels with
      | Messages (message :: others) -> serve (k message) front back (store i (Messages others) channels) switches digest
      | Messages [] -> schedule front back (store i (Waiting [ k ]) channels) switches digest
      | Waiting readers -> schedule front back (store i (Waiting (readers @ [ k ])) channels) switches digest)

let jobs = 0
let replies = 1
let permits = 2
let up_to n = List.init n succ

(* Adds up the digits of a number, giving way after each. *)
let rec digit_sum n =
  if n = 0 then pure 0
  else
    let* () = yield in
    let* rest = digit_sum (n / 10) in
    pure (rest + (n mod 10))

let rec worker name =
  let* job = receive jobs in
  let* answer = digit_sum job in
  let* () = send replies (answer * name) in
  worker name

let producer seed = for_m (up_to 200) (fun i -> let* _ = receive permits in send jobs (seed * i * i mod 100003))

let collector =
  let gather total i =
    let* answer = receive replies in
    let* () = send permits i in
    pure (total + (answer * i))
  in
  let* total = fold_m gather 0 (up_to 200) in
  report total

let office seed =
  let* () = for_m (up_to 5) (fun name -> fork (worker name)) in
  let* () = for_m (up_to 8) (send permits) in
  let* () = fork (producer seed) in
  collector

let () =
  let step (switches, digest) seed =
    schedule [ launch (office seed) ] [] (List.init 3 (fun _ -> Messages [])) switches digest
  in
  let switches, digest = List.fold_left step (0, 0) (up_to (int_of_string Sys.argv.(1))) in
  Printf.printf "(%d, %d)\n" switches digest
