//! Sets of registers, as bits.

use super::{NARROW_REGISTERS, Reg};

/// A set of the first [`NARROW_REGISTERS`] registers, which are all that a narrow function has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegSet(u128);

impl RegSet {
    pub fn below(count: u32) -> RegSet {
        RegSet(u128::MAX.checked_shr(NARROW_REGISTERS - count).unwrap_or(0))
    }

    /// The low half first.
    pub fn halves(self) -> [u64; 2] {
        [self.0 as u64, (self.0 >> u64::BITS) as u64]
    }

    pub(crate) fn of_halves([low, high]: [u64; 2]) -> RegSet {
        RegSet(u128::from(high) << u64::BITS | u128::from(low))
    }

    pub fn contains(self, reg: Reg) -> bool {
        self.0 >> reg.0 & 1 == 1
    }

    pub fn insert(&mut self, reg: Reg) {
        self.0 |= 1 << reg.0;
    }

    pub fn remove(&mut self, reg: Reg) {
        self.0 &= !(1 << reg.0);
    }

    pub fn union(self, other: RegSet) -> RegSet {
        RegSet(self.0 | other.0)
    }

    pub fn intersection(self, other: RegSet) -> RegSet {
        RegSet(self.0 & other.0)
    }

    pub fn without(self, other: RegSet) -> RegSet {
        RegSet(self.0 & !other.0)
    }

    /// The same words, as registers of a frame that starts so many words lower. They must all fit.
    pub fn shifted_up(self, words: u32) -> RegSet {
        RegSet(self.0 << words)
    }

    pub fn shifted_down(self, words: u32) -> RegSet {
        RegSet(self.0 >> words)
    }

    pub fn lowest_absent(self) -> Reg {
        Reg(self.0.trailing_ones())
    }

    /// One more than its highest register.
    pub(super) fn extent(self) -> u32 {
        NARROW_REGISTERS - self.0.leading_zeros()
    }

    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = Reg> {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| Reg(self.0.trailing_zeros()))?;
            self.0 &= self.0 - 1;
            Some(lowest)
        })
    }
}
