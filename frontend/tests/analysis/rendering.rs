use crate::{inspected, report};
use insta::assert_snapshot;
use ltry_frontend::Colour;
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::source::{Sources, Span};
use ltry_frontend::unit::Calculus::Try;

#[test]
fn huge_lines_and_distant_labels_are_clipped() {
    let ones = "1, ".repeat(5_000);
    let wide = format!("def f = [{ones}'c', {ones}1]");
    let tall =
        format!("def f x =\n  if x then 1 else{}  λy.{}  y", "\n".repeat(500), "\n".repeat(20));
    let reports = [wide, tall].map(|source| inspected(Try, &source));
    assert_snapshot!(reports.map(|(sources, analysis)| report(&sources, &analysis)).join("\n\n"));
}

#[test]
fn columns_count_characters() {
    let (sources, analysis) = inspected(Try, "def f = 1\ndef 幅λ");
    assert_eq!(sources.locate(analysis.diagnostics[0].span()).unwrap().to_string(), "test:2:6");
}

#[test]
fn colour_is_optional() {
    let error = Diagnostic::error("oops");
    assert_eq!(error.render(&Sources::default(), Colour::Plain), "error: oops");
    assert!(error.render(&Sources::default(), Colour::Ansi).contains('\u{1b}'));
}

#[test]
fn any_span_renders() {
    let mut sources = Sources::default();
    for text in ["λ\r\n\n\t幅e\u{301}\n", "", "\u{1b}\0\r𝜆"] {
        sources.add("odd\nname", text).unwrap();
    }
    let offsets = || (0..26).chain([u32::MAX]);
    for (start, end) in offsets().flat_map(|start| offsets().map(move |end| (start, end))) {
        let (span, other) = (Span { start, end }, Span { start: end / 2, end: start });
        let error = Diagnostic::error("oops").label(span, "here").label(other, "and\nhere");
        assert!(error.render(&sources, Colour::Plain).starts_with("error: oops"));
    }
}
