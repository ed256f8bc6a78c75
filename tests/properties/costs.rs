//! The optimiser raises no cost of a run by more than a constant factor.
//!
//! No one run can show that a factor is not constant. So where an optimised run costs much more
//! than the plain one, both run again on a larger input, and the factor must not have grown.

use crate::machine::End;
use crate::meaning::{Versions, keeps_the_meaning};
use crate::{Checked, Verdict};
use ltry_vm::Stats;
use proptest::prop_assert;
use proptest::test_runner::TestCaseError;

/// Each size with its fuel. The second is for a program that takes quadratic time by itself.
const TRIALS: [(i64, u64); 2] = [(300, 12_000), (60, 40_000)];
/// How much larger the second input is.
const ENLARGEMENT: i64 = 4;
/// A factor below this is not looked into.
const HARMLESS_FACTOR: f64 = 2.0;
/// A factor that is linear in the input grows by [`ENLARGEMENT`], and a constant one hardly at all.
const MOST_GROWTH: f64 = 2.5;
/// An optimised run is stopped once it has used this many times the fuel of the plain one.
const MOST_FUEL_FACTOR: u64 = 20;

#[derive(Clone, Copy, Debug)]
enum Cost {
    /// Fuel, and words allocated, since one unit of fuel pays for a whole `++` or `show`.
    Time,
    /// Bytes of the heap and the stack at their peaks. A pass may move data from stack to heap.
    LiveData,
    Stack,
}

impl Cost {
    const ALL: [Cost; 3] = [Cost::Time, Cost::LiveData, Cost::Stack];

    fn of(self, Stats { heap, fuel_used, .. }: &Stats) -> u64 {
        match self {
            Cost::Time => fuel_used + heap.bytes_allocated / 8,
            Cost::LiveData => heap.peak_live_bytes + heap.peak_stack_bytes,
            Cost::Stack => heap.peak_stack_bytes,
        }
    }

    /// So much that the costs that do not depend on the input are lost in it.
    fn overhead(self) -> u64 {
        match self {
            Cost::Time => 200,
            Cost::LiveData | Cost::Stack => 600,
        }
    }
}

/// What the two versions of a program cost on one input.
struct Comparison {
    size: i64,
    plain: Stats,
    optimised: Stats,
}

impl Comparison {
    /// Nothing unless the plain run has a result within `fuel`.
    fn at(versions: &Versions, size: i64, fuel: u64) -> Result<Option<Self>, TestCaseError> {
        let (expected, plain) = versions.plain.measure(size, fuel);
        if !matches!(expected.end, End::Result(_)) {
            return Ok(None);
        }
        let fuel = MOST_FUEL_FACTOR * (plain.fuel_used + Cost::Time.overhead());
        let (found, optimised) = versions.optimised.measure(size, fuel);
        prop_assert!(
            found.end != End::Limit,
            "Time: {} steps become more than {} at the size {}",
            plain.fuel_used,
            fuel,
            size
        );
        keeps_the_meaning(&expected, &found)?;
        Ok(Some(Comparison { size, plain, optimised }))
    }

    fn factor(&self, cost: Cost) -> f64 {
        cost.of(&self.optimised) as f64 / (cost.of(&self.plain) + cost.overhead()) as f64
    }

    fn describe(&self, cost: Cost) -> String {
        let (plain, optimised) = (cost.of(&self.plain), cost.of(&self.optimised));
        format!("{plain} becomes {optimised} at the size {}", self.size)
    }
}

/// For a program whose `main` takes the size of its work.
pub fn grow_alike(versions: &Versions) -> Checked {
    let mut trials = TRIALS.iter().map(|&(size, fuel)| Comparison::at(versions, size, fuel));
    let Some(first) = trials.find_map(Result::transpose).transpose()? else {
        return Ok(Verdict::Vacuous);
    };
    let mut suspects = Cost::ALL.to_vec();
    suspects.retain(|&cost| first.factor(cost) > HARMLESS_FACTOR);
    if suspects.is_empty() {
        return Ok(Verdict::Holds);
    }
    let fuel = 2 * ENLARGEMENT.pow(2) as u64 * first.plain.fuel_used;
    let Some(second) = Comparison::at(versions, ENLARGEMENT * first.size, fuel)? else {
        return Ok(Verdict::Vacuous);
    };
    for cost in suspects {
        prop_assert!(
            second.factor(cost) < MOST_GROWTH * first.factor(cost),
            "{:?}: {}, and {}",
            cost,
            first.describe(cost),
            second.describe(cost)
        );
    }
    Ok(Verdict::Holds)
}
