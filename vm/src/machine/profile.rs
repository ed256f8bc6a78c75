//! What the interpreter has seen of a run, for the JIT to go by.

use crate::bytecode::{Executable, Pc};
use crate::value::Header;
use ltry_frontend::index::Id;

/// A place's heat when it has machine code, or will never have any.
pub(super) const COMPILED: i32 = i32::MIN;
pub(super) const COLD: i32 = i32::MAX;

/// The record of one instruction.
#[derive(Clone, Copy)]
pub(super) struct Record {
    /// Counts down at a function's start or a resume point, which is hot below zero.
    pub heat: i32,
    /// For an application: the start of the function that leads a running vote, and by how much.
    callee: u32,
    lead: u32,
}

impl Record {
    #[inline]
    pub fn vote(&mut self, closure: Header) {
        if self.lead == 0 {
            self.callee = closure.id();
        }
        self.lead =
            if self.callee == closure.id() { self.lead.saturating_add(1) } else { self.lead - 1 };
    }
}

/// `patience` is that of the tier, if there is one.
pub(super) fn records(
    executable: &Executable,
    patience: impl Fn(usize, bool) -> Option<u32>,
) -> Vec<Record> {
    let mut records = vec![Record { heat: COLD, callee: 0, lead: 0 }; executable.extent()];
    for (id, function) in executable.module().functions.iter() {
        let heat = |is_start| {
            patience(function.code.len(), is_start)
                .map_or(COLD, |visits| visits.min(COLD as u32) as i32)
        };
        let (own, later) = (&mut records[executable.start(id).index()..], heat(false));
        own[..function.code.len()].iter_mut().for_each(|record| record.heat = later);
        own[0].heat = heat(true);
    }
    records
}

pub struct Profile<'a>(pub(super) &'a [Record]);

impl Profile<'_> {
    /// What is left of the tier's patience at a function's start or a resume point.
    pub fn patience_left(&self, pc: Pc) -> u32 {
        self.0[pc.index()].heat.max(0) as u32
    }

    /// The start of the function that an application has mostly reached, and its lead in calls
    /// over all others together.
    pub fn usual_callee(&self, application: Pc) -> (Pc, u32) {
        let Record { callee, lead, .. } = self.0[application.index()];
        (Pc(callee), lead)
    }
}
