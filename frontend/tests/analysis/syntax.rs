use crate::accepted;
use ltry_frontend::term::{Literal, Term};
use ltry_frontend::unit::Calculus::Try;
use ltry_frontend::unit::{Mode, Strategy};
use ltry_frontend::{Options, analyse_text, print};

fn printed(source: &str) -> String {
    let unit = accepted(Try, source);
    print::term(&unit.terms, unit.root)
}

#[track_caller]
fn same(pairs: &[(&str, &str)]) {
    for (short, explicit) in pairs {
        assert_eq!(printed(short), printed(explicit), "{short}");
    }
}

#[test]
fn operators_group_by_level() {
    same(&[
        (
            "a >> b || c && d == e :: f + g * -h i",
            "a >> (b || (c && (d == (e :: (f + (g * (-(h i))))))))",
        ),
        ("a - b - c / 2 % 3", "(a - b) - ((c / 2) % 3)"),
        ("a :: b ++ c ^ d", "a :: (b ++ (c ^ d))"),
        ("a >> b >> c", "a >> (b >> c)"),
        ("-a * b", "(-a) * b"),
        ("f -1", "f - 1"),
    ]);
    assert_ne!(printed("a - b - c"), printed("a - (b - c)"));
}

#[test]
fn open_forms_reach_right() {
    same(&[
        ("f λx. x y", "f (λx. (x y))"),
        ("a + if b then c else d + e", "a + (if b then c else (d + e))"),
        (
            "try a catch n x = try b catch m y = c catch k z = d",
            "try a catch n x = (try b catch m y = c catch k z = d)",
        ),
        (
            "let x = try a; catch n(v) = v; y = b in x",
            "let x = (try a; catch n(v) = v) in let y = b in x",
        ),
        ("throw n(a) b", "(throw n(a)) b"),
        ("f case a of _ -> b end c", "f (case a of _ -> b end) c"),
    ]);
}

#[test]
fn abbreviations() {
    same(&[
        ("\\f x -> f", "λf. λx. f"),
        ("let f x = x in f", "let f = λx. x in f"),
        ("let (a, b) = p in a", "case p of (a, b) -> a end"),
        ("λ!x y. x", "λx y. let !x = x in x"),
        ("[a, b]", "a :: b :: []"),
        ("try a catch n h", "try a; catch n(x) = h x"),
        ("try a catch n (f y)", "try a; catch n(x) = f y x"),
        ("try a catch n (b, c) = b", "try a; catch n(arg) = case arg of (b, c) -> b end"),
        ("#!/usr/bin/env ltry\n1_000 {- a {- b -} -} -- c", "1000"),
    ]);
}

#[test]
fn text_pasted_from_a_paper() {
    same(&[
        ("𝜆x₁\u{a0}y'→\tx₁ − 1", "λx₁ y'. x₁ - 1"),
        ("λe\u{301}. é", "λé. é"),
        ("λx.xλy.y", "λx. x (λy. y)"),
    ]);
}

#[test]
fn literals() {
    let literal = |source| {
        let unit = accepted(Try, source);
        let Term::Literal(literal) = &unit.terms[unit.root] else { panic!("{source}") };
        literal.clone()
    };
    assert_eq!(literal("-4611686018427387904"), Literal::Int(-(1 << 62)));
    assert_eq!(literal("-(-(5))"), Literal::Int(5));
    assert_eq!(literal(r"'\''"), Literal::Char('\''));
    assert_eq!(literal(r#""\n\t\r\0\\\"\u{3bb}--""#), Literal::String("\n\t\r\0\\\"λ--".into()));
    assert_eq!(printed("-(-4611686018427387904)"), printed("0 - (-4611686018427387904)"));
}

#[test]
fn only_a_divisor_that_may_be_zero_mentions_a_name() {
    for (source, mentions) in
        [("a / 2", false), ("a % (-2)", false), ("a / 0", true), ("a / (1 + 1)", true)]
    {
        let unit = accepted(Try, source);
        assert_eq!(!unit.terms[unit.root].mentioned_names().is_empty(), mentions, "{source}");
    }
}

#[test]
fn a_term_has_no_prelude_and_may_be_open() {
    let unit = accepted(Try, "print Just map");
    assert!(
        unit.terms.nodes.values().iter().all(|term| matches!(term, Term::Var(_) | Term::Apply(..)))
    );
}

#[test]
fn mode_and_strategy() {
    let settings = |source, strategy| {
        let unit =
            analyse_text(source, &Options { strategy, ..Options::default() }).1.unit.unwrap();
        (unit.mode, unit.strategy)
    };
    assert_eq!(settings("x", None), (Mode::TERM, Strategy::Name));
    assert_eq!(settings("pragma untyped def main = x x", None), (Mode::TERM, Strategy::Name));
    assert_eq!(settings("def main = 1", None), (Mode::PROGRAM, Strategy::Need));
    let by_value = "pragma strategy value def main = 1";
    assert_eq!(settings(by_value, None), (Mode::PROGRAM, Strategy::Value));
    assert_eq!(settings(by_value, Some(Strategy::Name)), (Mode::PROGRAM, Strategy::Name));
}

#[test]
fn spans_cover_whole_expressions() {
    let (sources, analysis) = analyse_text("(λx y. (x)) ((a) + (throw n(b)))", &Options::default());
    let unit = analysis.unit.unwrap();
    let quoted = unit.terms.subterms(unit.root).map(|id| {
        let (file, range) = sources.find(unit.terms.spans[id]).unwrap();
        &sources.text(file)[range]
    });
    let expected = ["λx y. (x)", "y. (x)", "x", "(a) + (throw n(b))", "a", "throw n(b)", "b"];
    assert_eq!(quoted.skip(1).collect::<Vec<_>>(), expected);
}
