//! What it is for the optimiser to keep a program's meaning, and for a run to follow the rules.

use crate::machine::{Analysed, Compiled, End, Run, Setup};
use crate::rules::{SMALL_SIZE, by, patient, reduce};
use crate::{Checked, Verdict};
use ltry_calculi::{Evaluator, Options};
use ltry_frontend::constructor::Field;
use ltry_frontend::term::{Literal, Pattern, PatternId, Terms};
use ltry_frontend::unit::{Calculus, Strategy, Unit};
use ltry_ir::Optimisation;
use proptest::test_runner::TestCaseError;
use proptest::{prop_assert, prop_assert_eq};
use std::collections::HashSet;

/// One source, compiled both ways.
pub struct Versions {
    pub plain: Compiled,
    pub optimised: Compiled,
}

impl Versions {
    pub fn of(source: &Analysed) -> Self {
        Versions {
            plain: source.compile(Optimisation::Off),
            optimised: source.compile(Optimisation::On),
        }
    }

    /// Holds the optimised run to the unoptimised one, and gives the latter.
    pub fn agree(&self) -> Result<Run, TestCaseError> {
        let plain = self.plain.everywhere()?;
        if plain.end != End::Limit {
            keeps_the_meaning(&plain, &self.optimised.everywhere()?)?;
        }
        Ok(plain)
    }
}

fn keeps_the_meaning(plain: &Run, optimised: &Run) -> Result<(), TestCaseError> {
    let in_order =
        plain.output.starts_with(&optimised.output) || optimised.output.starts_with(&plain.output);
    let is_allowed = match plain.end {
        End::Result(_) => optimised == plain,
        // A stuck `try` may finish, and the run then goes on.
        End::Stuck | End::Limit => in_order,
        // A run that fails may fail in another of the ways that it could have.
        End::Failed => in_order && !matches!(optimised.end, End::Result(_)),
    };
    prop_assert!(is_allowed, "unoptimised: {:?}\noptimised: {:?}", plain, optimised);
    Ok(())
}

/// The optimiser keeps the meaning of a program, which is the one that the rules give it.
pub fn has_one_meaning(source: &str, setup: Setup) -> Checked {
    let source = Analysed::new(source, setup);
    let run = Versions::of(&source).agree()?;
    if run.end == End::Limit {
        return Ok(Verdict::Vacuous);
    }
    follows_the_rules(&source.unit, run)?;
    Ok(Verdict::Holds)
}

/// The verdict is vacuous if the rules reach a limit, or are stuck where sharing may finish.
pub fn follows_the_rules(unit: &Unit, run: Run) -> Checked {
    let options = Options {
        arguments: vec![
            ltry_calculi::Argument::One(Literal::Int(SMALL_SIZE));
            unit.required_parameters
        ],
        ..if unit.calculus == Calculus::Try { by(Evaluator::Rules) } else { patient() }
    };
    let expected = reduce(unit, &options).map(Run::of_program);
    let Some(expected) = expected.filter(|run| run.end != End::Stuck) else {
        return Ok(Verdict::Vacuous);
    };
    if unit.strategy == Strategy::Name && !tests_a_lazy_field(&unit.terms) {
        prop_assert_eq!(run, expected, "the machine, and the rules");
    } else {
        prop_assert_eq!(unrepeated(run), unrepeated(expected), "the machine, and the rules");
    }
    Ok(Verdict::Holds)
}

/// The rules share nothing, so they print again what the machine prints once. The order in which
/// lines first appear is the same.
fn unrepeated(run: Run) -> Run {
    let mut seen = HashSet::new();
    let output = run.output.split_inclusive('\n').filter(|&line| seen.insert(line)).collect();
    Run { end: run.end, output }
}

/// The rules evaluate such a field in place, so a later arm does not evaluate it again.
fn tests_a_lazy_field(terms: &Terms) -> bool {
    let is_test =
        |&part: &PatternId| !matches!(terms.patterns[part], Pattern::Wildcard | Pattern::Var(_));
    terms.patterns.values().iter().any(|pattern| {
        let Pattern::Construct(con, parts) = pattern else { return false };
        let mut fields = terms.constructors[*con].fields.iter().zip(parts);
        fields.any(|(&field, part)| field == Field::Lazy && is_test(part))
    })
}
