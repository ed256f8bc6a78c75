//! The primitives of the module `String`, whose positions count characters.

use super::Computed;
use crate::bytecode::Reg;
use crate::failure::{Limit, Stop};
use crate::heap::{LONGEST_COPY, Room, string_fields};
use crate::machine::Machine;
use crate::value::{Value, words};
use ltry_frontend::primitive::is_space;
use std::borrow::Cow;

/// So many bytes are converted for one unit of fuel, between looks at the interrupt.
const BYTES_PER_UNIT: usize = 1 << 16;

impl Machine<'_> {
    pub(super) fn whole_text(&self, value: Value) -> Result<Cow<'_, str>, Stop> {
        let text = self.text(value)?;
        self.pay((text.len() / BYTES_PER_UNIT) as u64)?;
        Ok(text.whole().map_err(Limit::from)?)
    }

    /// A string that turns out to be ASCII remembers it, and is never counted again.
    pub(super) fn string_length(&mut self, string: Value) -> Result<usize, Stop> {
        let text = self.text(string)?;
        if text.is_known_ascii() {
            return Ok(text.len());
        }
        self.pay((text.len() / BYTES_PER_UNIT) as u64)?;
        let count = text.pieces().map(|piece| piece.chars().count()).sum();
        if count == text.len() {
            self.heap.mark_ascii(string);
        }
        Ok(count)
    }

    pub(super) fn slice(&mut self, from: i64, to: i64, string: Value) -> Computed {
        let length = self.string_length(string)?;
        let [mut from, mut to] =
            [from, to].map(|position| position.clamp(0, length as i64) as usize);
        if (from, to) == (0, length) {
            return Ok(string);
        }
        let (text, mut part) = (self.text(string)?, String::new());
        for piece in text.pieces() {
            let count = if text.is_known_ascii() { piece.len() } else { piece.chars().count() };
            let offset = |position: usize| match count == piece.len() {
                true => position.min(count),
                false => {
                    piece.char_indices().nth(position).map_or(piece.len(), |(offset, _)| offset)
                }
            };
            part.push_str(piece.get(offset(from)..offset(to)).unwrap_or(""));
            if to <= count {
                break;
            }
            (from, to) = (from.saturating_sub(count), to - count);
        }
        self.string(&part)
    }

    pub(super) fn find(&self, part: Value, string: Value) -> Computed {
        let (part, text) = (self.whole_text(part)?, self.whole_text(string)?);
        Ok(Value::int(text.find(&*part).map_or(-1, |offset| text[..offset].chars().count() as i64)))
    }

    pub(super) fn split(&mut self, operands: &[Reg]) -> Computed {
        let separator = self.whole_text(self.stack.get(operands[0]))?.into_owned();
        let text = self.whole_text(self.stack.get(operands[1]))?.into_owned();
        self.list_of_strings(text.split(&*separator))
    }

    pub(super) fn split_words(&mut self, string: Value) -> Computed {
        let text = self.whole_text(string)?.into_owned();
        self.list_of_strings(text.split(is_space).filter(|word| !word.is_empty()))
    }

    pub(super) fn trim(&mut self, string: Value) -> Computed {
        let trimmed = self.whole_text(string)?.trim_matches(is_space).to_owned();
        self.string(&trimmed)
    }

    /// It copies only as much as `^` would have for each of the strings.
    pub(super) fn join(&mut self, separator: Value, list: Value) -> Computed {
        let (separator, mut count, mut length) = (self.text(separator)?, 0_usize, 0_usize);
        self.walk_list(list, |string| {
            count += 1;
            length = length.saturating_add(separator.len() + self.text(string)?.len());
            Ok(())
        })?;
        if count == 0 || length > count.saturating_mul(LONGEST_COPY) {
            return Ok(list);
        }
        self.pay((length / BYTES_PER_UNIT) as u64)?;
        let mut whole = String::new();
        if length - separator.len() > self.heap.max_bytes() || whole.try_reserve(length).is_err() {
            return Err(Limit::Heap.into());
        }
        self.walk_list(list, |string| {
            whole.extend(self.text(string)?.pieces().chain(separator.pieces()));
            Ok(())
        })?;
        whole.truncate(length - separator.len());
        self.list_of_strings(std::iter::once(&*whole))
    }

    pub(in crate::machine) fn list_of_strings<'t>(
        &mut self,
        texts: impl Iterator<Item = &'t str> + Clone,
    ) -> Computed {
        let mut needed = 0;
        for (index, text) in texts.clone().enumerate() {
            needed += words(string_fields(text)) + words(2);
            self.pay((index % BYTES_PER_UNIT == BYTES_PER_UNIT - 1).into())?;
        }
        self.reserve(needed)?;
        Ok(self.heap.room(|room, _| room.list(texts, Room::string)))
    }

    pub(super) fn convert_case(&mut self, string: Value, convert: fn(&str) -> String) -> Computed {
        let (text, mut converted) = (self.whole_text(string)?, String::new());
        let mut rest = &*text;
        while !rest.is_empty() {
            // The small form of a sigma depends on its neighbours, so a piece ends with a word if it can.
            let limit = rest.ceil_char_boundary(BYTES_PER_UNIT);
            let end = rest[..limit]
                .rfind([' ', '\n'])
                .filter(|_| limit < rest.len())
                .map_or(limit, |at| at + 1);
            converted.push_str(&convert(&rest[..end]));
            rest = &rest[end..];
            self.pay((!rest.is_empty()).into())?;
            if converted.len() > self.heap.max_bytes() {
                return Err(Limit::Heap.into());
            }
        }
        self.string(&converted)
    }
}
