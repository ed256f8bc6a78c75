//! What the interpreter has seen of a run, for the JIT to go by.

use crate::bytecode::{Executable, FunId, Pc};
use crate::heap::Deciders;
use crate::value::Header;
use ltry_frontend::index::Id;

/// A place's heat when it has machine code, or will never have any.
pub(super) const COMPILED: i32 = i32::MIN;
pub(super) const COLD: i32 = i32::MAX;

/// How often the interpreter has run an instruction, and what it has met there. The counts are only
/// hints, so they may wrap.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub visits: u32,
    /// For a force: the thunks that had a value already, and those that had none.
    pub finished: u32,
    pub unfinished: u32,
    /// For an application: the closures that took another number of arguments.
    pub adapted: u32,
    /// For either: the start of the function that leads a running vote among its callees, and by how
    /// much.
    pub callee: u32,
    pub lead: u32,
    /// For a comparison: all that has settled one.
    pub deciders: Deciders,
    /// For a comparison or a shortcut: whether it has ever left its work to the general primitive.
    pub has_declined: bool,
    /// For a division: the most bits that the word of an operand has had, which is all for a negative one.
    pub width: u8,
}

impl Counts {
    #[inline]
    pub(super) fn vote(&mut self, callee: Header) {
        if self.lead == 0 {
            self.callee = callee.id();
        }
        self.lead =
            if self.callee == callee.id() { self.lead.saturating_add(1) } else { self.lead - 1 };
    }
}

#[inline(always)]
pub(super) fn bump(count: &mut u32) {
    *count = count.wrapping_add(1);
}

/// The record of one instruction.
#[derive(Clone, Copy)]
pub(super) struct Record {
    /// Counts down at a function's start or a resume point, which is hot below zero.
    pub heat: i32,
    pub counts: Counts,
}

fn heat(patience: u32) -> i32 {
    patience.min(COLD as u32) as i32
}

/// Adds the records of the functions that have none. `patience` is that of the tier, if there is one.
pub(super) fn add_records(
    records: &mut Vec<Record>,
    executable: &Executable,
    patience: impl Fn(bool) -> Option<u32>,
) {
    let first = if records.is_empty() {
        FunId(0)
    } else {
        executable.site(Pc::from_index(records.len())).function
    };
    records.resize(executable.extent(), Record { heat: COLD, counts: Counts::default() });
    for (id, function) in executable.module().functions_from(first.index()) {
        let heat = |is_start| patience(is_start).map_or(COLD, heat);
        let (own, later) = (&mut records[executable.start(id).index()..], heat(false));
        own[..function.code.len()].iter_mut().for_each(|record| record.heat = later);
        own[0].heat = heat(true);
    }
}

pub struct Profile<'a>(pub(super) &'a mut [Record]);

impl Profile<'_> {
    pub fn counts(&self, pc: Pc) -> Counts {
        self.0[pc.index()].counts
    }

    /// Says that a place has no machine code, and is to be offered again after so many visits.
    pub fn interpret_for(&mut self, pc: Pc, visits: u32) {
        self.0[pc.index()].heat = heat(visits);
    }
}
