//! The fields of copies that still point to condemned objects.
//!
//! Most of a collection's time would go in waiting for those objects, one after another. So each is
//! prefetched when its field is pushed, and the newest [`BATCH`] are taken together, which lets their
//! waits overlap. Taking the newest also keeps the parts of a tree near each other.

use crate::value::Value;
use std::mem::MaybeUninit;

pub(super) const BATCH: usize = 32;
const CAPACITY: usize = 1024;

pub(super) type Slots<const COUNT: usize> = [MaybeUninit<*mut Value>; COUNT];
pub(super) type Storage = Slots<CAPACITY>;

pub(super) struct Worklist<'s> {
    slots: &'s mut [MaybeUninit<*mut Value>],
    /// So many slots are initialised.
    len: usize,
    /// The first copy for whose fields there was no room. A scan from there on finds them again.
    pub first_left_out: Option<*mut u64>,
}

impl<'s> Worklist<'s> {
    #[inline(always)]
    pub fn new(slots: &'s mut [MaybeUninit<*mut Value>]) -> Worklist<'s> {
        Worklist { slots, len: 0, first_left_out: None }
    }

    #[inline(always)]
    pub fn has_batch(&self) -> bool {
        self.len >= BATCH
    }

    /// Answers whether so many fields of a copy can be pushed, and otherwise leaves that out.
    #[inline(always)]
    pub fn admits(&mut self, copy: *mut u64, fields: usize) -> bool {
        let has_room = self.len + fields <= self.slots.len();
        if !has_room {
            self.first_left_out.get_or_insert(copy);
        }
        has_room
    }

    /// It takes no branch, since the processor could not predict which fields are condemned.
    ///
    /// # Safety
    /// There is room for one more.
    #[inline(always)]
    pub unsafe fn push_if(&mut self, is_condemned: bool, slot: *mut Value, value: Value) {
        // SAFETY: as the caller promises.
        unsafe { self.slots.get_unchecked_mut(self.len) }.write(slot);
        self.len += usize::from(is_condemned);
        prefetch(std::hint::select_unpredictable(is_condemned, value.bits() as _, slot.cast()));
    }

    /// Takes the newest fields: the first of them, and the rest, which it moves to `others`.
    #[inline(always)]
    pub fn pop<'o>(
        &mut self,
        others: &'o mut Slots<BATCH>,
    ) -> Option<(*mut Value, &'o [*mut Value])> {
        let count = self.len.min(BATCH).checked_sub(1)?;
        self.len -= count + 1;
        // SAFETY: those slots were below the length. A call of `memcpy` would cost more than this loop,
        // which the volatile reads keep from becoming one.
        unsafe {
            let first = self.slots.as_ptr().add(self.len).cast::<*mut Value>();
            (0..count)
                .for_each(|index| _ = others[index].write(first.add(1 + index).read_volatile()));
            Some((*first, others[..count].assume_init_ref()))
        }
    }
}

#[inline(always)]
fn prefetch(address: *const i8) {
    cfg_select! {
        target_arch = "x86_64" => {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            // SAFETY: every such processor has the instruction, which faults on no address.
            unsafe { _mm_prefetch(address, _MM_HINT_T0) }
        }
        target_arch = "aarch64" => {
            // SAFETY: the instruction changes nothing, and faults on no address.
            unsafe {
                std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags))
            }
        }
        _ => _ = address,
    }
}
