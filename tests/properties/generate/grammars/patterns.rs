//! One `case` of many arms, tried on several values whose `~` fields tell when they are evaluated.

use crate::generate::{Grammar, Production};

pub const MATCHING_PROGRAMS: Grammar = Grammar {
    start: "data Later a = Later ~a
            data Both a b = Both ~a ~b
            data Mixed a b = Neither | Early a ~b | Late ~a b
            def select value = case value of «<Arms> p String» end
            def main = «<Attempts> p Int»",
    productions: &[ARMS, PATTERNS, VALUES, ATTEMPTS],
    types: &[
        "Mixed Bool Int",
        "Mixed Int Bool",
        "Both Bool Bool",
        "(Later Bool, Int)",
        "(Later Int, Later Char)",
        "Mixed (Later String) (Bool, Bool)",
        "Both (Mixed Bool Bool) (Later Int)",
        "(Mixed Bool Int, Both Int Bool)",
        "Mixed (Both Bool Char) (Mixed Bool String)",
        "[Later Bool]",
    ],
    size: 1..2,
};

/// So many arms over so many columns that no decision tree of a reasonable size holds them.
pub const WIDE_MATCHES: Grammar = Grammar {
    productions: &[ARMS, PATTERNS, VALUES, ATTEMPTS, WIDENING],
    types: &[
        "((Both Int Int, Both Bool Int), (Both Int Char, Both Int Bool))",
        "Both (Mixed Int Int, Both Int Int) (Both Int Bool, Later String)",
    ],
    ..MATCHING_PROGRAMS
};

const WIDENING: &[Production] = &[
    (
        60,
        "<Arms> p c",
        "«<Shape> p» -> «<Body> c» | «<Shape> p» -> «<Body> c» | «<Shape> p» -> «<Body> c»
        | «<Shape> p» -> «<Body> c» | «<Arms> p c»",
    ),
    (2, "<Pattern> a", "«<Shape> a»"),
    (120, "<Field> a", r##"print "#p" >> «<Value> a»"##),
];

/// A term cannot print, but its result shows which fields were evaluated in place.
pub const MATCHING_TERMS: Grammar = Grammar {
    start: "pragma untyped
            data Later a = Later ~a
            data Both a b = Both ~a ~b
            data Mixed a b = Neither | Early a ~b | Late ~a b
            def main = try (case «<Value> p» of «<Arms> p String» end); catch s(x) = x",
    productions: &[
        ARMS,
        PATTERNS,
        VALUES,
        &[
            (14, "<Field> a", "(λx. x) «<Value> a»"),
            (1, "<Field> a", "free"),
            (1, "<Field> a", "free ((λx. x) 1)"),
            (8, "<Body> String", "λ_. «&a»"),
        ],
    ],
    ..MATCHING_PROGRAMS
};

const ATTEMPTS: &[Production] = &[
    (
        1,
        "<Attempts> p Int",
        "«<Attempt> p Int» >> «<Attempt> p Int» >> «<Attempt> p Int» >> «<Attempt> p Int»",
    ),
    (4, "<Attempt> p Int", "print (try select «<Value> p»; catch s(x) = x) >> 0"),
    // The optimiser sees both the value and the arms.
    (
        1,
        "<Attempt> p Int",
        "print (try (case «<Value> p» of «<Arms> p String» end); catch s(x) = x) >> 0",
    ),
    (14, "<Field> a", r##"print "#p" >> «<Value> a»"##),
    (2, "<Body> String", "show «&e»"),
];

const ARMS: &[Production] = &[
    (4, "<Arms> p c", "#x -> «#x: p ⊢ <Body> c»"),
    (8, "<Arms> p c", "«<Shape> p» -> «<Body> c» | «<Shape> p» -> «<Body> c» | «<Arms> p c»"),
    (4, "<Arms> p c", "«<Shape> p» -> «<Body> c» | «<Arms> p c»"),
    (2, "<Arms> (a, b) c", "(#x, «<Shape> b») -> «#x: a ⊢ <Body> c» | «<Arms> (a, b) c»"),
    (2, "<Arms> (Both a b) c", "Both «<Shape> a» #x -> «#x: b ⊢ <Body> c» | «<Arms> (Both a b) c»"),
    (
        2,
        "<Arms> (Mixed a b) c",
        "Late #x «<Shape> b» -> «#x: a ⊢ <Body> c» | «<Arms> (Mixed a b) c»",
    ),
    (2, "<Arms> p c", "«<Shape> p» | «<Shape> p» -> «<Body> c» | «<Arms> p c»"),
    (2, "<Arms> p c", "#x@«<Shape> p» if «<Field> Bool» -> «#x: p ⊢ <Body> c» | «<Arms> p c»"),
    (4, "<Body> String", r##""#a""##),
];

/// A `<Shape>` is a pattern that tests something.
const PATTERNS: &[Production] = &[
    (1, "<Pattern> a", "_"),
    (2, "<Pattern> a", "«<Shape> a»"),
    (1, "<Pattern> (Mixed a b)", "«<Shape> (Mixed a b)» | «<Shape> (Mixed a b)»"),
    (1, "<Pattern> Int", "«<Shape> Int» | «<Shape> Int»"),
    (1, "<Shape> Bool", "True"),
    (1, "<Shape> Bool", "False"),
    (4, "<Shape> Int", "0"),
    (4, "<Shape> Int", "1"),
    (2, "<Shape> Int", "2"),
    (1, "<Shape> Int", "-1"),
    (1, "<Shape> Int", "7"),
    (1, "<Shape> Int", "40"),
    (1, "<Shape> Char", "'a'"),
    (1, "<Shape> Char", "'é'"),
    (1, "<Shape> String", r#""""#),
    (1, "<Shape> String", r#""one""#),
    (1, "<Shape> (a, b)", "(«<Pattern> a», «<Pattern> b»)"),
    (1, "<Shape> [a]", "[]"),
    (3, "<Shape> [a]", "«<Pattern> a» :: «<Pattern> [a]»"),
    (3, "<Shape> [a]", "[«<Pattern> a», «<Pattern> a»]"),
    (1, "<Shape> (Later a)", "Later «<Pattern> a»"),
    (1, "<Shape> (Both a b)", "Both «<Pattern> a» «<Pattern> b»"),
    (1, "<Shape> (Mixed a b)", "Neither"),
    (3, "<Shape> (Mixed a b)", "Early «<Pattern> a» «<Pattern> b»"),
    (6, "<Shape> (Mixed a b)", "Late «<Pattern> a» «<Pattern> b»"),
];

/// A `<Field>` is what a `~` field holds.
const VALUES: &[Production] = &[
    (1, "<Value> Bool", "True"),
    (1, "<Value> Bool", "False"),
    (2, "<Value> Int", "0"),
    (2, "<Value> Int", "1"),
    (2, "<Value> Int", "2"),
    (1, "<Value> Int", "7"),
    (1, "<Value> Char", "'a'"),
    (1, "<Value> Char", "'é'"),
    (1, "<Value> String", r#""""#),
    (1, "<Value> String", r#""one""#),
    (1, "<Value> (a, b)", "(«<Value> a», «<Value> b»)"),
    (1, "<Value> [a]", "[«<Value> a»]"),
    (3, "<Value> [a]", "[«<Value> a», «<Value> a»]"),
    (1, "<Value> (Later a)", "Later «<Field> a»"),
    (1, "<Value> (Both a b)", "Both «<Field> a» «<Field> b»"),
    (1, "<Value> (Mixed a b)", "Neither"),
    (3, "<Value> (Mixed a b)", "Early «<Value> a» «<Field> b»"),
    (6, "<Value> (Mixed a b)", "Late «<Field> a» «<Value> b»"),
    (2, "<Field> a", "«<Value> a»"),
    (4, "<Field> a", r##"throw s("#t")"##),
];
