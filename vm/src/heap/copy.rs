//! One collection: Cheney's copying scan, which never recurses.
//!
//! Invariant: during a collection, an object in a condemned region has either its header or a
//! pointer to its copy, and the destination has room for everything that is condemned.

use super::definitions::Tracer;
use super::object::{field_count, place};
use crate::bytecode::Pc;
use crate::value::{Fields, Header, OBJECT_TAG, ObjectKind, TAG_MASK, Value};
use std::ops::Range;

/// The low half of the header of a list's cell.
const CELL: u32 = Header::CONS.bits() as u32;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Nursery,
    Everything,
}

struct Copier {
    condemned: [Range<u64>; 2],
    top: *mut u64,
}

impl Copier {
    #[inline(always)]
    fn is_condemned(&self, value: Value) -> bool {
        let within =
            |range: &Range<u64>| value.bits().wrapping_sub(range.start) < range.end - range.start;
        value.is_pointer() && (within(&self.condemned[0]) || within(&self.condemned[1]))
    }

    /// Brings a root or a field up to date, copying its object if no one has yet.
    #[inline(always)]
    fn visit(&mut self, slot: &mut Value) {
        let mut value = *slot;
        while self.is_condemned(value) {
            let address = value.address();
            // SAFETY: by the invariant the word is a header or a pointer, the object is whole if it
            // is a header, and there is room for the copy.
            unsafe {
                let header = Header(*address);
                if header.bits() & 1 == 1 {
                    *slot = Value(header.bits());
                    return;
                }
                if header.is(ObjectKind::Indirection) {
                    value = Value(*address.add(1));
                    *slot = value;
                    continue;
                }
                if header.bits() as u32 == CELL {
                    *slot = self.copy_spine(address);
                    return;
                }
                let fields = field_count(address, header);
                let copy = place(&mut self.top, header, fields);
                if fields <= 4 {
                    // Every region has slack at its end, so copying too much is harmless.
                    copy.add(1).cast::<[u64; 4]>().write(address.add(1).cast::<[u64; 4]>().read());
                } else {
                    std::ptr::copy_nonoverlapping(address.add(1), copy.add(1), fields);
                }
                *slot = Value(copy as u64 | value.bits() & TAG_MASK);
                *address = slot.bits();
                return;
            }
        }
    }

    /// Copies a cell and the condemned ones that follow it, so that they lie in order. The scan
    /// would interleave all the lists of a table, and each step along one would miss the cache.
    ///
    /// # Safety
    /// `cell` is the header of a condemned cell that has no copy yet.
    #[inline(always)]
    unsafe fn copy_spine(&mut self, mut cell: *mut u64) -> Value {
        let (first, mut top) = (Value(self.top as u64 | OBJECT_TAG), self.top);
        // SAFETY: by the invariant each cell is whole, and there is room for its copy. A pointer to
        // a copy is odd, and so is no cell's header.
        unsafe {
            loop {
                let (copy, tail) = (top, Value(*cell.add(2)));
                (*copy, *copy.add(1), *cell) = (*cell, *cell.add(1), copy as u64 | OBJECT_TAG);
                top = top.add(3);
                if !self.is_condemned(tail) || *tail.address() as u32 != CELL {
                    (*copy.add(2), self.top) = (tail.bits(), top);
                    return first;
                }
                (*copy.add(2), cell) = (top as u64 | OBJECT_TAG, tail.address());
            }
        }
    }
}

/// Gives each field that an object keeps alive to `visit`, and returns the object's end.
///
/// # Safety
/// `address` is the header of an object that is not condemned.
#[inline(always)]
unsafe fn for_each_field(address: *mut u64, mut visit: impl FnMut(&mut Value)) -> *mut u64 {
    // SAFETY: the object is whole, and its kind says whether its fields are values.
    unsafe {
        let header = Header(*address);
        let end = address.add(1 + field_count(address, header));
        match header.fields() {
            Fields::Values => {
                let mut field = address.add(1);
                while field < end {
                    visit(&mut *field.cast());
                    field = field.add(1);
                }
            }
            Fields::Opaque => {}
        }
        end
    }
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
    /// Copies go to `top`.
    pub(super) fn new(
        scope: Scope,
        condemned: [Range<u64>; 2],
        top: *mut u64,
        tracer: Option<Tracer<'a>>,
    ) -> Collector<'a> {
        let copier = Copier { condemned, top };
        Collector { scope, copier, scan: top, tracer, own_thunks: Vec::new() }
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
            for_each_field(address, |field| self.visit(field))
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
        let (mut copier, mut scan) =
            (Copier { condemned: self.copier.condemned.clone(), top: self.copier.top }, self.scan);
        while scan < copier.top {
            // SAFETY: a copy is not condemned.
            scan = unsafe {
                for_each_field(
                    header_at(scan),
                    #[inline(always)]
                    |field| copier.visit(field),
                )
            };
        }
        (self.copier, self.scan) = (copier, scan);
    }
}

/// The header of the copy that starts here.
///
/// # Safety
/// A copy does start there.
#[inline(always)]
pub(super) unsafe fn header_at(start: *mut u64) -> *mut u64 {
    // SAFETY: a large object starts with its count, which is odd, and any other with its header.
    unsafe { start.add(*start as usize & 1) }
}
