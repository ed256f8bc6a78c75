//! No program that is proved safe sticks or leaves a throw uncaught, and ordinary ones are proved safe.

use crate::generate::Grammar;
use crate::generate::grammars::{ENCLOSED_TERMS, ESCAPING_NAMES, ORDINARY_NAMES, PROGRAMS};
use crate::machine::{Analysed, Setup};
use crate::rules::{BY_NAME, BY_NEED, BY_VALUE, by, parse, reduce};
use crate::{Verdict, for_all};
use ltry_calculi::{Ending, Evaluator};
use ltry_frontend::{Options, analyse_text};
use ltry_ir::Optimisation;
use ltry_vm::Cause;
use proptest::{prop_assert, prop_assert_eq};
use std::cell::Cell;

fn is_proved(source: &str, options: Options) -> bool {
    analyse_text(source, &Options { proves_safety: true, ..options }).1.objections.is_empty()
}

/// The shares of the sources that fail in one of the three ways, and that are proved safe.
fn hold_against_the_machine(grammar: &Grammar, options: Options, cases: u32) -> (f64, f64) {
    let [drawn, failed, proved] = [(); 3].map(|()| Cell::new(0.0));
    for_all(grammar, cases, |source| {
        let mut analysed = Analysed::new(source, Setup::new(options));
        let relying = analysed.compile(Optimisation::Off).failure();
        analysed.unit.facts.unstuck_tries.clear();
        let failure = analysed.compile(Optimisation::Off).failure();
        prop_assert_eq!(relying, failure, "an escape check was dropped that was needed");
        let (fails, is_proved) =
            (matches!(failure, Some(Cause::Stuck | Cause::Uncaught)), is_proved(source, options));
        prop_assert!(!(fails && is_proved), "it is proved safe, but fails: {:?}", failure);
        for (count, counts) in [(&drawn, true), (&failed, fails), (&proved, is_proved)] {
            count.set(count.get() + f64::from(counts));
        }
        Ok(Verdict::Holds)
    });
    let shares = (failed.get() / drawn.get(), proved.get() / drawn.get());
    println!("{:?}: {:.3} fail, {:.3} are proved safe", options.strategy, shares.0, shares.1);
    shares
}

fn is_sound(options: Options) {
    let (failed, proved) = hold_against_the_machine(&ESCAPING_NAMES, options, 800);
    assert!(failed > 0.1 && proved > 0.2, "{failed} fail, and {proved} are proved safe");
}

#[test]
fn sound_by_need() {
    is_sound(BY_NEED);
}

#[test]
fn sound_by_name() {
    is_sound(BY_NAME);
}

#[test]
fn sound_by_value() {
    is_sound(BY_VALUE);
}

#[test]
fn large_programs_keep_the_checks_that_they_need() {
    hold_against_the_machine(&PROGRAMS, BY_NEED, 60);
}

#[test]
fn sound_by_the_rules_for_programs_and_terms() {
    for options in [BY_NAME, BY_VALUE] {
        for grammar in [ESCAPING_NAMES, ENCLOSED_TERMS] {
            for_all(&grammar, 200, |source| {
                let outcome = is_proved(source, options)
                    .then(|| reduce(&parse(source, options), &by(Evaluator::Rules)));
                let Some(outcome) = outcome.flatten() else { return Ok(Verdict::Vacuous) };
                prop_assert!(
                    !matches!(outcome.ending, Ending::Stuck | Ending::Thrown),
                    "{:?}",
                    outcome.ending
                );
                Ok(Verdict::Holds)
            });
        }
    }
}

#[test]
fn ordinary_programs_are_proved_safe() {
    for options in [BY_NEED, BY_NAME, BY_VALUE] {
        let (_, proved) = hold_against_the_machine(&ORDINARY_NAMES, options, 150);
        assert!(proved >= 0.9, "only {proved} are proved safe");
    }
}
