//! Zeroed memory from the system, which it may refuse.

use crate::limit::Refused;
use crate::value::WORD;
use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;
/// Bytes past the end that can be read, for the collector's copies of a fixed size.
const OVERREAD: usize = 4 * WORD;

/// Only the pages that are touched cost memory.
pub(crate) struct Region {
    _mapping: MmapMut,
    start: *mut u64,
    words: usize,
}

impl Region {
    pub fn new(words: usize) -> Result<Region, Refused> {
        let bytes = words.checked_mul(WORD).ok_or(Refused)?;
        let alignment = if bytes >= HUGE_PAGE { HUGE_PAGE } else { WORD };
        let mut mapping =
            MmapMut::map_anon(bytes.checked_add(alignment + OVERREAD).ok_or(Refused)?)
                .map_err(|_| Refused)?;
        // Faulting memory in by small pages can take longer than the work done in it.
        #[cfg(target_os = "linux")]
        if bytes >= HUGE_PAGE {
            mapping.advise(memmap2::Advice::HugePage).ok();
        }
        let start = mapping.as_mut_ptr();
        let start = start.wrapping_add(start.align_offset(alignment)).cast();
        Ok(Region { _mapping: mapping, start, words })
    }

    pub fn start(&self) -> *mut u64 {
        self.start
    }

    pub fn end(&self) -> *mut u64 {
        self.start.wrapping_add(self.words)
    }

    pub fn words(&self) -> usize {
        self.words
    }

    /// How many words lie before an address in it.
    pub fn offset(&self, address: *mut u64) -> usize {
        (address as usize - self.start as usize) / WORD
    }

    #[inline]
    pub fn contains(&self, address: u64) -> bool {
        (address as usize).wrapping_sub(self.start as usize) < self.words * WORD
    }
}
