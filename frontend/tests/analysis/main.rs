//! The front end, from text to a unit or to diagnostics.

mod control;
mod diagnostics;
mod encoding;
mod imports;
mod limits;
mod rendering;
mod session;
mod syntax;
mod types;

use ltry_frontend::source::Sources;
use ltry_frontend::unit::{Calculus, Unit};
use ltry_frontend::{Analysis, Colour, NoFiles, Options, analyse_text, inspect};

fn options(calculus: Calculus) -> Options {
    Options { calculus, ..Default::default() }
}

/// What `ltry check` would say: the diagnostics, and then the types.
fn report(sources: &Sources, analysis: &Analysis) -> String {
    let diagnostics = analysis.diagnostics.iter().chain(&analysis.lints);
    let mut lines: Vec<_> = diagnostics.map(|it| it.render(sources, Colour::Plain)).collect();
    if let Some(typing) = &analysis.typing {
        let typed = lines.len();
        lines.extend(typing.definitions().map(|(name, ty)| format!("{name} : {ty}")));
        lines.extend(typing.root().filter(|_| lines.len() == typed));
    }
    lines.join("\n")
}

fn inspected(calculus: Calculus, source: &str) -> (Sources, Analysis) {
    let mut sources = Sources::default();
    let file = sources.add("test", source).unwrap();
    let analysis = inspect(&mut sources, file, &options(calculus), &mut NoFiles);
    (sources, analysis)
}

/// Each source, followed by its report.
fn check(calculus: Calculus, cases: &[&str]) -> String {
    let case = |source: &&str| {
        let (sources, analysis) = inspected(calculus, source);
        format!("{source}\n----\n{}\n", report(&sources, &analysis))
    };
    cases.iter().map(case).collect::<Vec<_>>().join("\n========\n")
}

/// The unit of a source that must have no error.
fn accepted(calculus: Calculus, source: &str) -> Unit {
    let (sources, mut analysis) = analyse_text(source, &options(calculus));
    let unit = analysis.unit.take().unwrap_or_else(|| panic!("{}", report(&sources, &analysis)));
    unit.terms.validate().unwrap();
    unit
}

/// The title of the first error of a source that must have one.
fn refused(calculus: Calculus, source: &str) -> String {
    let (sources, analysis) = analyse_text(source, &options(calculus));
    assert!(analysis.has_errors() && analysis.unit.is_none());
    assert!(report(&sources, &analysis).len() < 100_000, "the report is not clipped");
    analysis.diagnostics[0].title.clone()
}
