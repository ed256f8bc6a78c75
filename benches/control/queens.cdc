-- Counts the solutions to n queens. Each choice resumes its continuation n times.
let n = 12;
    search = newPrompt;
    fail _ = withSubCont search (λ_. 0);
    column _ =
      withSubCont search
        (λk.
           let rec each i total =
             if i > n then total else each (i + 1) (total + pushPrompt search (pushSubCont k i))
           in
           each 1 0)
in
let rec safe c distance placed =
          case placed of
          | [] -> True
          | q :: rest ->
              q != c && q != c + distance && q != c - distance && safe c (distance + 1) rest
          end;
        place row placed =
          if row == n then 1
          else
            let c = column () in if safe c 1 placed then place (row + 1) (c :: placed) else fail ()
in
pushPrompt search (place 0 [])
