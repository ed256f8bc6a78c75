//! Untyped terms, which may be open.

use crate::generate::{Grammar, Production};

/// Open terms of λ^try as the literature has it, dense in shadowing, throws and stuck tries.
pub const PURE_TERMS: Grammar =
    Grammar { start: OPEN, productions: &[UNTYPED], types: &["Term"], size: 3..30 };

/// The same, with many functions that only pass their argument on.
pub const ETA_TERMS: Grammar = Grammar {
    productions: &[
        UNTYPED,
        &[
            (10, "Term", "λ$x. a $x"),
            (60, "Term", "λ$x. «$x: Term ⊢ Term» $x"),
            (20, "Term", "a «Term»"),
        ],
    ],
    size: 2..16,
    ..PURE_TERMS
};

/// The same, within binders for every variable and name that they may leave free.
pub const ENCLOSED_TERMS: Grammar = Grammar {
    start: "let a = λq. q; x = λq r. q; y = a; z = x; f = a; x1 = a; w = x in
            try «Term» >> a; catch n(q) = q; catch m(q) = q; catch n1(q) = q",
    ..PURE_TERMS
};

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

pub const WORKSHEETS: Grammar = Grammar {
    start: "one $x = «$x: Term ⊢ Term»\ntwo := «one: Term ⊢ Term»;\n«one: Term; two: Term ⊢ Term»",
    size: 20..120,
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
