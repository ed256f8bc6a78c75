//! Strings that are put together a word at a time.
//!
//! A string is read by words, and the processor stalls on a word that has just been written in parts.
//!
//! Invariant: that of [`super::object`].

use super::object::Room;
use crate::value::{Header, ObjectKind, Value, WORD, words};

const BYTE_BITS: usize = u8::BITS as usize;
/// The most bytes that leave a string a small object, whose header needs no word before it.
pub(super) const LONGEST: usize = (Header::LARGE - 2) * WORD;

/// The bytes of a string that is being made.
pub(super) struct Packer {
    /// There is room from here on for [`LONGEST`] bytes, and a word after them.
    start: *mut u64,
    /// The bytes of the last word, the first lowest.
    pending: u64,
    length: usize,
}

impl Packer {
    /// Adds at most eight bytes, the first lowest, above which the word has only zeros.
    #[inline(always)]
    fn push(&mut self, bytes: u64, count: usize) -> Option<()> {
        let (index, used) = (self.length / WORD, self.length % WORD);
        self.length = Some(self.length + count).filter(|&length| length <= LONGEST)?;
        let both = u128::from(bytes) << (used * BYTE_BITS) | u128::from(self.pending);
        // SAFETY: the word begins within the room.
        unsafe { *self.start.add(index) = (both as u64).to_le() };
        self.pending = if used + count < WORD { both as u64 } else { (both >> u64::BITS) as u64 };
        Some(())
    }

    #[inline(always)]
    pub fn push_char(&mut self, character: char) -> Option<()> {
        if character.is_ascii() {
            return self.push(character.into(), 1);
        }
        let mut bytes = [0; WORD];
        let count = character.encode_utf8(&mut bytes).len();
        self.push(u64::from_le_bytes(bytes), count)
    }

    /// # Safety
    /// It is a flat string of a running machine.
    #[inline(always)]
    pub unsafe fn push_string(&mut self, string: Value) -> Option<()> {
        // SAFETY: a string has its length, and then its bytes in whole words that end in zeros.
        let field = |index| unsafe { *string.address().add(1 + index) };
        let length = field(0) as usize >> 1;
        (0..length.div_ceil(WORD)).try_for_each(|index| {
            self.push(u64::from_le(field(1 + index)), WORD.min(length - index * WORD))
        })
    }

    #[inline(always)]
    pub fn push_int(&mut self, number: i64) -> Option<()> {
        const WORDFUL: u64 = 10_u64.pow(WORD as u32);
        if number.unsigned_abs() >= WORDFUL {
            return itoa::Buffer::new()
                .format(number)
                .chars()
                .try_for_each(|it| self.push_char(it));
        }
        if number < 0 {
            self.push_char('-')?;
        }
        let (mut rest, mut digits, mut count) = (number.unsigned_abs() as u32, 0, 0);
        while rest > 0 || count == 0 {
            digits = digits << BYTE_BITS | (u64::from(b'0') + u64::from(rest % 10));
            (rest, count) = (rest / 10, count + 1);
        }
        self.push(digits, count)
    }
}

impl Room<'_> {
    /// What [`Room::packed`] needs.
    pub(super) const PACKED_WORDS: usize = words(Header::LARGE - 1) + 1;

    /// The string that `fill` makes, unless that gives up or has more than [`LONGEST`] bytes.
    #[inline(always)]
    pub(super) fn packed(&mut self, fill: impl FnOnce(&mut Packer) -> Option<()>) -> Option<Value> {
        assert!(self.top.wrapping_add(Room::PACKED_WORDS) <= self.end, "room is reserved first");
        let mut packer = Packer { start: self.top.wrapping_add(2), pending: 0, length: 0 };
        fill(&mut packer)?;
        let Packer { start, pending, length } = packer;
        let count = 1 + length.div_ceil(WORD);
        // SAFETY: there is room for one word after the longest string. The packer has written all the
        // fields but the length, and but the last if that is not full.
        unsafe {
            *start.add(length / WORD) = pending.to_le();
            let (string, fields) = self.unwritten(Header::new(ObjectKind::String, 0, count), count);
            *fields = Value::int(length as i64).bits();
            Some(string)
        }
    }
}
