//! Sources, and what the rules make of them.

use ltry_calculi::{Ending, Evaluator, Limits, Options, Outcome, Step, evaluate, trace};
use ltry_frontend::print::Style;
use ltry_frontend::unit::{Calculus, Strategy, Unit};
use ltry_frontend::{Colour, analyse_text};
use std::ops::ControlFlow;

/// Enough for nearly every generated source that ends at all.
pub const LIMITS: Limits = Limits { steps: 3_000, size: 5_000 };

pub const BY_NAME: ltry_frontend::Options = options(Calculus::Try, Some(Strategy::Name));
pub const BY_VALUE: ltry_frontend::Options = options(Calculus::Try, Some(Strategy::Value));

pub const fn options(calculus: Calculus, strategy: Option<Strategy>) -> ltry_frontend::Options {
    ltry_frontend::Options { calculus, strategy }
}

pub fn parse(source: &str, options: ltry_frontend::Options) -> Unit {
    let (sources, analysis) = analyse_text(source, &options);
    analysis.unit.unwrap_or_else(|| {
        let errors = analysis.diagnostics.iter().map(|error| error.render(&sources, Colour::Plain));
        panic!("the source is refused:\n{}", errors.collect::<Vec<_>>().join("\n"))
    })
}

/// Nothing if a limit is reached.
pub fn reduce(unit: &Unit, options: &Options) -> Option<Outcome> {
    let outcome = evaluate(unit, options);
    (!matches!(outcome.ending, Ending::StepLimit(_) | Ending::SizeLimit(_))).then_some(outcome)
}

pub fn by(evaluator: Evaluator) -> Options {
    Options { evaluator, limits: LIMITS, ..Options::default() }
}

pub fn first_steps(unit: &Unit) -> Vec<Step> {
    steps(unit, &Options { limits: Limits { steps: 12, size: 500 }, ..Options::default() })
}

pub fn steps(unit: &Unit, options: &Options) -> Vec<Step> {
    let mut steps = Vec::new();
    trace(unit, options, Style::Source, |step| {
        steps.push(step);
        ControlFlow::Continue(())
    });
    steps
}
