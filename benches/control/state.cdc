-- A loop over one mutable cell, made of continuations: the prompt answers a function of the state.
let steps = 5000000;
    cell = newPrompt;
    get _ = withSubCont cell (λk s. pushPrompt cell (pushSubCont k s) s);
    put s = withSubCont cell (λk _. pushPrompt cell (pushSubCont k ()) s)
in
let rec loop i = if i == 0 then (λs. s) else put ((get () * 31 + i) % 1000003) >> loop (i - 1) in
pushPrompt cell (loop steps) 1
