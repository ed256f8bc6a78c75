//! Copying objects, and all that they lead to, without recursion.
//!
//! Invariant: during a collection, an object in a condemned region has either its header or a
//! pointer to its copy, and the destination has room for everything that is condemned.

use super::Region;
use super::object::{field_count, place};
use super::worklist::{Storage, Worklist};
use crate::value::{Fields, Header, OBJECT_TAG, ObjectKind, TAG_MASK, Value, WORD};
use std::mem::MaybeUninit;

/// The low half of the header of a list's cell.
const CELL: u32 = Header::CONS.bits() as u32;

/// The addresses of a region.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    start: u64,
    bytes: u64,
}

impl Extent {
    pub fn of(region: &Region) -> Extent {
        Extent { start: region.start() as u64, bytes: (region.words() * WORD) as u64 }
    }

    #[inline(always)]
    fn contains(self, value: Value) -> bool {
        value.bits().wrapping_sub(self.start) < self.bytes
    }
}

#[derive(Clone, Copy)]
pub(super) struct Copier {
    pub condemned: [Extent; 2],
    /// What the fields of a running thunk are.
    pub running: Fields,
    /// Where the next copy goes.
    pub top: *mut u64,
}

impl Copier {
    #[inline(always)]
    pub fn is_condemned(&self, value: Value) -> bool {
        value.is_pointer() & (self.condemned[0].contains(value) | self.condemned[1].contains(value))
    }

    #[inline(always)]
    fn has_values(&self, header: Header) -> bool {
        header.fields() == Fields::Values
            || header.is(ObjectKind::Running) && self.running == Fields::Values
    }

    /// The fields that an object keeps alive, and its end.
    ///
    /// # Safety
    /// `address` is the header of an object that is not condemned.
    #[inline(always)]
    pub unsafe fn fields<'h>(&self, address: *mut u64) -> (&'h mut [Value], *mut u64) {
        // SAFETY: the object is whole, and its kind says whether its fields are values.
        unsafe {
            let (header, first) = (Header(*address), address.add(1));
            let count = field_count(address, header);
            let values = if self.has_values(header) { count } else { 0 };
            (std::slice::from_raw_parts_mut(first.cast(), values), first.add(count))
        }
    }

    /// Brings a root or a field up to date, copying its object if no one has yet. The fields of the
    /// copy are left for a scan.
    #[inline(always)]
    pub fn visit(&mut self, slot: &mut Value) {
        if self.is_condemned(*slot) {
            // SAFETY: it is condemned.
            unsafe { self.evacuate(slot, &mut Worklist::new(&mut [])) }
        }
    }

    /// Copies all that the copies from `scan` on lead to.
    ///
    /// # Safety
    /// A copy starts there, or it is their end.
    pub unsafe fn complete_copies(&mut self, mut scan: *mut u64) {
        let mut storage: Storage = [MaybeUninit::uninit(); _];
        let mut pending = Worklist::new(&mut storage);
        // Only newer copies are left out, so each round starts past the end of the last.
        while scan < self.top {
            let end = self.top;
            while scan < end {
                let fields;
                // SAFETY: a copy is not condemned.
                (fields, scan) = unsafe { self.fields(header_at(scan)) };
                for field in fields.iter_mut().filter(|field| field.is_pointer()) {
                    // SAFETY: the list holds less than a batch.
                    unsafe { pending.push_if(self.is_condemned(*field), field, *field) };
                    if pending.has_batch() {
                        self.drain(&mut pending);
                    }
                }
            }
            self.drain(&mut pending);
            scan = pending.first_left_out.take().unwrap_or(self.top);
        }
    }

    #[inline(never)]
    fn drain(&mut self, pending: &mut Worklist) {
        // As local variables, they stay in the processor's registers.
        let (mut copier, mut list) = (*self, std::mem::replace(pending, Worklist::new(&mut [])));
        let mut batch = [MaybeUninit::uninit(); _];
        while let Some((mut slot, others)) = list.pop(&mut batch) {
            let mut others = others.iter();
            loop {
                // SAFETY: each field is pushed once, and only if it is condemned.
                unsafe { copier.evacuate(slot, &mut list) };
                let Some(&next) = others.next() else { break };
                slot = next;
            }
        }
        (self.top, *pending) = (copier.top, list);
    }

    /// # Safety
    /// The slot holds a condemned value.
    #[inline(always)]
    unsafe fn evacuate(&mut self, slot: *mut Value, pending: &mut Worklist) {
        // SAFETY: by the invariant the first word is a header or a pointer, the object is whole if it
        // is a header, and there is room for the copy.
        unsafe {
            let mut value = *slot;
            if Header(*value.address()).is(ObjectKind::Indirection) {
                // It leads to no thunk.
                value = Value(*value.address().add(1));
                if !self.is_condemned(value) {
                    return *slot = value;
                }
            }
            let (address, header) = (value.address(), Header(*value.address()));
            if header.bits() & 1 == 1 {
                return *slot = Value(header.bits());
            }
            if header.bits() as u32 == CELL {
                return *slot = self.copy_spine(address, pending);
            }
            let (start, count) = (self.top, field_count(address, header));
            let copy = place(&mut self.top, header, count);
            let moved = Value(copy as u64 | value.bits() & TAG_MASK);
            (*slot, *address) = (moved, moved.bits());
            let (from, to) = (address.add(1).cast::<Value>(), copy.add(1).cast::<Value>());
            if count == 2 && header.is(ObjectKind::Data) && pending.admits(start, count) {
                // Along a stream nothing overlaps, and a branch that is predicted is quicker than none.
                let fields = from.cast::<[Value; 2]>().read();
                to.cast::<[Value; 2]>().write(fields);
                for (index, field) in fields.into_iter().enumerate() {
                    if self.is_condemned(field) {
                        pending.push_if(true, to.add(index), field);
                    }
                }
            } else if self.has_values(header) && pending.admits(start, count) {
                for index in 0..count {
                    let field = *from.add(index);
                    *to.add(index) = field;
                    pending.push_if(self.is_condemned(field), to.add(index), field);
                }
            } else if count <= 4 {
                // Every region has slack at its end, so copying too much is harmless.
                to.cast::<[u64; 4]>().write(from.cast::<[u64; 4]>().read());
            } else {
                std::ptr::copy_nonoverlapping(from, to, count);
            }
        }
    }

    /// Copies a cell and the condemned ones that follow it, so that they lie in order. Otherwise the
    /// lists of a table would be interleaved, and each step along one would miss the cache.
    ///
    /// # Safety
    /// `cell` is the header of a condemned cell that has no copy yet.
    #[inline(always)]
    unsafe fn copy_spine(&mut self, mut cell: *mut u64, pending: &mut Worklist) -> Value {
        let (first, mut top) = (Value(self.top as u64 | OBJECT_TAG), self.top);
        // SAFETY: by the invariant each cell is whole, and there is room for its copy. A pointer to
        // a copy is odd, and so is no cell's header.
        unsafe {
            loop {
                let (copy, head, tail) = (top, Value(*cell.add(1)), Value(*cell.add(2)));
                (*copy, *copy.add(1), *cell) = (*cell, head.bits(), copy as u64 | OBJECT_TAG);
                top = top.add(3);
                if head.is_pointer() && pending.admits(copy, 1) {
                    pending.push_if(self.is_condemned(head), copy.add(1).cast(), head);
                }
                let is_condemned = self.is_condemned(tail);
                if !is_condemned || *tail.address() as u32 != CELL {
                    (*copy.add(2), self.top) = (tail.bits(), top);
                    if is_condemned && pending.admits(copy, 1) {
                        pending.push_if(true, copy.add(2).cast(), tail);
                    }
                    return first;
                }
                (*copy.add(2), cell) = (top as u64 | OBJECT_TAG, tail.address());
            }
        }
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
