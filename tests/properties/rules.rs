//! Sources, and what the rules make of them.

use ltry_calculi::{Ending, Evaluator, Limits, Options, Outcome, Step, evaluate, trace};
use ltry_frontend::print::Style;
use ltry_frontend::source::Sources;
use ltry_frontend::unit::{Calculus, Strategy, Unit};
use ltry_frontend::{Colour, analyse_text};
use std::ops::ControlFlow;

/// Enough for nearly every generated source that ends at all.
pub const LIMITS: Limits = Limits { steps: 3_000, size: 5_000 };

/// What a `main` that takes a size is given where the question is its meaning.
pub const SMALL_SIZE: i64 = 3;

pub const BY_NEED: ltry_frontend::Options = options(Calculus::Try, Some(Strategy::Need));
pub const BY_NAME: ltry_frontend::Options = options(Calculus::Try, Some(Strategy::Name));
pub const BY_VALUE: ltry_frontend::Options = options(Calculus::Try, Some(Strategy::Value));

pub const fn options(calculus: Calculus, strategy: Option<Strategy>) -> ltry_frontend::Options {
    ltry_frontend::Options {
        calculus,
        strategy,
        conventions: ltry_frontend::unit::Conventions::NONE,
        proves_safety: false,
    }
}

pub fn analyse(source: &str, options: ltry_frontend::Options) -> (Sources, Unit) {
    let (sources, analysis) = analyse_text(source, &options);
    let unit = analysis.unit.unwrap_or_else(|| {
        let errors = analysis.diagnostics.iter().map(|error| error.render(&sources, Colour::Plain));
        panic!("the source is refused:\n{}", errors.collect::<Vec<_>>().join("\n"))
    });
    (sources, unit)
}

pub fn parse(source: &str, options: ltry_frontend::Options) -> Unit {
    analyse(source, options).1
}

/// Nothing if a limit is reached.
pub fn reduce(unit: &Unit, options: &Options) -> Option<Outcome> {
    let outcome = evaluate(unit, options);
    (!matches!(outcome.ending, Ending::StepLimit(_) | Ending::SizeLimit(_))).then_some(outcome)
}

pub fn by(evaluator: Evaluator) -> Options {
    Options { evaluator, limits: LIMITS, ..Options::default() }
}

/// CDC's machine spends most of its steps moving frames.
pub fn patient() -> Options {
    Options { limits: Limits { steps: 10 * LIMITS.steps, ..LIMITS }, ..Options::default() }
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
