//! The heap: a nursery with bump allocation, an old generation that is copied when it has doubled or tripled,
//! and the program's static objects.

mod array;
mod collector;
mod contents;
mod copier;
mod cutting;
mod decider;
mod definitions;
mod eagerness;
mod escape;
mod generations;
mod limbs;
mod number;
mod object;
mod order;
mod recovery;
mod region;
mod rope;
mod short_text;
mod shortcut;
mod text;
mod thunk;
mod view;
mod worklist;

pub(crate) use array::Array;
pub use array::Version;
pub(crate) use collector::{Collector, Scope};
pub(crate) use contents::Contents;
pub use decider::{Decider, Deciders};
pub(crate) use escape::{Height, Heights};
pub(crate) use number::{FLOAT_WORDS, Integer, integer_fields};
pub(crate) use object::{Room, string_fields};
pub use order::{Comparands, QuickComparison};
pub(crate) use recovery::Damage;
pub(crate) use region::Region;
pub(crate) use rope::LONGEST_COPY;
pub(crate) use shortcut::parse_int;
pub use shortcut::{Shortcut, shortcut};
pub(crate) use text::Text;
pub(crate) use view::View;

use crate::limit::Refused;
use crate::registers::Registers;
use crate::value::{Value, WORD};
use std::sync::Arc;
use std::time::Duration;

/// Below the heap limit, this many words can be allocated without looking again.
pub const SLACK_WORDS: usize = 256;
/// Only as much of it is used as the collections call for. WebAssembly pays for the rest too.
const NURSERY_WORDS: usize = if cfg!(target_family = "wasm") { 4 << 20 } else { 16 << 20 } / WORD;
/// A pointer at most this far below the heap pointer is young, for no other object lies so near below
/// the nursery. In a nursery of the usual size, every young pointer does.
pub const YOUNG_REACH: usize = NURSERY_WORDS * WORD;
const REMEMBERED_BUFFER: usize = 1024;
/// No limit is higher. With 32 bits the collector then has room to copy, and no size that is
/// worked out from an object's length overflows.
pub(crate) const LARGEST_HEAP: usize = if usize::BITS > 32 { usize::MAX } else { 1 << 30 };

/// When the collector runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Collection {
    #[default]
    Normal,
    /// After every few objects, so that machine code also allocates between collections.
    Frequent,
    EveryAllocation,
    /// For measuring. Each collection is of the whole heap, and comes once an eighth of the live
    /// data has been allocated again, so the peak is known to within that.
    Full,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct HeapStats {
    pub bytes_allocated: u64,
    pub bytes_copied: u64,
    pub minor_collections: u64,
    pub major_collections: u64,
    /// How many frames have been dropped in undoing early calls.
    pub undone_frames: u64,
    pub time: Duration,
    /// The most that has survived a collection of the whole heap.
    pub peak_live_bytes: u64,
    /// The most that frames have taken, and the most that handlers have, together. It is zero
    /// unless the collection is [`Collection::Full`].
    pub peak_stack_bytes: u64,
}

impl HeapStats {
    /// The peaks stay those of all the time.
    pub(crate) fn since(self, earlier: HeapStats) -> HeapStats {
        HeapStats {
            bytes_allocated: self.bytes_allocated - earlier.bytes_allocated,
            bytes_copied: self.bytes_copied - earlier.bytes_copied,
            minor_collections: self.minor_collections - earlier.minor_collections,
            major_collections: self.major_collections - earlier.major_collections,
            time: self.time - earlier.time,
            ..self
        }
    }
}

pub(crate) struct Heap {
    registers: Arc<Registers>,
    collection: Collection,
    max_words: usize,
    nursery: Region,
    usual_nursery_words: usize,
    old: Region,
    old_top: *mut u64,
    /// The old generation before this one, kept while it is small.
    spare: Option<Region>,
    statics: Region,
    statics_top: *mut u64,
    definitions: definitions::Definitions,
    /// Objects outside the nursery that have changed since the last collection, and the untagged
    /// addresses of such elements of arrays. The engines fill the buffer, and it spills into the list.
    remembered: Vec<Value>,
    remembered_buffer: Region,
    policy: generations::Policy,
    stats: HeapStats,
}

impl Heap {
    pub fn new(
        registers: Arc<Registers>,
        collection: Collection,
        max_bytes: usize,
        static_words: usize,
    ) -> Result<Heap, Refused> {
        let max_words = max_bytes.clamp(0, LARGEST_HEAP) / WORD;
        let nursery_words = match collection {
            Collection::Normal | Collection::Full => NURSERY_WORDS.min(max_words / 4),
            Collection::Frequent | Collection::EveryAllocation => 0,
        };
        let usual_nursery_words = nursery_words.max(4 * SLACK_WORDS);
        let (old, statics) = (Region::new(SLACK_WORDS)?, Region::new(static_words)?);
        let mut heap = Heap {
            registers,
            collection,
            max_words,
            nursery: Region::after_gap(YOUNG_REACH, usual_nursery_words)?,
            usual_nursery_words,
            old_top: old.start(),
            old,
            spare: None,
            statics_top: statics.start(),
            statics,
            definitions: definitions::Definitions::default(),
            remembered: Vec::new(),
            remembered_buffer: Region::new(REMEMBERED_BUFFER)?,
            policy: generations::Policy::default(),
            stats: HeapStats::default(),
        };
        heap.registers.remembered_top.set(heap.remembered_buffer.start());
        heap.registers.remembered_end.set(heap.remembered_buffer.end());
        heap.reset_nursery();
        Ok(heap)
    }

    fn reset_nursery(&mut self) {
        let (registers, start) = (&self.registers, self.nursery.start());
        registers.hp.set(start);
        registers.nursery_start.set(start);
        registers.nursery_bytes.set(self.nursery.words() * WORD);
        registers.heap_limit.set(match self.collection {
            Collection::Normal => self.usual_limit(),
            Collection::Frequent => start.wrapping_add(self.stats.minor_collections as usize % 61),
            Collection::Full => {
                start.wrapping_add((self.policy.live / 8).min(self.nursery.words() - SLACK_WORDS))
            }
            Collection::EveryAllocation => std::ptr::null_mut(),
        });
    }

    /// It varies a little. A loop whose turns fit the nursery exactly could otherwise meet every
    /// collection at the point where it holds most.
    fn usual_limit(&self) -> *mut u64 {
        let span = self.policy.span.min(self.nursery.words());
        let sixty_fourths = (self.stats.minor_collections % 8) as usize;
        self.nursery.start().wrapping_add(span - span / 64 * sixty_fourths - SLACK_WORDS)
    }

    /// Makes the engines stop before their next allocation.
    pub fn stop_at_once(&mut self) {
        self.registers.heap_limit.set(std::ptr::null_mut());
    }

    /// Makes the engines stop once so many more bytes have been allocated, if the nursery lasts so
    /// long. Answers whether it has room for `needed` words.
    pub fn stop_after(&mut self, bytes: u64, needed: usize) -> bool {
        let (hp, last) = (self.registers.hp.get(), self.usual_limit());
        self.registers.heap_limit.set(hp.wrapping_add(bytes as usize / WORD).min(last));
        self.has_room(needed)
    }

    /// Whether so many words can be allocated without a collection.
    #[inline]
    pub fn has_room(&self, words: usize) -> bool {
        let hp = self.registers.hp.get();
        hp <= self.registers.heap_limit.get()
            && words <= self.nursery.words() - self.nursery.offset(hp)
    }

    /// Allocates in the nursery, after `has_room` or a collection has shown that there is room.
    #[inline]
    pub fn room<T>(&mut self, fill: impl FnOnce(&mut Room, &Heap) -> T) -> T {
        let mut top = self.registers.hp.get();
        let filled = fill(&mut Room { top: &mut top, end: self.nursery.end() }, self);
        self.registers.hp.set(top);
        filled
    }

    /// Allocates the next of the module's static objects, which lasts for the whole run and points
    /// only to others like it.
    pub fn add_static(&mut self, fill: impl FnOnce(&mut Room) -> Value) -> Value {
        let object = fill(&mut Room { top: &mut self.statics_top, end: self.statics.end() });
        self.definitions.add(object, self.header(object));
        object
    }

    pub fn spare_static_words(&self) -> usize {
        self.statics.words() - self.statics.offset(self.statics_top)
    }

    /// The write barrier.
    fn remember(&mut self, changed: Value) {
        if !self.nursery.contains(changed.bits()) {
            self.spill_remembered();
            self.remembered.push(changed);
        }
    }

    /// No chain of objects is longer than this, unless it is a cycle.
    pub fn words_in_use(&self) -> usize {
        self.nursery.offset(self.registers.hp.get())
            + self.old.offset(self.old_top)
            + self.statics.offset(self.statics_top)
    }

    pub fn max_bytes(&self) -> usize {
        self.max_words * WORD
    }

    /// Asks how far the stack has grown, if the run is being measured.
    pub fn measure_stack(&mut self, peak_bytes: impl FnOnce() -> usize) {
        if self.collection == Collection::Full {
            self.stats.peak_stack_bytes = peak_bytes() as u64;
        }
    }

    pub fn stats(&self) -> HeapStats {
        let pending = self.nursery.offset(self.registers.hp.get()) * WORD;
        HeapStats { bytes_allocated: self.stats.bytes_allocated + pending as u64, ..self.stats }
    }
}
