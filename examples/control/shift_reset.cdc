-- shift and reset. shift leaves the prompt in place, and puts one round the continuation too.
let p = newPrompt;
    reset body = pushPrompt p (body ());
    shift f = withSubCont p (λk. pushPrompt p (f (λv. pushPrompt p (pushSubCont k v))));
    yield x = shift (λk. x :: k ());
    either a b = shift (λk. k a ++ k b)
in
(1 + reset (λ_. 2 * shift (λk. k (k 5))),
 reset (λ_. yield 1 >> yield 2 >> yield 3 >> []),
 reset (λ_. [(either 1 2, either 10 20)]))
