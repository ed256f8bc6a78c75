//! The optimiser keeps the meaning of a loop, and raises its costs by a constant factor at most.

use crate::costs::grow_alike;
use crate::generate::Grammar;
use crate::generate::grammars::{
    BULK, CLOSURE_CHAINS, CONSTANTS, DICTIONARIES, LOOPS, NESTED_FOLDS, PAIRS, PIPELINES,
};
use crate::machine::{Analysed, End, Setup};
use crate::meaning::{Versions, has_one_meaning};
use crate::rules::{BY_NAME, BY_NEED, BY_VALUE};
use crate::{Verdict, for_all};

/// Most passes have most to do by need, which gets `cases`. The other strategies get a share.
fn check(grammar: &Grammar, cases: u32) {
    for (options, cases) in [(BY_NEED, cases), (BY_NAME, cases / 4), (BY_VALUE, cases / 8)] {
        for_all(grammar, cases, |source| {
            let versions = Versions::of(&Analysed::new(source, Setup::new(options).interpreted()));
            if versions.agree()?.end == End::Limit {
                return Ok(Verdict::Vacuous);
            }
            grow_alike(versions.plain.interpreted(), versions.optimised.interpreted())
        });
    }
}

#[test]
fn loops() {
    check(&LOOPS, 800);
}

#[test]
fn pipelines() {
    check(&PIPELINES, 1000);
}

#[test]
fn closure_chains() {
    check(&CLOSURE_CHAINS, 600);
}

#[test]
fn pairs() {
    check(&PAIRS, 400);
}

#[test]
fn dictionaries() {
    check(&DICTIONARIES, 300);
}

#[test]
fn nested_folds() {
    check(&NESTED_FOLDS, 200);
}

#[test]
fn constants() {
    check(&CONSTANTS, 160);
}

#[test]
fn bulk() {
    check(&BULK, 400);
}

#[test]
fn every_engine_follows_the_rules() {
    for grammar in [LOOPS, PIPELINES, CLOSURE_CHAINS, PAIRS, DICTIONARIES, BULK] {
        for (options, cases) in [(BY_NEED, 6), (BY_NAME, 2), (BY_VALUE, 2)] {
            for_all(&grammar, cases, |source| has_one_meaning(source, Setup::new(options)));
        }
    }
}

#[cfg(feature = "jit")]
#[test]
fn machine_code_holds_no_more_than_the_interpreter() {
    use ltry_jit::{Jit, Policy};
    for (grammar, cases) in [(LOOPS, 10), (BULK, 20)] {
        for policy in [Policy::EVERYTHING, Policy::AfterVisits(20)] {
            for_all(&grammar, cases, |source| {
                let program =
                    Analysed::new(source, Setup::new(BY_NEED)).compile(ltry_ir::Optimisation::On);
                grow_alike(program.interpreted(), |size, fuel| {
                    program.measure(size, fuel, Some(&mut Jit::new(policy)))
                })
            });
        }
    }
}
