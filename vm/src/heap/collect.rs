//! The collector: Cheney's copying scan, which never recurses, and when to run which kind.
//!
//! Invariant: during a collection, an object in a condemned region has either its header or a
//! pointer to its copy, and the destination has room for everything that is condemned.

use super::object::{field_count, place};
use super::{Collection, Heap, NURSERY_WORDS, Region, SLACK_WORDS};
use crate::failure::Limit;
use crate::value::{Header, ObjectKind, TAG_MASK, Value, WORD};
use std::ops::Range;
use std::time::Instant;

/// The old generation is collected when it has grown to this many times what last survived…
const GROWTH: usize = 3;
/// …and this much more.
const HEADROOM_WORDS: usize = NURSERY_WORDS;
/// How often a minor collection is tried again while major ones are cheaper.
const RETRY_MINOR_EVERY: u64 = 32;
/// What the stress modes leave in the nursery: a pointer to nowhere, so that a missed root shows.
const POISON: u64 = 0xdead_dead_dead_de01;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Nursery,
    Everything,
}

#[derive(Default)]
pub(super) struct Policy {
    /// The words that survived the last major collection.
    pub live: usize,
    /// Those that survived the last minor one.
    promoted: usize,
}

pub(crate) struct Collector {
    pub scope: Scope,
    condemned: [Range<u64>; 2],
    top: *mut u64,
}

impl Collector {
    #[inline(always)]
    fn is_condemned(&self, value: Value) -> bool {
        let within =
            |range: &Range<u64>| value.bits().wrapping_sub(range.start) < range.end - range.start;
        value.is_pointer() && (within(&self.condemned[0]) || within(&self.condemned[1]))
    }

    /// Brings a root or a field up to date, copying its object if no one has yet.
    #[inline(always)]
    pub fn visit(&mut self, slot: &mut Value) {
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

    /// # Safety
    /// `address` is the header of an object that is not condemned.
    #[inline(always)]
    unsafe fn scan_object(&mut self, heap: &Heap, address: *mut u64) -> *mut u64 {
        // SAFETY: the object is whole, and its fields are values if it is scanned.
        unsafe {
            let header = Header(*address);
            let end = address.add(1 + field_count(address, header));
            if heap.is_scanned(header) {
                let mut field = address.add(1);
                while field < end {
                    self.visit(&mut *field.cast());
                    field = field.add(1);
                }
            }
            end
        }
    }
}

impl Heap {
    pub(super) fn spill_remembered(&mut self) {
        let start = self.remembered_buffer.start();
        let count = self.remembered_buffer.offset(self.registers.remembered_top.replace(start));
        // SAFETY: the engines have written a thunk to each word below the top.
        self.remembered.extend(unsafe { std::slice::from_raw_parts(start.cast::<Value>(), count) });
    }

    /// Empties the nursery, and leaves room in it for `needed` words. `roots` visits every root; a
    /// minor collection needs only those that have changed since the last one.
    pub fn collect(
        &mut self,
        needed: usize,
        roots: impl FnOnce(&mut Collector),
    ) -> Result<(), Limit> {
        let started = Instant::now();
        let young = self.nursery.offset(self.registers.hp.get());
        let old = self.old.offset(self.old_top);
        let scope = self.choose_scope(young, old);
        let extent = |region: &Region| region.start() as u64..region.end() as u64;
        let mut condemned = [extent(&self.nursery), 0..0];
        let mut vacated = None;
        if scope == Scope::Everything {
            let fresh = self.destination(young + old)?;
            condemned[1] = extent(&self.old);
            self.old_top = fresh.start();
            vacated = Some(std::mem::replace(&mut self.old, fresh));
        }
        let first_copy = self.old_top;
        self.old_top = self.copy(Collector { scope, condemned, top: first_copy }, roots);

        let copied = self.old.offset(self.old_top) - self.old.offset(first_copy);
        self.stats.bytes_allocated += (young * WORD) as u64;
        self.stats.bytes_copied += (copied * WORD) as u64;
        if scope == Scope::Everything {
            self.spare = vacated.filter(|_| old <= 2 * NURSERY_WORDS);
            self.policy.live = copied;
            self.stats.major_collections += 1;
            self.stats.peak_live_bytes = self.stats.peak_live_bytes.max((copied * WORD) as u64);
        } else {
            self.policy.promoted = copied;
            self.stats.minor_collections += 1;
        }
        if self.collection != Collection::Normal {
            // SAFETY: the words are in the nursery, where nothing lives any more.
            unsafe { std::slice::from_raw_parts_mut(self.nursery.start(), young) }.fill(POISON);
        }
        self.reset_nursery();
        self.stats.time += started.elapsed();
        if self.policy.live.saturating_add(needed) > self.max_words {
            return Err(Limit::Heap);
        }
        // Doubled, so that an object that keeps growing does not move it each time. It shrinks again
        // afterwards, to fit the processor's cache.
        let (least, usual) = (needed + SLACK_WORDS, self.usual_nursery_words);
        if least > self.nursery.words() || least <= usual && usual < self.nursery.words() {
            self.nursery = Region::new(if least <= usual { usual } else { needed + least })?;
            self.reset_nursery();
        }
        Ok(())
    }

    fn choose_scope(&self, young: usize, old: usize) -> Scope {
        let Policy { live, promoted } = self.policy;
        let collections = self.stats.minor_collections + self.stats.major_collections;
        let is_due =
            old > (GROWTH * live + HEADROOM_WORDS).min(self.max_words.max(live + live / 4));
        // A dead thunk in the old generation keeps the whole of its stream alive in a minor
        // collection. While little is really live, it is cheaper to collect everything.
        let is_cheaper = promoted > 2 * live + SLACK_WORDS
            && old <= live
            && !collections.is_multiple_of(RETRY_MINOR_EVERY);
        let is_exercise =
            self.collection != Collection::Normal && collections % 8 == 7 && old < 64 * SLACK_WORDS;
        let fits = old + young + SLACK_WORDS <= self.old.words();
        if is_due || is_cheaper || is_exercise || !fits || self.collection == Collection::Full {
            Scope::Everything
        } else {
            Scope::Nursery
        }
    }

    /// A region that can take everything, and preferably what will be promoted before the next time.
    fn destination(&mut self, condemned: usize) -> Result<Region, Limit> {
        let least = condemned + SLACK_WORDS;
        let headroom = if self.collection == Collection::Normal { HEADROOM_WORDS } else { 0 };
        let ample = GROWTH * least + headroom + 2 * self.nursery.words();
        if let Some(spare) = self.spare.take().filter(|spare| spare.words() >= least + ample / 2) {
            return Ok(spare);
        }
        Ok(Region::new(ample).or_else(|_| Region::new(least + least / 4))?)
    }

    fn copy(&mut self, mut collector: Collector, roots: impl FnOnce(&mut Collector)) -> *mut u64 {
        let mut scan = collector.top;
        self.spill_remembered();
        let thunks =
            if collector.scope == Scope::Nursery { &self.remembered } else { &self.definitions };
        for thunk in thunks {
            // SAFETY: remembered thunks are outside the nursery, and static ones never move.
            unsafe { collector.scan_object(self, thunk.address()) };
        }
        self.remembered.clear();
        roots(&mut collector);
        while scan < collector.top {
            // SAFETY: the copies lie end to end, each large one after its count, which is odd.
            scan = unsafe { collector.scan_object(self, scan.add(*scan as usize & 1)) };
        }
        scan
    }
}
