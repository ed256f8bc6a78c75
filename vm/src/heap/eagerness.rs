//! Whether so little is alive that a thunk which is sure to be needed may be evaluated at once, even if
//! that holds data for longer.
//!
//! A heap can be eager only from before its first collection, and never becomes so again. Until then a
//! running thunk keeps its captures.

use super::{Collection, Heap};
use crate::value::{Header, ObjectKind, Value, WORD};

/// The most that may be alive, on the heap and the stack together.
const MOST_EAGER_WORDS: usize = (4 << 20) / WORD;
/// The same in the modes for tests, whose programs are small.
const MOST_EAGER_WORDS_IN_TESTS: usize = 64;
/// Under a lower limit on the heap, what eagerness holds might be missed.
const LEAST_LIMIT_WORDS: usize = (128 << 20) / WORD;

impl Heap {
    pub fn is_eager(&self) -> bool {
        self.registers.is_eager.get()
    }

    /// It has no effect after a collection.
    pub fn begin_eagerness(&mut self) {
        if self.stats.minor_collections + self.stats.major_collections == 0 {
            self.registers.is_eager.set(self.max_words >= LEAST_LIMIT_WORDS);
        }
    }

    pub fn end_eagerness(&mut self) {
        self.registers.is_eager.set(false);
    }

    fn most_eager_words(&self) -> usize {
        match self.collection {
            Collection::Normal => MOST_EAGER_WORDS,
            Collection::Frequent | Collection::EveryAllocation | Collection::Full => {
                MOST_EAGER_WORDS_IN_TESTS
            }
        }
    }

    pub fn has_outgrown_eagerness(&self) -> bool {
        self.is_eager() && self.policy.live + self.stack_words() > self.most_eager_words()
    }

    /// Whether an old generation of so many words calls for a major collection, to see how much lives.
    pub(super) fn may_have_outgrown_eagerness(&self, old: usize) -> bool {
        self.is_eager() && old > 2 * self.most_eager_words()
    }

    /// Accounts for a frame that is dropped, and lets the thunk that it was running be entered again.
    pub fn undo_frame(&mut self, thunk: Option<Value>) {
        self.stats.undone_frames += 1;
        if let Some(thunk) = thunk.filter(|&it| self.is_eager() && self.is(it, ObjectKind::Running))
        {
            self.set_header_bits(thunk, Header::KIND_BYTE, ObjectKind::Thunk as u64);
        }
    }
}
