//! The states of a shared thunk.
//!
//! ```text
//! Thunk ┬ Running ────┬ Indirection
//!       │             └ Abandoned, if a throw leaves it
//!       └ Restartable ┬ Indirection
//!                     ├ Thunk, if a throw or a control operator leaves it
//!                     └ Running, once only its own frame refers to it
//! ```
//!
//! Invariant: that of [`super::object`].

use super::Heap;
use crate::bytecode::Pc;
use crate::value::{Header, ObjectKind, Value};

impl Heap {
    /// Gives a thunk that has not been entered the byte with which its header begins while it runs.
    pub(crate) fn start_thunk(&mut self, thunk: Value, kind: u8) {
        if self.is(thunk, ObjectKind::Thunk) {
            self.set_header_bits(thunk, Header::KIND_BYTE, kind.into());
        }
    }

    /// Gives a thunk its value. In a resumed continuation there is no thunk, and nothing is done.
    pub(crate) fn finish_thunk(&mut self, thunk: Value, value: Value) {
        assert!(!value.is_thunk(), "an indirection leads to a value");
        self.overwrite_thunk(thunk, Header::INDIRECTION, value);
    }

    /// Lets a thunk that has kept its captures be entered again.
    pub(crate) fn restart_thunk(&mut self, thunk: Value) {
        if self.is(thunk, ObjectKind::Restartable) {
            self.set_header_bits(thunk, Header::KIND_BYTE, ObjectKind::Thunk as u64);
        }
    }

    /// Makes a thunk that has let go of its captures repeat a throw, with this name and payload.
    pub(crate) fn abandon_thunk(&mut self, thunk: Value, throw: Pc, pair: Value) {
        if self.is(thunk, ObjectKind::Running) {
            self.overwrite_thunk(thunk, Header::new(ObjectKind::Abandoned, throw.0, 1), pair);
        }
    }

    /// The throw that has left a thunk, with its name and payload.
    pub(crate) fn abandoned_by(&self, thunk: Value) -> Option<(Pc, [Value; 2])> {
        let header = self.header(thunk).filter(|header| header.is(ObjectKind::Abandoned))?;
        Some((Pc(header.id()), self.children(self.children(thunk)[0]).try_into().ok()?))
    }

    fn overwrite_thunk(&mut self, thunk: Value, header: Header, field: Value) {
        if thunk.is_thunk() {
            // SAFETY: every thunk has at least one field.
            unsafe { thunk.address().cast::<[u64; 2]>().write([header.bits(), field.bits()]) };
            self.remember(thunk);
        }
    }
}
