//! Evidence that the rules, the optimiser, the interpreter and the JIT agree, on random sources.
//!
//! Runs are seeded, so they repeat. `LTRY_CASES` sets how many sources each property draws from each
//! of its grammars, `LTRY_SCALE` multiplies the usual numbers instead, and `LTRY_SEED` draws other
//! sources.

mod control;
mod costs;
mod early_calls;
mod format;
mod generate;
mod inlining;
mod lasting;
mod liveness;
mod loops;
mod machine;
mod matching;
mod meaning;
mod notation;
mod passes;
mod printing;
mod programs;
mod rules;
mod safety;
mod terms;
mod types;

use generate::Grammar;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};
use std::cell::Cell;

enum Verdict {
    Holds,
    /// The source is outside what the property is about, or it ran into a limit.
    Vacuous,
}

type Checked = Result<Verdict, TestCaseError>;

/// A property that is vacuous for nearly every source tests nothing.
const MOST_DRAWS_PER_CHECK: u32 = 5;

fn setting<T: std::str::FromStr>(variable: &str) -> Option<T> {
    let value = std::env::var(variable).ok()?;
    Some(value.parse().unwrap_or_else(|_| panic!("{variable} must be a number, not `{value}`")))
}

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(setting("LTRY_SEED").unwrap_or(0)),
        max_shrink_iters: 20_000,
        failure_persistence: None,
        ..Config::default()
    })
}

fn for_all(grammar: &Grammar, usual_cases: u32, property: impl Fn(&str) -> Checked) {
    let cases = setting("LTRY_CASES").unwrap_or(usual_cases * setting("LTRY_SCALE").unwrap_or(1));
    let (passed, checked, is_shrinking) = (Cell::new(0), Cell::new(0), Cell::new(false));
    let outcome = runner(cases).run(grammar, |source| {
        // It stays set if the property fails or panics.
        let was_shrinking = is_shrinking.replace(true);
        let verdict = property(&source)?;
        if !was_shrinking {
            is_shrinking.set(false);
            passed.set(passed.get() + 1);
            checked.set(checked.get() + u32::from(matches!(verdict, Verdict::Holds)));
        }
        Ok(())
    });
    match outcome {
        Ok(()) => {}
        Err(TestError::Fail(reason, source)) => {
            panic!("{reason}\nfor source {} of {cases}, shrunk to\n{source}", passed.get() + 1)
        }
        Err(TestError::Abort(reason)) => panic!("{reason}"),
    }
    let tally = format!("checked {} of {cases}", checked.get());
    assert!(checked.get() >= cases / MOST_DRAWS_PER_CHECK, "only {tally}");
    println!("{}: {tally}", std::thread::current().name().unwrap_or_default());
}
