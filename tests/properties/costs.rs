//! One way to run a program costs at most a constant factor more than another.
//!
//! No one run can show that a factor is not constant. So where the subject costs much more than
//! the reference, both run again on a larger input, and the factor must not have grown.

use crate::machine::{End, Run};
use crate::{Checked, Verdict};
use ltry_vm::Stats;
use proptest::prop_assert;
use proptest::test_runner::TestCaseError;

/// Each size with its fuel. The second is for a program that takes quadratic time by itself.
const TRIALS: [(i64, u64); 2] = [(400, 16_000), (60, 40_000)];
/// How much larger the second input is.
const ENLARGEMENT: i64 = 8;
/// A factor below this is not looked into.
const HARMLESS_FACTOR: f64 = 2.0;
/// A factor that is linear in the input grows by [`ENLARGEMENT`], and a constant one hardly at all.
const MOST_GROWTH: f64 = 3.0;
/// The subject is stopped once it has used this many times the fuel of the reference.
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

/// Runs a program on a size, with so much fuel.
pub trait Meter: Fn(i64, u64) -> (Run, Stats) {}

impl<F: Fn(i64, u64) -> (Run, Stats)> Meter for F {}

/// What the two ways cost on one input.
struct Comparison {
    size: i64,
    reference: Stats,
    subject: Stats,
}

impl Comparison {
    /// Nothing unless the reference has a result within `fuel`.
    fn at(
        [reference, subject]: [&dyn Meter; 2],
        size: i64,
        fuel: u64,
    ) -> Result<Option<Self>, TestCaseError> {
        let (expected, reference) = reference(size, fuel);
        if !matches!(expected.end, End::Result(_)) {
            return Ok(None);
        }
        let fuel = MOST_FUEL_FACTOR * (reference.fuel_used + Cost::Time.overhead());
        let (found, subject) = subject(size, fuel);
        prop_assert!(
            found.end != End::Limit,
            "Time: {} steps become more than {} at the size {}",
            reference.fuel_used,
            fuel,
            size
        );
        prop_assert!(found == expected, "{:?} becomes {:?} at the size {}", expected, found, size);
        Ok(Some(Comparison { size, reference, subject }))
    }

    fn factor(&self, cost: Cost) -> f64 {
        cost.of(&self.subject) as f64 / (cost.of(&self.reference) + cost.overhead()) as f64
    }

    fn describe(&self, cost: Cost) -> String {
        let (reference, subject) = (cost.of(&self.reference), cost.of(&self.subject));
        format!("{reference} becomes {subject} at the size {}", self.size)
    }
}

/// For a program whose `main` takes the size of its work.
pub fn grow_alike(reference: impl Meter, subject: impl Meter) -> Checked {
    let meters: [&dyn Meter; 2] = [&reference, &subject];
    let mut trials = TRIALS.iter().map(|&(size, fuel)| Comparison::at(meters, size, fuel));
    let Some(first) = trials.find_map(Result::transpose).transpose()? else {
        return Ok(Verdict::Vacuous);
    };
    let mut suspects = Cost::ALL.to_vec();
    suspects.retain(|&cost| first.factor(cost) > HARMLESS_FACTOR);
    if suspects.is_empty() {
        return Ok(Verdict::Holds);
    }
    let fuel = 2 * ENLARGEMENT.pow(2) as u64 * first.reference.fuel_used;
    let Some(second) = Comparison::at(meters, ENLARGEMENT * first.size, fuel)? else {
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
