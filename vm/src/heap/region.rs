//! Zeroed memory from the system, which it may refuse.

#[cfg(target_family = "wasm")]
mod allocation;

use crate::limit::Refused;
use crate::value::WORD;
#[cfg(target_family = "wasm")]
use allocation::Allocation as Mapping;
#[cfg(not(target_family = "wasm"))]
use memmap2::MmapMut as Mapping;

const HUGE_PAGE: usize = 2 << 20;
/// A large region begins with so many bytes of small pages. The system has those to hand, whereas a
/// virtual machine may have to get a huge one back from its host, which takes several milliseconds.
const SMALL_START: usize = 2 << 20;
/// Bytes past the end that can be read, for the collector's copies of a fixed size.
const OVERREAD: usize = 4 * WORD;

fn zeroed(bytes: usize) -> Option<Mapping> {
    #[cfg(target_family = "wasm")]
    return Mapping::zeroed(bytes);
    #[cfg(not(target_family = "wasm"))]
    Mapping::map_anon(bytes).ok()
}

/// Where memory is mapped, only the pages that are touched cost any.
pub(crate) struct Region {
    _mapping: Mapping,
    start: *mut u64,
    words: usize,
}

impl Region {
    pub fn new(words: usize) -> Result<Region, Refused> {
        Region::after_gap(0, words)
    }

    /// No other region lies in the `gap` bytes below this one.
    pub fn after_gap(gap: usize, words: usize) -> Result<Region, Refused> {
        let bytes = words.checked_mul(WORD).ok_or(Refused)?;
        let is_huge = bytes >= HUGE_PAGE + SMALL_START;
        let (alignment, lead) = if is_huge { (HUGE_PAGE, SMALL_START) } else { (WORD, 0) };
        let bytes = (bytes - lead).checked_next_multiple_of(alignment).ok_or(Refused)?;
        let mut mapping =
            bytes.checked_add(gap + lead + alignment + OVERREAD).and_then(zeroed).ok_or(Refused)?;
        let offset = gap + mapping.as_mut_ptr().wrapping_add(gap + lead).align_offset(alignment);
        // Faulting memory in by small pages can take longer than the work done in it.
        #[cfg(target_os = "linux")]
        if is_huge {
            mapping.advise_range(memmap2::Advice::HugePage, offset + lead, bytes).ok();
        }
        let start = mapping.as_mut_ptr().wrapping_add(offset).cast();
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
        address.wrapping_sub(self.start as u64) < (self.words * WORD) as u64
    }
}
