//! The productions that programs and the control calculi share.

use crate::generate::Production;

/// What every calculus has.
pub const CORE: &[Production] = &[
    (3, "Int", "0"),
    (3, "Int", "1"),
    (3, "Int", "2"),
    (2, "Int", "7"),
    (2, "Int", "-3"),
    (4, "Bool", "True"),
    (4, "Bool", "False"),
    (6, "String", r#""one""#),
    (4, "String", r#""12""#),
    (3, "[a]", "[]"),
    (9, "[Int]", "[3, 0, -2, 5]"),
    (6, "a -> a", "λ$x. $x"),
    (60, "a -> b", "λ$x. «$x: a ⊢ b»"),
    (8, "a -> b", "λ!$x. «$x: a ⊢ b»"),
    (20, "(a, b) -> c", "λ($x, $y). «$x: a; $y: b ⊢ c»"),
    (6, "a", "«b -> a» «b»"),
    (12, "a", "let $x = «b» in «$x: b ⊢ a»"),
    (3, "a", "let !$x = «b» in «$x: b ⊢ a»"),
    (3, "a", "let ($x, $y) = «(b, c)» in «$x: b; $y: c ⊢ a»"),
    (7, "a", "let $f $x $y = «$x: b; $y: c ⊢ d» in «$f: b -> c -> d ⊢ a»"),
    (4, "a", "let #f $x = «$x: b ⊢ a» in if «Bool» then #f «b» else «#f: b -> a ⊢ a»"),
    (12, "a", "if «Bool» then «a» else «a»"),
    (3, "a", "«b» >> «a»"),
    (4, "a", "case «[b]» of [] -> «a» | $x :: $y -> «$x: b; $y: [b] ⊢ a» end"),
    (3, "a", "case «Int» of 0 -> «a» | 1 -> «a» | $x -> «$x: Int ⊢ a» end"),
    (
        3,
        "a",
        "case («Bool», «[b]») of (True, []) -> «a» | (_, [$x]) -> «$x: b ⊢ a» | ($y, $z) -> «$y: Bool; $z: [b] ⊢ a» end",
    ),
    (26, "Int", "«Int» + «Int»"),
    (12, "Int", "«Int» - «Int»"),
    (9, "Int", "«Int» * «Int»"),
    (2, "Int", "-«Int»"),
    (2, "Int", "«Int» / 2"),
    (2, "Int", "«Int» % 3"),
    (1, "Int", "«Int» / -7"),
    (20, "Bool", "«Int» < «Int»"),
    (10, "Bool", "«Int» == «Int»"),
    (6, "Bool", "«e» != «e»"),
    (6, "Bool", "«e» >= «e»"),
    (8, "Bool", "«Bool» && «Bool»"),
    (8, "Bool", "«Bool» || «Bool»"),
    (15, "String", "«String» ^ «String»"),
    (25, "[a]", "«a» :: «[a]»"),
    (15, "[a]", "[«a», «a», «a»]"),
    (10, "[a]", "«[a]» ++ «[a]»"),
    (70, "(a, b)", "(«a», «b»)"),
];

/// Output, overflow and division by zero.
pub const EFFECTS: &[Production] = &[
    (8, "a", r##"print "#p" >> «a»"##),
    (5, "a", "print (show «e») >> «a»"),
    (4, "Int", "«Int» / «Int»"),
    (2, "Int", "«Int» % «Int»"),
    (1, "Int", "«Int» + 4611686018427387902"),
    (1, "Int", "«Int» * 2305843009213693952"),
    (1, "Int", "-4611686018427387903 - «Int»"),
    (20, "String", "show «e»"),
];

/// Each recursion counts down, or walks a list, so it ends.
pub const RECURSION: &[Production] = &[
    (3, "a", "let rec #f #n $x $y = if #n <= 0 then «$x: a; $y: b ⊢ a»
                else «#n: Int; $x: a; $y: b; #f (#n - 1): a b => a ⊢ a» in #f 3 «a» «b»"),
    (3, "a", "let rec #f #n $x $y = if #n == 0 then «$x: a; $y: b ⊢ a»
                else #f (#n - 1) «#n: Int; $x: a; $y: b ⊢ a» «#n: Int; $x: a; $y: b ⊢ b» in #f 4 «a» «b»"),
    (2, "a", "let rec #f #l $y = case #l of [] -> «$y: c ⊢ a»
                | $x :: #r -> «$x: b; $y: c; #f #r: c => a ⊢ a» end in #f «[b]» «c»"),
    (1, "a", "let rec #f #n $x = if #n <= 0 then $x else «$x: a; #g (#n - 1): b => a ⊢ a»;
                #g #n $y = «$y: b; #f #n: a => a ⊢ a» in #f 3 «a»"),
    // A closure that calls others of its kind, often enough for a profile.
    (3, "a", "let rec #f #n = if #n == 0 then «a -> a» else let !#g = #f (#n - 1) in λ#x. «a -> a» (#g #x)
                in #f 6 «a»"),
];

pub const TRIES: &[Production] = &[
    (12, "a", "try «throw n: Int => ! ⊢ a»; catch n($x) = «$x: Int ⊢ a»"),
    (
        6,
        "a",
        "try «throw m: Int => !; throw n: Int => ! ⊢ a»; catch m($x) = «$x: Int ⊢ a»; catch n(_) = «a»",
    ),
    (4, "a", "try «throw #e: b => ! ⊢ a»; catch #e($x) = «$x: b ⊢ a»"),
    (3, "a", "try «a»; catch divByZero($x) = «$x: Int ⊢ a»"),
    (3, "a", "try (if «Bool» then throw m«Int» else «a»); catch m($x) = «$x: Int ⊢ a»"),
];
