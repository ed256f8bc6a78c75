//! What the translator knows at a point in the code, and how that meets where paths join.

use cranelift_codegen::ir::Value;
use ltry_vm::bytecode::{Comparison, Reg, RegSet};
use ltry_vm::costs::Centre;

/// Bounds on a machine word, both included.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub const ANY: Bounds = Bounds { low: i64::MIN, high: i64::MAX };

    pub fn exactly(word: i64) -> Bounds {
        Bounds { low: word, high: word }
    }

    pub fn only_word(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    /// The bounds of some exact results that a word can hold, and whether it can hold them all.
    pub fn around(results: [i128; 4]) -> (Bounds, bool) {
        let (low, high) = results.iter().fold((i128::MAX, i128::MIN), |(low, high), &result| {
            (low.min(result), high.max(result))
        });
        let clamp = |result: i128| result.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let bounds = Bounds { low: clamp(low), high: clamp(high) };
        (bounds, low == bounds.low.into() && high == bounds.high.into())
    }

    /// Narrows them, given that the word compares so with another.
    pub fn given(self, comparison: Comparison, other: Bounds) -> Bounds {
        let at_most = |high: i64| Bounds { high: self.high.min(high), ..self };
        let at_least = |low: i64| Bounds { low: self.low.max(low), ..self };
        match comparison {
            Comparison::Equal => {
                Bounds { low: self.low.max(other.low), high: self.high.min(other.high) }
            }
            Comparison::NotEqual => self,
            // Bounds matter only for integers, which are even, but the other word may be anything.
            Comparison::Less => at_most(other.high.saturating_sub(1) & !1),
            Comparison::LessOrEqual => at_most(other.high),
            Comparison::Greater => at_least(other.low.saturating_add(2) & !1),
            Comparison::GreaterOrEqual => at_least(other.low),
        }
    }
}

/// Every live register is in a Cranelift variable, in the frame, among the `Float`s, or in several.
#[derive(Clone, Default)]
pub(super) struct State {
    pub in_variable: RegSet,
    pub in_frame: RegSet,
    /// Those that have been tested, or computed, to be integers.
    pub ints: RegSet,
    /// Those whose number is in a floating-point variable.
    pub floats: RegSet,
    bounds: Vec<(Reg, Bounds)>,
    /// How many words can be allocated without another look at the heap limit.
    pub heap_room: usize,
    /// Whether the stack limit has been looked at since the function, or its loop, started.
    pub stack_checked: bool,
    /// Whether this path is seldom taken, and so is laid out after the others.
    pub is_cold: bool,
    /// Whether the instruction just translated has ended every path, though it could fall through.
    pub has_ended: bool,
    /// How often the profile has seen the instruction that leads here.
    pub evidence: u32,
    /// Whether this turn of the function's loop has looked at the heap limit.
    pub has_allocated: bool,
    /// The heap pointer, if the last allocation has not yet put it back in its register.
    pub pending_hp: Option<Value>,
    /// What the register of the cost centre is known to hold.
    pub centre: Option<Centre>,
}

impl State {
    pub fn in_frame(in_frame: RegSet) -> State {
        State { in_frame, ..State::default() }
    }

    /// What holds at the start of a loop on every turn, given what holds before the first.
    pub fn at_header(&self, outer: RegSet, inputs: RegSet, floats: RegSet) -> State {
        State {
            in_variable: inputs.without(floats),
            in_frame: outer,
            floats,
            ints: self.ints.intersection(outer),
            bounds: self.bounds.iter().filter(|(reg, _)| outer.contains(*reg)).copied().collect(),
            is_cold: self.is_cold,
            ..State::default()
        }
    }

    /// The `Float`s that have not been made values.
    pub fn bare(&self) -> RegSet {
        self.floats.without(self.in_variable).without(self.in_frame)
    }

    pub fn bounds(&self, reg: Reg) -> Bounds {
        self.bounds
            .iter()
            .find(|&&(other, _)| other == reg)
            .map_or(Bounds::ANY, |&(_, bounds)| bounds)
    }

    pub fn set_bounds(&mut self, reg: Reg, bounds: Bounds) {
        self.bounds.retain(|&(other, _)| other != reg);
        if bounds != Bounds::ANY {
            self.bounds.push((reg, bounds));
        }
    }

    pub fn overwrite(&mut self, reg: Reg) {
        self.forget(reg);
        self.in_variable.insert(reg);
    }

    pub fn forget(&mut self, reg: Reg) {
        self.in_variable.remove(reg);
        self.in_frame.remove(reg);
        self.ints.remove(reg);
        self.floats.remove(reg);
        self.set_bounds(reg, Bounds::ANY);
    }

    /// After other code has run, which may have collected: only the frame is up to date.
    pub fn after_call(&mut self, kept: RegSet) {
        (self.in_variable, self.in_frame, self.heap_room) = (RegSet::default(), kept, 0);
        self.centre = None;
    }

    /// What holds on both paths, once each has loaded the registers that the other has not stored.
    pub fn join(mut self, other: &State, live: RegSet) -> State {
        self.in_frame = self.in_frame.intersection(other.in_frame).intersection(live);
        let in_both = self.in_variable.intersection(other.in_variable).intersection(live);
        self.floats = self.floats.intersection(other.floats).intersection(live);
        self.in_variable = in_both.union(live.without(self.in_frame).without(self.floats));
        self.ints = self.ints.intersection(other.ints);
        for (reg, bounds) in &mut self.bounds {
            let theirs = other.bounds(*reg);
            *bounds =
                Bounds { low: bounds.low.min(theirs.low), high: bounds.high.max(theirs.high) };
        }
        self.heap_room = self.heap_room.min(other.heap_room);
        self.stack_checked &= other.stack_checked;
        self.is_cold &= other.is_cold;
        self.has_allocated &= other.has_allocated;
        self.evidence = self.evidence.max(other.evidence);
        self.centre.take_if(|centre| Some(*centre) != other.centre);
        self
    }
}
