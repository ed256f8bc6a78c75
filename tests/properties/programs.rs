//! Neither the optimiser nor the choice of engine changes what a well-typed program does.

use crate::generate::grammars::PROGRAMS;
use crate::machine::{End, Run, Setup, everywhere};
use crate::rules::{by, options, parse, reduce};
use crate::{Checked, Verdict, for_all};
use ltry_calculi::Evaluator;
use ltry_frontend::constructor::Field;
use ltry_frontend::term::{Pattern, PatternId, Terms};
use ltry_frontend::unit::{Calculus, Strategy};
use proptest::test_runner::TestCaseError;
use proptest::{prop_assert, prop_assert_eq};

/// Holds the optimised run to the unoptimised one, and gives the latter.
pub fn optimiser_keeps_the_meaning(source: &str, setup: Setup) -> Result<Run, TestCaseError> {
    let plain = everywhere(source, setup)?;
    if plain.end == End::Limit {
        return Ok(plain);
    }
    let optimised = everywhere(source, setup.optimised())?;
    let in_order =
        plain.output.starts_with(&optimised.output) || optimised.output.starts_with(&plain.output);
    let is_allowed = match plain.end {
        End::Result(_) => optimised == plain,
        // A stuck `try` may finish, and the run then goes on.
        End::Stuck => in_order,
        // A run that fails may fail in another of the ways that it could have.
        _ => in_order && !matches!(optimised.end, End::Result(_)),
    };
    prop_assert!(is_allowed, "unoptimised: {:?}\noptimised: {:?}", plain, optimised);
    Ok(plain)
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

fn check(source: &str, strategy: Strategy) -> Checked {
    let options = options(Calculus::Try, Some(strategy));
    let run = optimiser_keeps_the_meaning(source, Setup::new(options))?;
    if run.end == End::Limit {
        return Ok(Verdict::Vacuous);
    }
    let unit = parse(source, options);
    let Some(expected) = reduce(&unit, &by(Evaluator::Rules)).map(Run::of_program) else {
        return Ok(Verdict::Holds);
    };
    // The rules share nothing, so they may print again, and stay stuck where sharing finishes.
    match (strategy, &expected.end) {
        (_, End::Stuck) => {}
        (Strategy::Name, _) if !tests_a_lazy_field(&unit.terms) => prop_assert_eq!(run, expected),
        _ => prop_assert_eq!(run.end, expected.end),
    }
    Ok(Verdict::Holds)
}

#[test]
fn by_need() {
    for_all(&PROGRAMS, 24, |source| check(source, Strategy::Need));
}

#[test]
fn by_name() {
    for_all(&PROGRAMS, 6, |source| check(source, Strategy::Name));
}

#[test]
fn by_value() {
    for_all(&PROGRAMS, 10, |source| check(source, Strategy::Value));
}
