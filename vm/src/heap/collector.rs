//! One collection: its roots, and the order in which what they lead to is copied.
//!
//! Invariant: that of [`super::copier`].

use super::copier::{Copier, header_at};
use super::definitions::Tracer;
use crate::bytecode::Pc;
use crate::value::{Header, ObjectKind, Value};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Nursery,
    Everything,
}

pub(crate) struct Collector<'a> {
    pub scope: Scope,
    copier: Copier,
    /// The first copy whose fields have not been visited.
    scan: *mut u64,
    /// For as long as some definition's value is in doubt.
    tracer: Option<Tracer<'a>>,
    /// The registers in which frames hold their own restartable thunks.
    own_thunks: Vec<*mut Value>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(scope: Scope, copier: Copier, tracer: Option<Tracer<'a>>) -> Collector<'a> {
        Collector { scope, copier, scan: copier.top, tracer, own_thunks: Vec::new() }
    }

    /// Brings a root up to date.
    #[inline(always)]
    pub fn visit(&mut self, root: &mut Value) {
        self.copier.visit(root);
        if let Some(tracer) = &mut self.tracer {
            tracer.meet_value(*root);
        }
    }

    /// Keeps the definitions that a frame may mention from this instruction on.
    pub fn visit_code(&mut self, pc: Pc) {
        if let Some(tracer) = &mut self.tracer {
            tracer.meet_code(pc);
        }
    }

    /// Likewise for a frame that has made this call, and waits for it.
    #[inline]
    pub fn visit_caller(&mut self, call: Pc) {
        if let Some(tracer) = &mut self.tracer {
            tracer.meet_caller(call);
        }
    }

    /// Visits the register in which a frame holds the thunk that it evaluates. If nothing else refers
    /// to that, nothing can start it again, and so it lets go of its captures.
    ///
    /// # Safety
    /// The register holds a value, and stays where it is until the collection ends.
    pub unsafe fn visit_own_thunk(&mut self, register: *mut Value) {
        // SAFETY: as the caller promises. A pointer to a copy is odd, and so is of no kind.
        unsafe {
            if (*register).is_thunk() && Header(*(*register).address()).is(ObjectKind::Restartable)
            {
                self.own_thunks.push(register);
            } else {
                self.visit(&mut *register);
            }
        }
    }

    /// Visits the fields of an object, and returns its end.
    ///
    /// # Safety
    /// `address` is the header of an object that is not condemned.
    pub(super) unsafe fn visit_object(&mut self, address: *mut u64) -> *mut u64 {
        // SAFETY: as the caller promises.
        unsafe {
            if let Some(tracer) = &mut self.tracer {
                tracer.meet_object(Header(*address));
            }
            let (fields, end) = self.copier.fields(address);
            fields.iter_mut().for_each(|field| self.visit(field));
            end
        }
    }

    /// Copies all that an object leads to, and returns the end of the copies so far.
    ///
    /// # Safety
    /// As for [`Collector::visit_object`].
    pub(super) unsafe fn copy_all_from(&mut self, address: *mut u64) -> *mut u64 {
        // SAFETY: as the caller promises.
        unsafe { self.visit_object(address) };
        self.scan_copies();
        self.scan
    }

    /// Copies all that the roots reach, and returns the end of the copies.
    pub(super) fn finish(mut self) -> *mut u64 {
        self.trace_definitions();
        self.scan_copies();
        for register in std::mem::take(&mut self.own_thunks) {
            // SAFETY: it is a register with a thunk, which has its header unless it has been copied.
            unsafe {
                let (address, is_condemned) =
                    ((*register).address(), self.copier.is_condemned(*register));
                if is_condemned && Header(*address).is(ObjectKind::Restartable) {
                    *address = Header(*address).with_kind(ObjectKind::Running).bits();
                }
                self.copier.visit(&mut *register);
            }
        }
        self.scan_copies();
        self.scan
    }

    /// The slow scan, which also follows code and static objects, until every definition is settled.
    fn trace_definitions(&mut self) {
        while let Some(tracer) = &mut self.tracer {
            if let Some(definition) = tracer.next_definition() {
                // SAFETY: a static object is never condemned.
                unsafe { self.visit_object(definition.address()) };
            } else if tracer.has_doubts() && self.scan < self.copier.top {
                // SAFETY: a copy is not condemned.
                self.scan = unsafe { self.visit_object(header_at(self.scan)) };
            } else if let Some(tracer) = self.tracer.take() {
                tracer.forget_the_rest();
            }
        }
    }

    fn scan_copies(&mut self) {
        // SAFETY: a copy starts there, or it is their end.
        unsafe { self.copier.complete_copies(self.scan) };
        self.scan = self.copier.top;
    }
}
