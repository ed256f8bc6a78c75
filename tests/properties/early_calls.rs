//! Early calls keep a program's meaning wherever they are undone, and hold only a bounded amount.
//!
//! No other property reaches them, since a run with fuel makes none.

use crate::costs::grow_alike;
use crate::generate::Grammar;
use crate::generate::grammars::{BULK, HELD_STREAMS, NESTED_FOLDS};
use crate::machine::{Analysed, Compiled, End, Run, Setup};
use crate::rules::BY_NEED;
use crate::{Verdict, for_all};
use ltry_ir::Optimisation;
use ltry_vm::{Collection, Stats, Tier};
use proptest::prop_assert_eq;
use std::cell::Cell;

const SIZES: [i64; 3] = [3, 12, 70];
const FUEL: u64 = 100_000;

fn tiers() -> Vec<Option<Box<dyn Tier>>> {
    #[cfg(feature = "jit")]
    return vec![None, Some(Box::new(ltry_jit::Jit::new(ltry_jit::Policy::AfterVisits(3))))];
    #[cfg(not(feature = "jit"))]
    vec![None]
}

/// A run with early calls, once one with fuel has shown that it ends.
fn eagerly(program: &Compiled, size: i64, fuel: u64) -> (Run, Stats) {
    let (run, stats) = program.measure(size, fuel, None);
    if !matches!(run.end, End::Result(_)) {
        return (run, stats);
    }
    let (run, eager) = program.without_fuel(size, Collection::Full, None);
    (run, Stats { fuel_used: stats.fuel_used, ..eager })
}

/// Answers what share of the sources with early calls have had them undone.
fn check(grammar: &Grammar, cases: u32) -> f64 {
    let (eager, undone) = (Cell::new(0), Cell::new(0));
    for_all(grammar, cases, |source| {
        let program = Analysed::new(source, Setup::new(BY_NEED));
        let [plain, optimised] =
            [Optimisation::Off, Optimisation::On].map(|it| program.compile(it));
        if !optimised.makes_early_calls() {
            return Ok(Verdict::Holds);
        }
        let mut is_undone = false;
        for size in SIZES {
            let (expected, _) = plain.measure(size, FUEL, None);
            if !matches!(expected.end, End::Result(_)) {
                return Ok(Verdict::Vacuous);
            }
            for collection in [Collection::Normal, Collection::Frequent, Collection::Full] {
                for mut tier in tiers() {
                    let tier = tier.as_mut().map(|tier| &mut **tier as &mut dyn Tier);
                    let (found, stats) = optimised.without_fuel(size, collection, tier);
                    prop_assert_eq!(&found, &expected, "{:?} at the size {}", collection, size);
                    is_undone |= stats.heap.undone_frames > 0;
                }
            }
        }
        eager.update(|count| count + 1);
        undone.update(|count| count + u32::from(is_undone));
        grow_alike(plain.interpreted(), |size, fuel| eagerly(&optimised, size, fuel))
    });
    println!("{} make early calls, and {} undo them", eager.get(), undone.get());
    assert!(eager.get() >= cases / 40, "only {} sources make early calls", eager.get());
    f64::from(undone.get()) / f64::from(eager.get())
}

#[test]
fn streams() {
    assert!(check(&BULK, 200) > 0.2);
}

#[test]
fn nested_folds() {
    assert!(check(&NESTED_FOLDS, 100) > 0.2);
}

#[test]
fn thunks_and_tries_that_are_under_way() {
    assert!(check(&HELD_STREAMS, 80) > 0.5);
}
