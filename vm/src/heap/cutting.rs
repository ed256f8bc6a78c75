//! Strings that are made of the bytes of others, a word at a time. Most are so short that calling
//! `memcpy` would cost more than the copy.
//!
//! Invariant: that of [`super::object`].

use super::object::Room;
use crate::value::{Header, ObjectKind, Value, WORD, words};

impl Room<'_> {
    /// The most words that any string of so many bytes takes here.
    pub(super) const fn words_for_text(bytes: usize) -> usize {
        words(2 + bytes / WORD) + 1
    }

    /// A string and the address of its bytes.
    ///
    /// # Safety
    /// The caller writes those bytes, and zeros up to the end of their last word.
    #[inline(always)]
    unsafe fn unwritten_string(&mut self, length: usize) -> (Value, *mut u64) {
        let count = 1 + length.div_ceil(WORD);
        // SAFETY: the length is written here, and the other fields by the caller.
        unsafe {
            let (string, fields) = self.unwritten(Header::new(ObjectKind::String, 0, count), count);
            *fields = Value::int(length as i64).bits();
            (string, fields.add(1))
        }
    }

    /// A string of the bytes, with each word of them converted.
    ///
    /// # Safety
    /// They are whole characters of a flat string in the heap. The conversion keeps each character one.
    #[inline(always)]
    pub(super) unsafe fn part_of_string(
        &mut self,
        bytes: &[u8],
        convert: impl Fn(u64) -> u64,
    ) -> Value {
        let (source, count) = (bytes.as_ptr().cast::<u64>(), bytes.len().div_ceil(WORD));
        // SAFETY: every region can be read a little past its end, and all the words are written.
        unsafe {
            let (string, target) = self.unwritten_string(bytes.len());
            for index in 0..count {
                let missing = ((index + 1) * WORD).saturating_sub(bytes.len());
                let mask = (u64::MAX >> (missing * u8::BITS as usize)).to_le();
                *target.add(index) = convert(source.add(index).read_unaligned()) & mask;
            }
            string
        }
    }

    /// One string of several, which have `length` bytes together.
    ///
    /// # Safety
    /// Each is the whole text of a flat string in the heap, and the length is right.
    #[inline(always)]
    pub(super) unsafe fn joined_strings<'t>(
        &mut self,
        length: usize,
        texts: impl Iterator<Item = &'t str>,
    ) -> Value {
        let end = self.top.wrapping_add(Room::words_for_text(length));
        assert!(end <= self.end, "room is reserved first");
        // SAFETY: a string's bytes are in whole words. No write goes more than a word past the new
        // bytes, for which there is room, and the last one leaves zeros there.
        unsafe {
            let (string, mut target) = self.unwritten_string(length);
            for text in texts {
                for index in 0..text.len().div_ceil(WORD) {
                    let word = text.as_ptr().cast::<u64>().add(index).read_volatile();
                    target.add(index).write_unaligned(word);
                }
                target = target.byte_add(text.len());
            }
            target.write_unaligned(0);
            string
        }
    }
}
