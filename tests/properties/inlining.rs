//! Machine code with inlined calls does just what the interpreter does, wherever its fuel runs out.
#![cfg(feature = "jit")]

use crate::generate::Grammar;
use crate::generate::grammars::*;
use crate::machine::{Analysed, Setup};
use crate::rules::{BY_NAME, BY_NEED, options};
use crate::{Verdict, for_all};
use ltry_frontend::unit::Calculus;
use ltry_ir::Optimisation;
use ltry_jit::{Jit, Policy};
use ltry_vm::{Collection, Options};
use proptest::prop_assert_eq;

const FUEL: u64 = 50_000;
const SIZE: i64 = 40;

/// What a source has to lead to, if it is to count.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    /// The optimiser would leave few calls in so small a source, so most go without it.
    InlinedCalls,
    /// Only the optimiser makes these.
    ReturnedFields,
}

fn check(grammar: &Grammar, options: ltry_frontend::Options, cases: u32) {
    check_for(Subject::InlinedCalls, grammar, options, cases)
}

fn check_for(subject: Subject, grammar: &Grammar, options: ltry_frontend::Options, cases: u32) {
    if !ltry_jit::SUPPORTED {
        return;
    }
    for_all(grammar, cases, |source| {
        let choice = source.len();
        let is_optimised = subject == Subject::ReturnedFields || choice % 4 == 0;
        let optimisation = if is_optimised { Optimisation::On } else { Optimisation::Off };
        let program = Analysed::new(source, Setup::new(options)).compile(optimisation);
        let collection = [Collection::Normal, Collection::Frequent][choice / 4 % 2];
        let policy = Policy::AfterVisits([1, 3, 10][choice / 8 % 3]);
        let (mut fuel, mut is_reached) = (FUEL, false);
        for _ in 0..2 {
            let options = Options { fuel: Some(fuel), collection, ..Options::default() };
            let (expected, mut jit) = (program.observe(SIZE, &options, None), Jit::new(policy));
            let found = program.observe(SIZE, &options, Some(&mut jit));
            prop_assert_eq!(&found, &expected, "{:?}, {:?}, fuel {}", policy, collection, fuel);
            is_reached |= match subject {
                Subject::InlinedCalls => jit.stats().inlined_calls > 0,
                Subject::ReturnedFields => jit.stats().functions > 0 && program.returns_fields(),
            };
            fuel = expected.2 * 3 / 4;
        }
        Ok(if is_reached { Verdict::Holds } else { Verdict::Vacuous })
    });
}

#[test]
fn in_loops() {
    for grammar in [LOOPS, PIPELINES, CLOSURE_CHAINS] {
        for (options, cases) in [(BY_NEED, 8), (BY_NAME, 5)] {
            check(&grammar, options, cases);
        }
    }
}

#[test]
fn with_results_in_fields() {
    check_for(Subject::ReturnedFields, &PAIRS, BY_NEED, 30);
}

#[test]
fn among_handlers_and_primitives() {
    for grammar in [PROGRAMS, LIBRARY, ARRAYS] {
        check(&grammar, BY_NEED, 15);
    }
}

#[test]
fn under_continuations() {
    check(&CDC_CELLS, options(Calculus::Cdc, None), 15);
    check(&ISWIM_CELLS, options(Calculus::Iswim, None), 15);
}
