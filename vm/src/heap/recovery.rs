//! Making the heap fit for another run, after one has failed.
//!
//! A thunk that was running has let go of its captures, and can never finish. Between runs only the
//! definitions are alive, and each of those can start again. So a definition that leads to such a
//! thunk is forgotten, and the others keep their values.
//!
//! Invariant: that of [`super::object`].

use super::Heap;
use super::collector::Scope;
use super::copier::header_at;
use super::object::field_count;
use crate::bytecode::Executable;
use crate::limit::Limit;
use crate::value::{Header, ObjectKind, Value};

/// Whether a run may have left a thunk, other than a definition, that a definition leads to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Damage {
    None,
    Possible,
}

fn is_unfinished(header: Header) -> bool {
    header.is(ObjectKind::Running) || header.is(ObjectKind::Abandoned)
}

impl Heap {
    /// No run is going on.
    pub fn recover(&mut self, executable: &Executable, damage: Damage) -> Result<(), Limit> {
        self.forget_definitions(|heap, thunk| heap.header(thunk).is_some_and(is_unfinished));
        let thunks: Vec<Value> = self.definitions.holding_objects(self).collect();
        if !self.is_crowded() && (damage == Damage::None || thunks.is_empty()) {
            return Ok(());
        }
        // What crowded the heap may have been the run's own.
        self.policy.live = 0;
        // Each is copied with all that it leads to before the next is begun.
        let mut ends = Vec::new();
        let collected = self.collect_in(Scope::Everything, 0, executable, |collector| {
            // SAFETY: a static object is never condemned.
            ends.extend(thunks.iter().map(|it| unsafe { collector.copy_all_from(it.address()) }));
        });
        let is_hopeless = collected.is_err() || self.is_crowded();
        let is_damaged =
            if is_hopeless { vec![true; thunks.len()] } else { self.damaged(&thunks, &ends) };
        if !is_damaged.contains(&true) {
            return collected;
        }
        self.forget_definitions(|_, thunk| {
            let index = thunks.binary_search_by_key(&thunk.bits(), |it| it.bits());
            index.is_ok_and(|index| is_damaged[index])
        });
        self.collect_in(Scope::Everything, 0, executable, |_| {})
    }

    /// Whether each definition's part of the old generation, which runs up to its end, holds an
    /// unfinished thunk or refers to a part that does.
    fn damaged(&self, thunks: &[Value], ends: &[*mut u64]) -> Vec<bool> {
        let (mut is_damaged, mut next) = (Vec::new(), self.old.start());
        for (&thunk, &end) in thunks.iter().zip(ends) {
            let refers_to_damage = |object: Value| {
                let old = self
                    .children(object)
                    .iter()
                    .filter(|it| it.is_pointer() && self.old.contains(it.bits()));
                let mut parts = old.map(|it| ends.partition_point(|&end| end <= it.address()));
                parts.any(|part| is_damaged.get(part) == Some(&true))
            };
            let mut is_found = refers_to_damage(thunk);
            while next < end {
                // SAFETY: the part is a run of whole copies.
                let (address, header) = unsafe { (header_at(next), Header(*header_at(next))) };
                is_found = is_found
                    || is_unfinished(header)
                    || refers_to_damage(Value(address as u64 | header.tag()));
                // SAFETY: as above.
                next = unsafe { address.add(1 + field_count(address, header)) };
            }
            is_damaged.push(is_found);
        }
        is_damaged
    }
}
