let one = 65536

let rec escape cr ci zr zi k =
  if k = 200 then k
  else
    let rr = zr * zr / one and ii = zi * zi / one in
    if rr + ii > 4 * one then k else escape cr ci (rr - ii + cr) ((2 * zr * zi / one) + ci) (k + 1)

let pixel n y x = escape ((3 * one * x / n) - (2 * one)) ((2 * one * y / n) - one) 0 0 0
let sum = List.fold_left ( + ) 0
let run n = sum (List.init n (fun y -> sum (List.init n (pixel n y))))
let () = Printf.printf "%d\n" (run (int_of_string Sys.argv.(1)))
