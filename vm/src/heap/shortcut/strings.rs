//! The shortcuts on flat strings. Each takes only so little work that it pays no fuel.
//!
//! Each is a [`Shortcut`](super::Shortcut), and is sound by the promise of its caller.

use crate::bytecode::ConId;
use crate::heap::object::{Room, flat_text};
use crate::heap::rope::LONGEST_COPY;
use crate::heap::short_text::{self, Packer};
use crate::registers::Registers;
use crate::value::{Header, ObjectKind, Value, WORD, words};
use ltry_frontend::primitive::is_space;
use ltry_frontend::term::INT_RANGE;
use std::convert::identity;

/// No longer text is searched, cut up or converted here.
const LONGEST_SCAN: usize = 1 << 14;

pub(crate) fn parse_int(text: &str) -> Value {
    let number = text.trim().parse().ok().filter(|number| INT_RANGE.contains(number));
    number.map_or(Value::UNIT, Value::int)
}

#[inline(always)]
fn pack(registers: &Registers, fill: impl FnOnce(&mut Packer) -> Option<()>) -> Value {
    Room::or_decline(registers, Room::PACKED_WORDS, |room| room.packed(fill).unwrap_or(Value::UNIT))
}

/// # Safety
/// It is a value of a running machine, and the text is not used after a collection.
#[inline]
unsafe fn as_text<'h>(value: Value) -> Option<&'h str> {
    // SAFETY: an object has a header, which says whether it is a string.
    unsafe {
        (value.is_object() && Header(*value.address()).is(ObjectKind::String))
            .then(|| flat_text(value))
    }
}

/// # Safety
/// As for [`as_text`].
#[inline]
unsafe fn as_short_text<'h>(value: Value) -> Option<&'h str> {
    // SAFETY: as the caller promises.
    unsafe { as_text(value) }.filter(|text| text.len() <= LONGEST_SCAN)
}

/// A string that turns out to be ASCII remembers it.
///
/// # Safety
/// As for [`as_text`].
#[inline]
unsafe fn as_ascii<'h>(value: Value) -> Option<&'h str> {
    // SAFETY: as the caller promises. A string has a header, and then its length, and then its bytes in
    // whole words.
    unsafe {
        let (text, header) = (as_text(value)?, value.address());
        if !Header(*header).has(Header::ASCII) {
            let count = Some(text.len().div_ceil(WORD)).filter(|_| text.len() <= LONGEST_SCAN)?;
            let bits = (0..count).fold(0, |bits, index| bits | *header.add(2 + index));
            (bits & u64::from_ne_bytes([0x80; WORD]) == 0).then_some(())?;
            *header |= Header::ASCII;
        }
        Some(text)
    }
}

/// # Safety
/// As for [`as_text`].
#[inline]
unsafe fn as_cell(list: Value) -> Option<[Value; 2]> {
    // SAFETY: as the caller promises; fields are read only after the header.
    unsafe {
        (list.is_object() && *list.address() as u32 == Header::CONS.bits() as u32)
            .then(|| list.address().add(1).cast::<[Value; 2]>().read())
    }
}

/// # Safety
/// The text is a part of a flat string of the machine whose registers these are.
#[inline]
unsafe fn part(registers: &Registers, text: &[u8]) -> Value {
    // SAFETY: as the caller promises.
    Room::or_decline(registers, Room::words_for_text(text.len()), |room| unsafe {
        room.part_of_string(text, identity)
    })
}

/// # Safety
/// The pieces are parts of the text, which is a flat string of the machine whose registers these are.
#[inline(always)]
unsafe fn parts<'t>(
    registers: &Registers,
    text: &str,
    pieces: impl Iterator<Item = &'t [u8]>,
) -> Value {
    // Empty pieces take most: a cell and a string for each byte.
    Room::or_decline(registers, (text.len() + 1) * (words(2) + words(1)), |room| {
        // SAFETY: as the caller promises.
        room.list(pieces, |room, piece| unsafe { room.part_of_string(piece, identity) })
    })
}

pub extern "C" fn show(registers: &Registers, value: Value, _: Value, _: Value) -> Value {
    pack(registers, |packer| packer.push_int(value.as_int()?))
}

pub unsafe extern "C" fn concat(
    registers: &Registers,
    left: Value,
    right: Value,
    _: Value,
) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    match unsafe { as_text(left).zip(as_text(right)) } {
        Some((_, "")) => left,
        Some(("", _)) => right,
        Some((first, second)) if first.len() + second.len() <= short_text::LONGEST => {
            // SAFETY: both are flat strings.
            pack(registers, |it| unsafe {
                it.push_string(left).and_then(|()| it.push_string(right))
            })
        }
        Some((left, right)) if left.len() + right.len() <= LONGEST_COPY => {
            let fields = 1 + (left.len() + right.len()).div_ceil(WORD);
            Room::or_decline(registers, words(fields), |room| room.joined(&[left, right]))
        }
        _ => Value::UNIT,
    }
}

pub unsafe extern "C" fn chars(registers: &Registers, string: Value, _: Value, _: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    let Some(text) = (unsafe { as_text(string) }) else { return Value::UNIT };
    // SAFETY: as above.
    let is_ascii = unsafe { as_ascii(string) }.is_some();
    Room::or_decline(registers, text.len() * words(2), |room| {
        if is_ascii {
            room.first_characters(text.len(), text.bytes().map(char::from))
        } else {
            room.characters(text)
        }
    })
}

pub unsafe extern "C" fn from_chars(
    registers: &Registers,
    mut list: Value,
    _: Value,
    _: Value,
) -> Value {
    pack(registers, |packer| {
        while list != Value::NIL {
            // SAFETY: as the caller of a shortcut promises.
            let [element, rest] = unsafe { as_cell(list) }?;
            packer.push_char(element.as_char()?)?;
            list = rest;
        }
        Some(())
    })
}

pub unsafe extern "C" fn parse(_: &Registers, string: Value, _: Value, _: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    unsafe { as_text(string) }.map_or(Value::UNIT, parse_int)
}

pub unsafe extern "C" fn length(_: &Registers, string: Value, _: Value, _: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    unsafe { as_ascii(string) }.map_or(Value::UNIT, |text| Value::int(text.len() as i64))
}

pub unsafe extern "C" fn slice(
    registers: &Registers,
    from: Value,
    to: Value,
    string: Value,
) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    let (Some(from), Some(to), Some(text)) =
        (from.as_int(), to.as_int(), unsafe { as_ascii(string) })
    else {
        return Value::UNIT;
    };
    let [from, to] = [from, to].map(|position| position.clamp(0, text.len() as i64) as usize);
    match &text.as_bytes()[from.min(to)..to] {
        whole if whole.len() == text.len() => string,
        // SAFETY: it is a part of the string.
        bytes if bytes.len() <= LONGEST_SCAN => unsafe { part(registers, bytes) },
        _ => Value::UNIT,
    }
}

pub unsafe extern "C" fn find(_: &Registers, sought: Value, string: Value, _: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    let texts = unsafe { as_short_text(sought).zip(as_short_text(string).and(as_ascii(string))) };
    texts.map_or(Value::UNIT, |(sought, text)| {
        Value::int(text.find(sought).map_or(-1, |offset| offset as i64))
    })
}

pub unsafe extern "C" fn split(
    registers: &Registers,
    separator: Value,
    string: Value,
    _: Value,
) -> Value {
    // SAFETY: as the caller of a shortcut promises, and each piece is a part of the string. A string of
    // one byte is ASCII, and so is no part of any other character.
    unsafe {
        match as_short_text(separator).zip(as_short_text(string)) {
            None | Some(("", _)) => Value::UNIT,
            Some((separator, text)) if let &[byte] = separator.as_bytes() => {
                parts(registers, text, text.as_bytes().split(|&it| it == byte))
            }
            Some((separator, text)) => {
                parts(registers, text, text.split(separator).map(str::as_bytes))
            }
        }
    }
}

pub unsafe extern "C" fn split_words(
    registers: &Registers,
    string: Value,
    _: Value,
    _: Value,
) -> Value {
    // SAFETY: as the caller of a shortcut promises, and each piece is a part of the string.
    unsafe {
        as_short_text(string).and(as_ascii(string)).map_or(Value::UNIT, |text| {
            let pieces = text.as_bytes().split(|&byte| is_space(byte.into()));
            parts(registers, text, pieces.filter(|piece| !piece.is_empty()))
        })
    }
}

pub unsafe extern "C" fn trim(registers: &Registers, string: Value, _: Value, _: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises, and what is left is a part of the string.
    unsafe {
        as_short_text(string).map_or(Value::UNIT, |text| match text.trim_matches(is_space) {
            whole if whole.len() == text.len() => string,
            trimmed => part(registers, trimmed.as_bytes()),
        })
    }
}

pub unsafe extern "C" fn convert_case<const TO_CAPITALS: bool>(
    registers: &Registers,
    string: Value,
    _: Value,
    _: Value,
) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    let Some(text) = (unsafe { as_short_text(string).and(as_ascii(string)) }) else {
        return Value::UNIT;
    };
    let convert = |word: u64| {
        let convert = if TO_CAPITALS { u8::to_ascii_uppercase } else { u8::to_ascii_lowercase };
        u64::from_ne_bytes(word.to_ne_bytes().map(|byte| convert(&byte)))
    };
    // SAFETY: the text is that of the string, and conversion keeps it ASCII.
    Room::or_decline(registers, Room::words_for_text(text.len()), |room| unsafe {
        room.part_of_string(text.as_bytes(), convert)
    })
}

pub unsafe extern "C" fn join(
    registers: &Registers,
    separator: Value,
    list: Value,
    _: Value,
) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    let Some(separator) = (unsafe { as_short_text(separator) }) else { return Value::UNIT };
    let (mut rest, mut count, mut length) = (list, 0, 0);
    // SAFETY: as above.
    let first = |list| unsafe { as_cell(list).and_then(|[it, rest]| Some((as_text(it)?, rest))) };
    while let Some((text, later)) = first(rest).filter(|_| count + length <= LONGEST_SCAN) {
        (rest, count, length) = (later, count + 1, length + separator.len() + text.len());
    }
    if rest != Value::NIL || count == 0 || length > LONGEST_SCAN.min(count * LONGEST_COPY) {
        return Value::UNIT;
    }
    let texts = std::iter::successors(first(list), |&(_, rest)| first(rest));
    let texts = texts.flat_map(|(text, _)| [separator, text]).skip(1);
    Room::or_decline(registers, Room::words_for_text(length) + words(2), |room| {
        // SAFETY: they are the texts that have just been measured.
        let whole = unsafe { room.joined_strings(length - separator.len(), texts) };
        room.data(ConId::CONS, &[whole, Value::NIL])
    })
}
