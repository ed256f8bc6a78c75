//! The random programs reach every pass, and no pass is right only thanks to another.

use crate::generate::Grammar;
use crate::generate::grammars::{
    ARRAYS, BULK, CLOSURE_CHAINS, CONSTANTS, LOOPS, PAIRS, PIPELINES, PROGRAMS,
};
use crate::machine::{Analysed, End, Setup};
use crate::rules::BY_NEED;
use crate::{Verdict, for_all};
use ltry_ir::{Pass, Schedule};
use proptest::prop_assert_eq;
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

const GRAMMARS: [Grammar; 8] =
    [PROGRAMS, LOOPS, PIPELINES, CLOSURE_CHAINS, PAIRS, BULK, ARRAYS, CONSTANTS];

/// Each pass must change this share of the programs of some grammar.
const LEAST_SHARE: f64 = 0.05;

fn analysed(source: &str) -> Analysed {
    Analysed::new(source, Setup::new(BY_NEED).interpreted())
}

/// The share of a grammar's programs that each pass changes.
fn shares(grammar: &Grammar) -> HashMap<Pass, f64> {
    let changes = RefCell::new(Vec::new());
    for_all(grammar, 120, |source| {
        let mut fired = HashSet::new();
        let mut note = |pass, rewrites, _: &_| fired.extend((rewrites > 0).then_some(pass));
        analysed(source).compile(Schedule { observer: Some(&mut note), ..Schedule::default() });
        changes.borrow_mut().push(fired);
        Ok(Verdict::Holds)
    });
    let changes = changes.into_inner();
    let count = |pass| changes.iter().filter(|fired| fired.contains(pass)).count();
    Pass::ALL.iter().map(|pass| (*pass, count(pass) as f64 / changes.len() as f64)).collect()
}

#[test]
fn every_pass_fires_often() {
    let shares = GRAMMARS.each_ref().map(shares);
    let mut seldom = Vec::new();
    for pass in Pass::ALL {
        let row = shares.each_ref().map(|shares| shares[pass]);
        println!("{:18}{row:.2?}", pass.name());
        if row.iter().all(|&share| share < LEAST_SHARE) {
            seldom.push(pass.name());
        }
    }
    assert!(seldom.is_empty(), "the random programs seldom reach {seldom:?}");
}

#[test]
fn any_passes_can_be_left_out() {
    for grammar in &GRAMMARS {
        for_all(grammar, 60, |source| {
            let program = analysed(source);
            let expected = program.compile(ltry_ir::Optimisation::Off).everywhere()?;
            if !matches!(expected.end, End::Result(_)) {
                return Ok(Verdict::Vacuous);
            }
            let mut coin = fastrand::Rng::with_seed(source.len() as u64);
            let skipped = Pass::ALL.iter().copied().filter(|_| coin.u8(..4) == 0).collect();
            let found =
                program.compile(Schedule { skipped, ..Schedule::default() }).everywhere()?;
            prop_assert_eq!(found, expected, "without {:?}", skipped);
            Ok(Verdict::Holds)
        });
    }
}
