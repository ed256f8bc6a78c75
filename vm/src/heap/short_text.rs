//! Strings that are put together a word at a time.
//!
//! A string is read by words, and the processor stalls on a word that has just been written in parts.
//!
//! Invariant: that of [`super::object`].

use super::object::Room;
use crate::value::{Header, ObjectKind, Value, WORD, words};

const BYTE_BITS: usize = u8::BITS as usize;
const WORDFUL: u64 = 10_u64.pow(WORD as u32);
const ZERO_DIGITS: u64 = u64::from_le_bytes([b'0'; WORD]);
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
        if number < 0 {
            self.push_char('-')?;
        }
        // Each word takes eight digits, and only the first has fewer.
        let (mut rest, mut later, mut count) = (number.unsigned_abs(), [0; 2], 0);
        while rest >= WORDFUL {
            (later[count], rest, count) = (rest % WORDFUL, rest / WORDFUL, count + 1);
        }
        let first = digits(rest);
        let zeros = (first.trailing_zeros() as usize / BYTE_BITS).min(WORD - 1);
        self.push((first | ZERO_DIGITS) >> (zeros * BYTE_BITS), WORD - zeros)?;
        later[..count].iter().rev().try_for_each(|&it| self.push(digits(it) | ZERO_DIGITS, WORD))
    }
}

/// The eight digits of a number below [`WORDFUL`], one to a byte and the first lowest. Each step halves
/// all the lanes of the word at once, so no digit waits for the division that gives its neighbour.
#[inline(always)]
fn digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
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
