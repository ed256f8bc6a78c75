//! The grammars of the generated sources.

use super::{Grammar, Production};

/// Open terms of λ^try as the literature has it, dense in shadowing, throws and stuck tries.
pub const PURE_TERMS: Grammar =
    Grammar { start: OPEN, productions: &[UNTYPED], types: &["Term"], size: 3..30 };

/// The same with `let`, data and operators, which are often misused or left waiting.
pub const RICH_TERMS: Grammar = Grammar { productions: &[UNTYPED, UNTYPED_DATA], ..PURE_TERMS };

/// The same under definitions that have implicit names, and with a lazy field.
pub const TERMS_WITH_DEFINITIONS: Grammar = Grammar {
    start: "pragma untyped
            data Later a = Later ~a
            def one $x = «$x: Term ⊢ Term»
            def two = «one: Term ⊢ Term»
            def main = «one: Term; two: Term; Later: Term => Term ⊢ Term»",
    size: 6..40,
    ..RICH_TERMS
};

/// Terms whose patterns and comparisons look into lazy fields.
pub const LAZY_TERMS: Grammar = Grammar {
    start: "pragma untyped
            data Later a = Later ~a | Both ~a ~a
            def main = «Term»",
    productions: &[UNTYPED, UNTYPED_DATA, UNTYPED_LAZY],
    size: 6..30,
    ..RICH_TERMS
};

/// Well-typed programs, for the optimiser.
pub const PROGRAMS: Grammar = Grammar {
    start: "data Later a = Later ~a
            data Tree = Leaf | Node Tree Int ~Tree
            def main = «throw n: Int => !; throw m: Int => !; throw s: String => !; throw k: (Int -> Int) => ! ⊢ Rest»",
    productions: &[CORE, EFFECTS, RECURSION, CHAINS, PRELUDE, DATA, TRIES, DEFINITIONS],
    types: &[
        "Int", "Int", "Int", "Int", "Int", "Bool", "String", "[Int]", "[Int]", "(Int, Int)",
        "(Bool, [Int])", "Maybe Int", "Later Int", "Tree", "Int -> Int", "Int -> Int",
        "Int -> Int -> Int", "Stream Int", "Char",
    ],
    size: 20..200,
};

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
    productions: &[
        CORE,
        EFFECTS,
        RECURSION,
        &[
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
        ],
    ],
    ..CLOSED_TERMS
};

/// A throw is resumed with an `Int` whatever its place expects, so some runs misuse a constant.
pub const ISWIM: Grammar = Grammar {
    start: "catch «throw: Int => Int ⊢ Int» with λx. x",
    productions: &[
        CORE,
        EFFECTS,
        RECURSION,
        &[
            (25, "a", "catch «a» with λ$x $k. «$x: Int; $k: Int -> a ⊢ a»"),
            (8, "Int", "catch «Int» with λ$x $k. $k «$x: Int; $k: Int -> Int ⊢ Int» + $k $x"),
            (10, "a", "catch «a» with λ$x. «$x: Int ⊢ a»"),
            (3, "a", "throw «Int»"),
            (2, "Int", "«Int» + «Int -> Int»"),
            (2, "Int", "«Int -> Int» * «Int»"),
            (2, "Int", "«Int» «Int»"),
        ],
    ],
    ..CLOSED_TERMS
};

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

const OPEN: &str = "«Term»";

const UNTYPED: &[Production] = &[
    (3, "Term", "a"),
    (2, "Term", "$x"),
    (8, "Term", "λ$x. $x"),
    (12, "Term", "throw @n(a)"),
    (5, "Term", "λ$x. throw @n($x)"),
    (20, "Term", "λ$x. «$x: Term ⊢ Term»"),
    (22, "Term", "«Term» «Term»"),
    (24, "Term", "(λ$x. «$x: Term ⊢ Term») «Term»"),
    (8, "Term", "(λ$x $y. «$x: Term; $y: Term ⊢ Term») «Term» «Term»"),
    (5, "Term", "(λ$f. $f ($f «$f: Term ⊢ Term»)) (λ$x. «$x: Term ⊢ Term»)"),
    (14, "Term", "throw @n«Term»"),
    (22, "Term", "try «Term»; catch @n($x) = «$x: Term ⊢ Term»"),
    (9, "Term", "try «Term»; catch @n($x) = «$x: Term ⊢ Term»; catch @m($x) = «$x: Term ⊢ Term»"),
];

const UNTYPED_DATA: &[Production] = &[
    (6, "Term", "0"),
    (6, "Term", "2"),
    (2, "Term", "-1"),
    (4, "Term", "True"),
    (2, "Term", "False"),
    (2, "Term", "[]"),
    (2, "Term", "[1, 2]"),
    (1, "Term", "()"),
    (1, "Term", r#""a\n\"é""#),
    (1, "Term", r"'\''"),
    (8, "Term", "let $x = «Term» in «$x: Term ⊢ Term»"),
    (4, "Term", "let !$x = «Term» in «$x: Term ⊢ Term»"),
    (3, "Term", "let rec $f = «$f: Term ⊢ Term» in «$f: Term ⊢ Term»"),
    (
        2,
        "Term",
        "let rec $f $x = «$x: Term; $y: Term ⊢ Term»; $y = «$f: Term ⊢ Term» in «$f: Term; $y: Term ⊢ Term»",
    ),
    (3, "Term", "fix $f. λ$x. «$f: Term; $x: Term ⊢ Term»"),
    (3, "Term", "λ($x, $y). «$x: Term; $y: Term ⊢ Term»"),
    (5, "Term", "if «Term» then «Term» else «Term»"),
    (5, "Term", "(«Term», «Term»)"),
    (3, "Term", "«Term» :: «Term»"),
    (2, "Term", "[«Term», «Term»]"),
    (4, "Term", "case «Term» of [] -> «Term» | $x :: $y -> «$x: Term; $y: Term ⊢ Term» end"),
    (
        4,
        "Term",
        "case («Term», «Term») of (0, $x) -> «$x: Term ⊢ Term» | (_, [$y, -1]) -> $y | $z -> «$z: Term ⊢ Term» end",
    ),
    (4, "Term", "«Term» + «Term»"),
    (2, "Term", "«Term» - «Term»"),
    (2, "Term", "«Term» * «Term»"),
    (4, "Term", "«Term» / «Term»"),
    (4, "Term", "try «Term» % «Term»; catch divByZero($x) = «$x: Term ⊢ Term»"),
    (3, "Term", "try «Term»; catch divByZero($x) = «$x: Term ⊢ Term»"),
    (2, "Term", "-«Term»"),
    (3, "Term", "«Term» == «Term»"),
    (2, "Term", "«Term» < «Term»"),
    (2, "Term", "«Term» && «Term»"),
    (2, "Term", "«Term» || «Term»"),
    (4, "Term", "«Term» >> «Term»"),
    (2, "Term", "«Term» ++ «Term»"),
    (1, "Term", "«Term» ^ «Term»"),
];

const UNTYPED_LAZY: &[Production] = &[
    (4, "Lazy", "Later 0"),
    (4, "Lazy", "Later (1 + 1)"),
    (4, "Lazy", "Later ((λx. x) a)"),
    (4, "Lazy", "Later (a (1 + 1))"),
    (8, "Lazy", "Later «Term»"),
    (8, "Lazy", "Later «Lazy»"),
    (8, "Lazy", "Both «Lazy» «Lazy»"),
    (4, "Lazy", "(λx. x) «Lazy»"),
    (10, "Term", "«Lazy»"),
    (30, "Term", "let $x = «Lazy» in («$x: Lazy ⊢ Term», $x)"),
    (30, "Term", "«Lazy» == «Lazy»"),
    (10, "Term", "(1, «Lazy») < (1, «Lazy»)"),
    (
        20,
        "Term",
        "case «Lazy» of Later $x -> $x >> «$x: Term ⊢ Term» | Both $x $y -> ($x, λ_. $y) end",
    ),
    (
        20,
        "Term",
        "case «Lazy» of Later 0 -> «Term» | Later $x -> λ_. $x | $x -> «$x: Lazy ⊢ Term» end",
    ),
    (
        30,
        "Term",
        "case «Lazy» of Both (Later 0) $x -> λ_. $x | Both $x (Later (Later _)) -> λ_. $x
            | Later (Later 1) -> «Term» | $x -> («$x: Lazy ⊢ Term», $x) end",
    ),
];

/// What every calculus has.
const CORE: &[Production] = &[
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
const EFFECTS: &[Production] = &[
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
const RECURSION: &[Production] = &[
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

/// Recursions that build closures lazily, and whose result is applied twice.
const CHAINS: &[Production] = &[
    (2, "a", "let rec #f #n #g = if #n <= 0 then id else compose #g (#f (#n - 1) #g) in
                let #h = #f («Int» % 4) «a -> a» in #h (#h «a»)"),
    (2, "Int", "let rec #f #l #s = case #l of [] -> λ#x. #s + #x
                | #v :: #r -> let #g = #f #r (#s + #v) in λ#x. «#v: Int; #x: Int ⊢ Int» - #g #x end in
                let #h = #f «[Int]» «Int» in #h «Int» + #h 1"),
    (2, "Int", "let rec #f #t = case #t of Leaf -> λ#x. #x
                | Node #l #v #r -> let #g = #f #l; #k = #f #r in λ#x. if «#v: Int; #x: Int ⊢ Bool» then #g #x else #k #v end in
                let #h = #f «Tree» in #h «Int» + #h 1"),
];

const TRIES: &[Production] = &[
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

const PRELUDE: &[Production] = &[
    // An accumulator that may throw.
    (6, "Int", "try (let rec #f #n #s = if #n == 0 then #s
                else #f (#n - 1) (#s + «#n: Int; throw n: Int => ! ⊢ Int» / (#n - «Int»)) in #f 4 «Int»);
                catch divByZero(#x) = #x; catch n(#x) = 1 - #x"),
    (22, "[a]", "map «b -> a» «[b]»"),
    (12, "[a]", "filter «a -> Bool» «[a]»"),
    (12, "[Int]", "range («Int» % 4) 4"),
    (5, "[a]", "reverse «[a]»"),
    (4, "[a]", "take «Int» «[a]»"),
    (4, "[a]", "replicate 3 «a»"),
    (5, "[a]", "concatMap «b -> [a]» «[b]»"),
    (4, "[e]", "sort «[e]»"),
    (4, "a", "foldl «a -> b -> a» «a» «[b]»"),
    (4, "a", "foldr «b -> a -> a» «a» «[b]»"),
    (1, "a", "foldl (λ$x (_, $y). «$x: a; $y: c ⊢ a») «a» (zip «[b]» «[c]»)"),
    (2, "a", "try head «[a]»; catch emptyList(_) = «a»"),
    (3, "a", "foldr (λ#g #x. #g #x) «a» (replicate 4 «a -> a» ++ replicate 5 «a -> a»)"),
    (1, "a", "fst «(a, b)»"),
    (1, "a", "snd «(b, a)»"),
    (1, "a", "const «a» «b»"),
    (1, "a", "flip «b -> c -> a» «c» «b»"),
    (8, "a -> b", "compose «c -> b» «a -> c»"),
    (4, "Int", "sum «[Int]»"),
    (3, "Int", "length «[a]»"),
    (2, "Int", "max «Int» «Int»"),
    (2, "e", "min «e» «e»"),
    (1, "Int", "try parseInt «String»; catch notANumber($x) = «$x: String ⊢ Int»"),
    (5, "Bool", "any «a -> Bool» «[a]»"),
    (3, "Bool", "all «Int -> Bool» (range («Int» % 4) 4)"),
    (6, "[a]", "takeWhile «a -> Bool» (map «Int -> a» (range («Int» % 4) 4))"),
    (5, "[a]", "zipWith «Int -> b -> a» (range («Int» % 4) 4) «[b]»"),
    (1, "a", "forEach «Int -> b» (take «Int» (range 0 3)) >> «a»"),
    (4, "Bool", "elem «e» «[e]»"),
    (4, "Bool", "not «Bool»"),
    (4, "Bool", "even «Int»"),
    (10, "Maybe a", "lookup «Int» (zip «[Int]» «[a]»)"),
    (1, "Int", r##"if «Bool» then «Int» else error "#e""##),
];

const DATA: &[Production] = &[
    (20, "Char", "'1'"),
    (20, "Char", "'é'"),
    (40, "[Char]", "chars «String»"),
    (8, "String", "fromChars «[Char]»"),
    (10, "Maybe a", "Nothing"),
    (60, "Maybe a", "Just «a»"),
    (80, "Later a", "Later «a»"),
    (70, "Tree", "Node «Tree» «Int» «Tree»"),
    (10, "Tree", "Node Leaf 2 (Node Leaf 3 Leaf)"),
    (40, "Stream a", "More «a» «Stream a»"),
    (40, "Stream a", "let rec #f $x = More $x (#f «$x: a ⊢ a») in #f «a»"),
    (3, "a", "case «Maybe b» of Nothing -> «a» | Just $x -> «$x: b ⊢ a» end"),
    (4, "a", "case «Later b» of Later $x -> «$x: b ⊢ a» end"),
    (1, "a", "case «Later Int» of Later 0 -> «a» | Later $x -> «$x: Int ⊢ a» end"),
    (2, "a", "case «Stream b» of More $x (More $y $z) -> «$x: b; $y: b; $z: Stream b ⊢ a» end"),
    (
        2,
        "a",
        "case «Tree» of Node _ $x Leaf -> «$x: Int ⊢ a» | Node $x _ $y -> «$x: Tree; $y: Tree ⊢ a» | _ -> «a» end",
    ),
];

/// Prints the outcome of each call, whatever it throws, and goes on with more definitions in scope.
macro_rules! exercise {
    ($definitions:literal, calls: [$($call:literal),+], offering: $offered:literal) => {
        concat!(
            $("print (try show (", $call, r#"); catch n(x) = "n" ^ show x; catch m(x) = "m" ^ show x;
                catch s(x) = x; catch k(f) = "k"; catch divByZero(x) = "/" ^ show x) >> "#,)+
            "#c\n", $definitions, "\ndef #c = «", $offered, " ⊢ Rest»"
        )
    };
}

const DEFINITIONS: &[Production] = &[
    (1, "Rest", "0"),
    (3, "Rest", "«e»"),
    (4, "Rest", exercise!("", calls: ["«e»"], offering: "")),
    (2, "Rest", exercise!("def #v = «e»", calls: ["#v", "«#v: e ⊢ Int»"], offering: "#v: e")),
    (
        5,
        "Rest",
        exercise!(
            "def #f $x $y = «$x: a; $y: b ⊢ e»",
            calls: ["#f «a» «b»", "map (#f «a») «[b]»"],
            offering: "#f: a -> b -> e"
        ),
    ),
    (
        2,
        "Rest",
        exercise!(
            "def #f !$x ($y, $z) = «$x: a; $y: b; $z: Int ⊢ Int -> e»",
            calls: ["#f «a» «(b, Int)» «Int»", "let #g = #f «a» «(b, Int)» in (#g 1, #g 0)"],
            offering: "#f: a -> (b, Int) -> Int -> e"
        ),
    ),
    (
        5,
        "Rest",
        exercise!(
            "def #f #n $x $y $z = if #n <= 0 then «$x: a; $y: b; $z: Int ⊢ e»
           else let $w = #f (#n - 1) «$x: a; $y: b ⊢ a» «$y: b; $z: Int ⊢ b» «#n: Int; $z: Int ⊢ Int» in
             if «#n: Int; $x: a; $z: Int ⊢ Bool» then $w else «$x: a; $y: b; $z: Int; $w: e ⊢ e»",
            calls: ["#f 3 «a» «b» «Int»", "#f 0 «a» «b» «Int»"],
            offering: "#f 2: a -> b -> Int -> e"
        ),
    ),
    (
        8,
        "Rest",
        exercise!(
            "def #f #n $x $y $z = if #n == 0 then «$x: Int; $y: a; $z: Int ⊢ Int» + $z
               else #f (#n - 1) «#n: Int; $x: Int; $z: Int ⊢ Int» «$x: Int; $y: a ⊢ a» («$x: Int; $y: a ⊢ Int» + $z)",
            calls: ["#f 4 «Int» «a» «Int»", "#f 0 «Int» «a» «Int»"],
            offering: "#f 2: Int -> a -> Int -> Int"
        ),
    ),
    (
        6,
        "Rest",
        exercise!(
            "def #f #n $x $y $z = if #n == 0 then «$x: Int; $y: Int; $z: Int ⊢ Int»
           else if «$x: Int; $y: Int ⊢ Int» < «#n: Int; $z: Int ⊢ Int» then #f (#n - 1) $y $z «$x: Int ⊢ Int»
           else «$y: Int; $z: Int ⊢ Int» + #f (#n - 1) $z $x «$y: Int ⊢ Int»",
            calls: ["#f 3 «Int» «Int» «Int»", r#"#f 2 (print "x" >> «Int») (print "y" >> «Int») (print "z" >> «Int»)"#],
            offering: "#f 2: Int -> Int -> Int -> Int"
        ),
    ),
    (
        4,
        "Rest",
        exercise!(
            "def #f #n $x $y = if #n == 0 then throw n«$x: Int; $y: e ⊢ Int»
               else try #f (#n - 1) «#n: Int; $x: Int ⊢ Int» «$y: e ⊢ e»; catch n($z) = «$x: Int; $y: e; $z: Int ⊢ e»",
            calls: ["#f 3 «Int» «e»"],
            offering: "#f 1: Int -> e -> e"
        ),
    ),
    (
        2,
        "Rest",
        exercise!(
            "def #f #n $x = if #n == 0 then $x else #f (#n - 1) (($x + «#n: Int ⊢ Int») % 1000)",
            calls: ["#f 200 «Int»"],
            offering: "#f 5: Int -> Int"
        ),
    ),
    (
        4,
        "Rest",
        exercise!(
            "def #f #h #l $y = case #l of [] -> «#h: a -> b; $y: c ⊢ e»
               | $x :: #r -> let $z = #h $x; $w = #f #h #r «$y: c; $z: b ⊢ c» in «$y: c; $z: b; $w: e ⊢ e» end",
            calls: ["#f «a -> b» [«a», «a», «a»] «c»", "#f «a -> b» «[a]» «c»"],
            offering: "#f: (a -> b) -> [a] -> c -> e"
        ),
    ),
    (
        2,
        "Rest",
        exercise!(
            "def #f #t $y = case #t of Leaf -> «$y: a ⊢ e»
               | Node #l $x #r -> «$x: Int; $y: a; #f #l: a => e; #f #r: a => e ⊢ e» end",
            calls: ["#f (Node «Tree» «Int» «Tree») «a»"],
            offering: "#f: Tree -> a -> e"
        ),
    ),
    (
        3,
        "Rest",
        exercise!(
            "def #f #n $x $y = if #n <= 0 then «$x: a; $y: b ⊢ e» else #g (#n - 1) «$x: a; $y: b ⊢ b» «$x: a ⊢ a»
             def #g #n $y $x = if «#n: Int; $y: b ⊢ Bool» then #f #n $x $y else «$x: a; $y: b; #f #n: a b => e ⊢ e»",
            calls: ["#f 3 «a» «b»", "#g 1 «b» «a»"],
            offering: "#f 2: a -> b -> e"
        ),
    ),
    (
        4,
        "Rest",
        exercise!(
            "def #f #n $x = if #n == 0 then λ$y. «$x: a; $y: Int ⊢ Int»
           else if «#n: Int; $x: a ⊢ Bool» then #f (#n - 1) «$x: a ⊢ a»
           else let !$f = #f (#n - 1) $x in λ$y. «$y: Int ⊢ Int» + $f «$y: Int ⊢ Int»",
            calls: ["#f 3 «a» «Int»", "map (#f 2 «a») «[Int]»"],
            offering: "#f 1: a -> Int -> Int"
        ),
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
