-- Sums a tree through a generator. Each label suspends a walk that is up to `depth` frames deep.
let depth = 22; walker = newPrompt; yield x = withSubCont walker (λk. (x, k) :: []) in
let rec build d = if d == 0 then [] else let child = build (d - 1) in [(child, d, child)];
        walk tree =
          case tree of
          | [] -> []
          | (left, label, right) :: _ -> walk left >> yield label >> walk right
          end;
        consume step total =
          case step of
          | [] -> total
          | (label, k) :: _ -> consume (pushPrompt walker (pushSubCont k ())) (total + label)
          end
in
consume (pushPrompt walker (walk (build depth))) 0
