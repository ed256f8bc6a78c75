//! Principal typings of λ^try and λμ terms, and their derivations.

use ltry_frontend::principal::{PrincipalTyping, principal_typing};
use ltry_frontend::print::Style;
use ltry_frontend::source::Sources;
use ltry_frontend::unit::Calculus;
use ltry_frontend::{Colour, NoFiles, Options, inspect};

fn check(calculus: Calculus, source: &str, show: impl Fn(&PrincipalTyping) -> String) -> String {
    let mut sources = Sources::default();
    let file = sources.add("term", source).expect("a small source");
    let analysis =
        inspect(&mut sources, file, &Options { calculus, ..Default::default() }, &mut NoFiles);
    match principal_typing(&analysis.unit.expect("it parses")) {
        Ok(typing) => show(&typing),
        Err(error) => error.render(&sources, Colour::Plain),
    }
}

fn judgement(calculus: Calculus, source: &str) -> String {
    check(calculus, source, |typing| typing.judgement(Style::Source))
}

fn derivation(calculus: Calculus, source: &str, style: Style) -> String {
    check(calculus, source, |typing| typing.derivation(style).unwrap_or_else(|error| error.title))
}

#[test]
fn terms_have_their_principal_typings() {
    for (calculus, expected) in [
        (Calculus::Try, "z : a ⊢ λf. f (throw n(z)) : (b -> c) -> c | n : a -> d"),
        (Calculus::Try, "⊢ λx y z. x z (y z) : (a -> b -> c) -> (a -> b) -> a -> c"),
        (Calculus::Try, "z : a, y : b ⊢ try (throw n(z)) y; catch n(x) = x : a"),
        (Calculus::Try, "a : a ⊢ try throw n(a); catch n(x) = throw n([x]) : b | n : [a] -> c"),
        (Calculus::Try, "⊢ let i = λx. x in (i 1, i True) : (Int, Bool)"),
        (Calculus::Try, "f : a -> b ⊢ let g = λx. f x in g : a -> b"),
        (
            Calculus::Try,
            "⊢ fix g. λx. case x of [] -> 0 | y :: r -> y / g r end : [Int] -> Int | divByZero : Int -> a",
        ),
        (Calculus::Try, "⊢ let rec f = λx. f x in (f 1 ^ \"\", f 'c' && True) : (String, Bool)"),
        (Calculus::LambdaMu, "⊢ λy. μa.[a] y (λx. μb.[a] x) : ((a -> b) -> a) -> a"),
        (Calculus::LambdaMu, "x : a ⊢ μa.[b] x : b | b : a"),
    ] {
        let term = expected.split_once("⊢ ").and_then(|(_, rest)| rest.split_once(" : "));
        assert_eq!(judgement(calculus, term.expect("a judgement").0), expected);
    }
}

#[test]
fn a_definition_is_polymorphic_in_its_payloads() {
    let source = "pragma untyped def raise v = throw e(v)
                  def main = (raise a + 1, try raise True; catch e(x) = x)";
    assert_eq!(judgement(Calculus::Try, source), "a : a ⊢ main : (Int, Bool) | e : a -> b");
}

#[test]
fn a_term_without_a_type_is_told_where() {
    let sources = [
        "λx. x x",
        "try throw n(1); catch n(x) = if x then 1 else 2",
        "try 1; catch n(x) = True",
        "f (throw n(1)) (throw n(\"one\"))",
        "λi. (i 1, i True)",
        "pragma untyped data D = C def main = C",
    ];
    insta::assert_snapshot!(sources.map(|source| judgement(Calculus::Try, source)).join("\n"));
}

#[test]
fn derivations_show_each_rule() {
    insta::assert_snapshot!(
        [
            derivation(Calculus::Try, "try (throw n(z)) y; catch n(x) = x", Style::Source),
            derivation(Calculus::Try, "let i = λx. x in i i", Style::Source),
            derivation(Calculus::LambdaMu, "λy. μa.[a] y (λx. μb.[a] x)", Style::Source),
            derivation(Calculus::Try, "λf. f (throw n(z))", Style::Latex),
        ]
        .join("\n")
    );
}

#[test]
fn huge_types_and_derivations_are_refused() {
    let doubling = format!("let d = λx. (x, x) in {}", "let d = λx. d (d x) in ".repeat(6));
    assert!(judgement(Calculus::Try, &format!("{doubling} d")).contains("limit"));
    let long = vec!["1"; 20_000].join(" + ");
    assert!(judgement(Calculus::Try, &long).ends_with(" : Int"));
    assert!(derivation(Calculus::Try, &long, Style::Source).contains("limit"));
}
