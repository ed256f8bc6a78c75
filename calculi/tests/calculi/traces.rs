//! Traces as they are written.

use crate::parse;
use ltry_calculi::{Evaluator, Format, Limits, Options, write_trace};
use ltry_frontend::unit::Calculus;
use serde_json::json;

/// The worked examples of HM+ in Fărcaș's thesis, section 5.5.
const WORKED_EXAMPLES: [&str; 5] = [
    "(λx. x) (λy. y)",
    "(throw n(x)) y",
    "try (throw n(z)) y; catch n(x) = x",
    "try λy. y; catch n(x) = x",
    "x y z",
];

fn written(calculus: Calculus, source: &str, options: &Options, format: Format) -> String {
    let mut out = Vec::new();
    write_trace(&parse(calculus, source), options, format, &mut out).expect("a vector has room");
    String::from_utf8(out).expect("a trace is text")
}

fn traces(calculus: Calculus, evaluator: Evaluator, sources: &[&str]) -> String {
    let options = Options { evaluator, ..Options::default() };
    let traces = sources.iter().map(|source| written(calculus, source, &options, Format::Text));
    traces.collect::<Vec<_>>().join("\n")
}

#[test]
fn worked_examples() {
    for (name, evaluator) in
        [("rules", Evaluator::Rules), ("hm_plus", Evaluator::HmPlus), ("either", Evaluator::Either)]
    {
        insta::assert_snapshot!(name, traces(Calculus::Try, evaluator, &WORKED_EXAMPLES));
    }
}

#[test]
fn stuck_tries_and_lookups_in_hm_plus() {
    insta::assert_snapshot!(traces(
        Calculus::Try,
        Evaluator::HmPlus,
        &[
            "(try λy. throw n(z); catch n(x) = x) a",
            "try throw m(a); catch k(x) = x; catch m(x) = b; catch n(x) = x",
            "try throw m(a); catch n(x) = x",
        ]
    ));
}

#[test]
fn data_output_and_failure() {
    insta::assert_snapshot!(traces(
        Calculus::Try,
        Evaluator::Rules,
        &[
            "let d = 1 - 1 in try [1, 6 / d]; catch divByZero(x) = [x]",
            r#"def main = print "hello" >> 1"#,
            "1 + (λx. x) True",
        ]
    ));
}

#[test]
fn control_calculi() {
    let sources = [
        (Calculus::LambdaMu, "(μa.[a] (λx. μ_.[a] x) (λy. y + 1)) 41"),
        (
            Calculus::Cdc,
            "let p = newPrompt in pushPrompt p (1 + withSubCont p (λk. pushSubCont k 5))",
        ),
        (Calculus::Iswim, "catch 1 + 6 / 0 with λx k. k 1000"),
        (Calculus::Modal, "choose (nu X : Int. (1 + raise X 2) handle { X x -> x })"),
        (
            Calculus::Modal,
            "choose (nu X : Int. mark X (1 + recall X k. let box u = k (box 2) in mark X u))",
        ),
    ];
    let traces = sources.map(|(calculus, source)| traces(calculus, Evaluator::Rules, &[source]));
    insta::assert_snapshot!(traces.join("\n"));
}

#[test]
fn latex_and_colour_mark_the_redex() {
    let trace = |format| written(Calculus::Try, WORKED_EXAMPLES[2], &Options::default(), format);
    insta::assert_snapshot!(trace(Format::Latex));
    assert!(trace(Format::Colour).contains("try \x1b[4;36m(throw n(z)) y\x1b[0m; catch"));
}

#[test]
fn json_counts_characters_and_names_the_limit() {
    let options = Options { limits: Limits { steps: 1, size: 100 }, ..Options::default() };
    let text = written(
        Calculus::Try,
        "pragma strategy need (λx. x x) (λx. x x) é",
        &options,
        Format::Json,
    );
    let trace: serde_json::Value = serde_json::from_str(&text).expect("it is JSON");
    let term = "(λx. x x) (λx. x x) é";
    let step =
        |rule| json!({"rule": rule, "term": term, "redex": [0, 19], "printed": null, "depth": 0});
    assert_eq!(trace["steps"], json!([step(None), step(Some("β"))]));
    assert_eq!(trace["ending"], "step-limit");
    assert!(trace["notes"][0].as_str().is_some_and(|note| note.contains("traced by name")));
}

#[test]
fn a_full_sink_ends_the_trace() {
    let unit = parse(Calculus::Try, "(λx. x x) (λx. x x)");
    let options = Options { limits: Limits { steps: u64::MAX, size: 100 }, ..Options::default() };
    assert!(write_trace(&unit, &options, Format::Text, &mut &mut [0; 500][..]).is_err());
}
