//! Programs that are dense in names, for the proof of safety.

use super::common::{CORE, RECURSION, TRIES};
use crate::generate::{Grammar, Production};

macro_rules! with_helpers {
    ($main:literal) => {
        concat!(
            "data Later a = Later ~a
            data Wrap a = Wrap a
            def attempt f = try Right (f (λe. throw failed(e))); catch failed(e) = Left e
            def escaping f = try f (λ!e. throw left(e)); catch left(e) = e
            def positive x = if x < 0 then throw n(x) else x
            def retry k f = if k <= 0 then f 0 else try retry (k - 1) f; catch n(_) = f k
            def nest k f = if k <= 0 then f else try nest (k - 1) (λx. f (positive x)); catch n(_) = f
            ",
            $main
        )
    };
}

/// Names go into results, lazy fields and payloads at will, so that many of these fail.
pub const ESCAPING_NAMES: Grammar = Grammar {
    start: with_helpers!(
        "def main = try «throw n: Int => ! ⊢ <Use> Int»; catch n(_) = 0; catch divByZero(_) = 1"
    ),
    productions: &[CORE, RECURSION, TRIES, DOWNWARD, UPWARD],
    types: &[
        "Int",
        "Int",
        "Int -> Int",
        "Int -> Int",
        "Later Int",
        "Stream Int",
        "[Int -> Int]",
        "Wrap (Int -> Int)",
        "(Later Int, Int)",
        "(Int -> Int) -> Int",
        "Int -> Int -> Int",
        "Array (Int -> Int)",
    ],
    size: 3..22,
};

/// A `try` gives data, or a function that is written beside its throws, and a payload is evaluated
/// before it is thrown. Functions that throw are passed down at will.
pub const ORDINARY_NAMES: Grammar = Grammar {
    start: with_helpers!(
        "def main = try «(λ!v. throw n(v)): Int => ! ⊢ Int»; catch n(_) = 0; catch divByZero(_) = 1"
    ),
    productions: &[CORE, RECURSION, DOWNWARD, FIRST_ORDER],
    types: &[
        "Int",
        "Int",
        "Int",
        "[Int]",
        "Int -> Int",
        "Later Int",
        "Wrap (Int -> Int)",
        "Stream Int",
    ],
    size: 10..80,
};

const DOWNWARD: &[Production] = &[
    (10, "Int", "«Int» / «Int»"),
    (10, "Int", "positive «Int»"),
    (60, "Later a", "Later «a»"),
    (60, "Wrap a", "Wrap «a»"),
    (40, "Stream a", "iterate «a -> a» «a»"),
    (20, "Stream a", "streamMap «b -> a» «Stream b»"),
    (3, "a", "case «Later b» of Later $x -> «$x: b ⊢ a» end"),
    (3, "a", "case «Wrap b» of #w@(Wrap $x) -> «#w: Wrap b; $x: b ⊢ a» end"),
    (2, "a", "streamNth 1 «Stream a»"),
    (2, "a", "foldl «a -> b -> a» «a» «[b]»"),
    (20, "[a]", "map «b -> a» «[b]»"),
    (2, "a", "retry 2 «Int -> a»"),
    (2, "a", "let #i $x = $x in #i «b» >> #i «a»"),
    (2, "a", "case «Int» of $x if «$x: Int ⊢ Bool» -> «$x: Int ⊢ a» | _ -> «a» end"),
    (10, "a -> b", "const «b»"),
    (10, "a -> b", "compose «c -> b» «a -> c»"),
];

const UPWARD: &[Production] = &[
    (3, "<Use> Int", "let !#v = «<Try> b» in «#v: b ⊢ Int»"),
    (1, "<Use> Int", "«<Try> Int»"),
    (6, "<Try> a", "try «throw #e(0): Int; (λ#x. throw #e(#x)): Int -> Int ⊢ a»; catch #e($x) = «$x: Int ⊢ a»"),
    (2, "<Try> a", "try throw #e(«throw #e(0): Int ⊢ Int»); catch #e($x) = $x >> «$x: Int ⊢ a»"),
    (2, "<Try> a", "try (try throw #e(«throw #i(0): Int; (λ_. throw #i(0)): Int -> Int ⊢ Int -> Int»); catch #i(_) = «a»);
                    catch #e(#p) = #p 1 >> «a»"),
    (3, "<Try> a", "try «throw m: Int => ! ⊢ a»; catch m($x) = «$x: Int ⊢ a»"),
    (1, "<Try> a", "try «throw #e: b => ! ⊢ a»; catch #e($x) = $x >> «$x: b ⊢ a»"),
    (1, "<Try> a", "try «throw #e: a => ! ⊢ <Try> a»; catch #e($x) = $x"),
    (1, "<Try> a", "escaping (λ#k. «#k: a -> a ⊢ a»)"),
    (1, "<Try> a", "«a»"),
    (6, "a", "either (λ$x. «$x: Int ⊢ a») id (attempt (λ#k. «#k: Int -> a ⊢ a»))"),
    (
        3,
        "a",
        "let #t #f = try #f (λ#x. throw #e(#x)); catch #e($x) = «$x: Int ⊢ a» in #t (λ#k. «#k: Int -> Int ⊢ a»)",
    ),
    (3, "a", "let #v = «Int» in if #v < 1 then throw n(#v) else «#v: Int ⊢ a»"),
    (6, "Int -> a", "nest 1 «Int -> a»"),
    (3, "Int -> Int", "positive"),
    (40, "Array a", "Array.generate 2 «Int -> a»"),
    (40, "Array a", "let !#a = «Array a» in try Array.set 1 «a» #a; catch badIndex(_) = #a"),
    (2, "a", "Array.foldl «a -> b -> a» «a» «Array b»"),
];

const FIRST_ORDER: &[Production] = &[
    (30, "Int", "try «(λ!v. throw n(v)): Int => ! ⊢ Int»; catch n($x) = «$x: Int ⊢ Int»"),
    (
        20,
        "Int",
        "try «(λv. if v < 0 then throw #e(v) else throw #e(-v)): Int => ! ⊢ Int»; catch #e($x) = «$x: Int ⊢ Int»",
    ),
    (30, "[Int]", "try «(λ_. throw #e(())): Int => ! ⊢ [Int]»; catch #e(_) = «[Int]»"),
    (10, "Int", "try «Int»; catch divByZero($x) = «$x: Int ⊢ Int»"),
    (10, "Int", "escaping (λ#k. «#k: Int -> Int ⊢ Int»)"),
    (
        4,
        "a",
        "let #o = «a» in try (if «throw #e(0): Bool ⊢ Bool» then #o else throw #e(1)); catch #e(_) = «a»",
    ),
    (
        4,
        "a",
        "let #o = «a» in try (let !#v = «throw #e(0): Int ⊢ Int» in const #o #v); catch #e(_) = «a»",
    ),
    (
        10,
        "Int -> Int",
        "try (let !#v = «throw #e(0): Int ⊢ Int» in λ#x. #x + #v); catch #e(_) = id",
    ),
];
