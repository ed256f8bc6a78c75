//! Closed sources of λ^try and of its four neighbours.

use super::common::{CORE, EFFECTS, RECURSION, TRIES};
use crate::generate::{Grammar, Production};

const CORE_TYPES: &[&str] = &["Int", "Int", "Int", "Bool", "[Int]", "(Int, Bool)", "Int -> Int"];

/// Closed λ^try terms of a first-order type.
pub const CLOSED_TERMS: Grammar = Grammar {
    start: "try «throw n: Int => !; throw m: Int => ! ⊢ Int»; catch n(x) = x; catch m(x) = -x; catch divByZero(x) = x",
    productions: &[CORE, RECURSION, TRIES, &[(4, "Int", "«Int» / «Int»")]],
    types: CORE_TYPES,
    size: 5..40,
};

pub const LAMBDA_MU: Grammar = Grammar {
    start: "«e»",
    productions: &[
        CORE,
        EFFECTS,
        RECURSION,
        &[
            (40, "a", "μ@a.[@a] «μ_.[@a]: a => ! ⊢ a»"),
            (6, "a", "μ#a.[#a] μ#b.[#a] «μ_.[#a]: a => !; μ_.[#b]: a => ! ⊢ a»"),
        ],
    ],
    ..CLOSED_TERMS
};

pub const CDC: Grammar = Grammar {
    start: "let p = newPrompt; q = newPrompt in pushPrompt p (pushPrompt q (1 + pushPrompt p «Int»))",
    productions: &[CORE, EFFECTS, RECURSION, DELIMITED],
    ..CLOSED_TERMS
};

const DELIMITED: &[Production] = &[
    (14, "Int", "pushPrompt p «Int»"),
    (10, "Int", "pushPrompt q «Int»"),
    (4, "Int", "let p = newPrompt in pushPrompt p «Int»"),
    (8, "a", "withSubCont p (λ#k. pushPrompt p «pushSubCont #k: a => Int ⊢ Int»)"),
    (
        6,
        "a",
        "withSubCont q (λ#k. pushPrompt q (pushSubCont #k «a» + «pushSubCont #k: a => Int ⊢ Int»))",
    ),
    (4, "a", "withSubCont p (λ#k. «pushSubCont #k: a => Int ⊢ Int»)"),
    (
        4,
        "a",
        "withSubCont q (λ#k. let $f = λv. pushPrompt q (pushSubCont #k v) in «$f: a -> Int ⊢ Int»)",
    ),
];

/// A throw is resumed with an `Int` whatever its place expects, so some runs misuse a constant.
pub const ISWIM: Grammar = Grammar {
    start: "catch «throw: Int => Int ⊢ Int» with λx. x",
    productions: &[CORE, EFFECTS, RECURSION, RESUMABLE],
    ..CLOSED_TERMS
};

const RESUMABLE: &[Production] = &[
    (25, "a", "catch «a» with λ$x $k. «$x: Int; $k: Int -> a ⊢ a»"),
    (8, "Int", "catch «Int» with λ$x $k. $k «$x: Int; $k: Int -> Int ⊢ Int» + $k $x"),
    (10, "a", "catch «a» with λ$x. «$x: Int ⊢ a»"),
    (3, "a", "throw «Int»"),
    (2, "Int", "«Int» + «Int -> Int»"),
    (2, "Int", "«Int -> Int» * «Int»"),
    (2, "Int", "«Int» «Int»"),
];

pub const MODAL_EXCEPTIONS: Grammar = Grammar {
    start: "choose (nu X : Int. choose (nu Y : Int.
              «raise X: Int => !; raise Y: Int => ! ⊢ Int» handle { X x -> x + 100 | Y y -> y + 200 }))",
    productions: &[MODAL_CORE, &[
        (10, "a", "«raise X: Int => ! ⊢ a» handle { X $x -> «$x: Int ⊢ a» }"),
        (6, "a", "«raise X: Int => !; raise Y: Int => ! ⊢ a» handle { Y $y -> «$y: Int ⊢ a» | X $x -> «$x: Int ⊢ a» }"),
        (5, "Int", "catch Y «throw Y: Int => ! ⊢ Int»"),
        (5, "Int", "choose (nu #Z : Int. catch #Z «pure; throw #Z: Int => ! ⊢ Int»)"),
        (10, "a", "let box #u = box «b» in «#u: => b ⊢ a»"),
        (3, "a", "unbox (box «a»)"),
    ]],
    ..CLOSED_TERMS
};

pub const MODAL_CONTINUATIONS: Grammar = Grammar {
    start: "choose (nu X : Int. mark X «marked: => Mark ⊢ Int»)",
    productions: &[
        MODAL_CORE,
        &[
            (12, "Int", "mark X «pure; marked: => Mark ⊢ Int»"),
            (3, "a", "?marked recall X #k. «pure ⊢ Int»"),
            (
                12,
                "a",
                "?marked recall X #k. let box #u = #k (box «pure ⊢ a») in «pure ⊢ Int» + mark X #u",
            ),
            (
                6,
                "a",
                "?marked recall X #k. let box #u = #k (box «pure ⊢ a») in let box #v = #k (box «pure ⊢ a») in mark X #u - mark X #v",
            ),
            (6, "Int", "?marked recall X #k. let box #u = #k (#k (box «pure ⊢ Int»)) in mark X #u"),
        ],
    ],
    ..CLOSED_TERMS
};

/// A `let rec` cell whose evaluation is captured, and then resumed any number of times. Throughout
/// a resumption, `ask` gives the answer that it was resumed with.
pub const CDC_CELLS: Grammar = Grammar {
    start: "let reader body =
              let p = newPrompt in
              let ask _ = withSubCont p (λk answer. pushPrompt p (pushSubCont k answer) answer) in
              pushPrompt p (let result = body ask in λ_. result)
            in «<Resumed> Int»",
    productions: &[CORE, RECURSION, CELLS, &[(3, "Int", "«<Resumed> Int»")]],
    size: 4..16,
    ..CLOSED_TERMS
};

/// Likewise. A throw goes to the nearest `catch`, so here one reader is never inside another.
pub const ISWIM_CELLS: Grammar = Grammar {
    start: "let rec reader body =
              catch (let result = body (λ_. throw 0) in λ_. result)
              with λ_ k. λanswer. reader (λ_. k answer ()) answer
            in «<Resumed> Int»",
    productions: &[CORE, RECURSION, CELLS],
    ..CDC_CELLS
};

const CELLS: &[Production] = &[
    (6, "a", r##"print "#p" >> «a»"##),
    (
        1,
        "<Resumed> Int",
        "let #r = reader (λ#a. «#a (): <Ask> ⊢ <Cell> Int») in «#r: Int -> Int ⊢ Int»",
    ),
    (
        4,
        "<Resumed> Int",
        "let #r = reader (λ#a. «#a (): <Ask> ⊢ <Cell> Int») in #r «Int» - #r «Int» + #r 5",
    ),
    (3, "<Cell> a", "let rec #x = «Int» + «&<Ask>» in #x >> «#x: Int ⊢ <Reads> a»"),
    (
        2,
        "<Cell> a",
        "let rec #x = (let $y = «&<Ask>» in «$y: Int ⊢ b»); #f _ = #x in #f () >> «#x: b; #f (): b ⊢ <Reads> a»",
    ),
    (
        2,
        "<Cell> a",
        "let rec #x = «&<Ask>» * 10; #y = #x + 1 in #y >> «#x: Int; #y: Int ⊢ <Reads> a»",
    ),
    (
        2,
        "<Cell> a",
        "let rec #x = «&<Ask>» in let #l = [λ_. #x, λ_. -#x] in
        case #l of [#f, #g] -> #f () >> «#f (): Int; #g (): Int ⊢ <Reads> a» end",
    ),
    (1, "<Reads> a", "«a»"),
    (2, "<Reads> Int", "«&Int» + «Int» + «&Int»"),
    (1, "<Reads> Int", "let #l = «[Int]» in «&Int» * 3 + «#l: [Int] ⊢ Int»"),
];

/// Cells whose evaluation uses control in any way.
pub const CDC_SHARING: Grammar = Grammar {
    productions: &[
        CORE,
        EFFECTS,
        RECURSION,
        DELIMITED,
        SHARED,
        &[
            (
                2,
                "<Effect> Int",
                "withSubCont p (λ#k. pushPrompt p (pushSubCont #k «Int») - pushPrompt p (pushSubCont #k 5))",
            ),
            (
                1,
                "<Effect> Int",
                "«Int» + withSubCont q (λ#k. pushPrompt q «pushSubCont #k: Int => Int ⊢ Int»)",
            ),
        ],
    ],
    size: 4..24,
    ..CDC
};

pub const ISWIM_SHARING: Grammar = Grammar {
    start: "catch (catch «throw: Int => Int ⊢ Int» with λx k. (catch k 1 with λy j. j y) - (catch k x with λy. y))
            with λx. x",
    productions: &[CORE, EFFECTS, RECURSION, RESUMABLE, SHARED, &[(3, "<Effect> Int", "«Int» + throw «Int»")]],
    ..CDC_SHARING
};

const SHARED: &[Production] = &[
    (2, "<Effect> Int", "«Int»"),
    (25, "Int", "let rec #x = «<Effect> Int» in #x + «#x: Int ⊢ Int» + #x"),
    (12, "a", "let rec #x = «b» in «#x: b ⊢ a»"),
    (
        12,
        "a",
        "let rec #x = «<Effect> Int»; #y = «#x: Int ⊢ b»; #f _ = #y in
        #f () >> «#x: Int; #y: b; #f (): b ⊢ a»",
    ),
];

/// Functions are pure in the modal calculus.
const MODAL_CORE: &[Production] = &[
    (5, "Int", "0"),
    (5, "Int", "3"),
    (5, "Bool", "False"),
    (5, "[Int]", "[1, 2]"),
    (60, "a -> b", "λ$x. «pure; $x: a ⊢ b»"),
    (6, "a", "«b -> a» «b»"),
    (8, "a", "let $x = «b» in «$x: b ⊢ a»"),
    (8, "a", "if «Bool» then «a» else «a»"),
    (4, "a", "case «[b]» of [] -> «a» | $x :: $y -> «$x: b; $y: [b] ⊢ a» end"),
    (4, "a", r##"print "#p" >> «a»"##),
    (25, "Int", "«Int» + «Int»"),
    (12, "Int", "«Int» - «Int»"),
    (30, "Bool", "«Int» < «Int»"),
    (30, "[a]", "«a» :: «[a]»"),
    (50, "(a, b)", "(«a», «b»)"),
];
