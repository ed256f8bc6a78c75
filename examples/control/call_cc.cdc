-- call/cc, from one prompt round the whole program. It captures the continuation and puts it
-- straight back; calling the captured one first drops whatever is current.
let top = newPrompt;
    callcc f =
      withSubCont top
        (λk.
           let jump v = withSubCont top (λ_. pushPrompt top (pushSubCont k v)) in
           pushPrompt top (pushSubCont k (f jump)))
in
pushPrompt top
  (let escaped = 1 + callcc (λexit. 10 * exit 5); (round, again) = callcc (λk. (1, k)) in
   print ("round " ^ show round)
   >> if round < 3 then again (round + 1, again) else (escaped, round))
