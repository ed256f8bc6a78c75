//! Primitives on short strings, which both engines call directly.
//!
//! Invariant: that of [`super::object`]. Nothing here collects, so no object moves.

use super::object::{Room, flat_text, string_fields};
use super::rope::LONGEST_COPY;
use crate::bytecode::{ConId, Primitive};
use crate::registers::Registers;
use crate::value::{Header, ObjectKind, Value, WORD, words};
use ltry_frontend::term::INT_RANGE;

/// Gives the result, or `()` for the general primitive to take over. One operand is given twice.
///
/// # Safety
/// The operands are values of the machine whose registers these are, and `hp` is up to date.
pub type Shortcut = unsafe extern "C" fn(&Registers, Value, Value) -> Value;

/// A primitive needs none: without one, every case goes to the general primitive.
pub fn shortcut(primitive: Primitive) -> Option<Shortcut> {
    Some(match primitive {
        Primitive::Show => show,
        Primitive::Concat => concat,
        Primitive::Chars => chars,
        Primitive::FromChars => from_chars,
        Primitive::ParseInt => parse,
        _ => return None,
    })
}

pub(crate) fn parse_int(text: &str) -> Value {
    let number = text.trim().parse().ok().filter(|number| INT_RANGE.contains(number));
    number.map_or(Value::UNIT, Value::int)
}

#[inline]
fn allocate(registers: &Registers, words: usize, fill: impl FnOnce(&mut Room) -> Value) -> Value {
    Room::if_any(registers, words, fill).unwrap_or(Value::UNIT)
}

#[inline]
fn string(registers: &Registers, text: &str) -> Value {
    allocate(registers, words(string_fields(text)), |room| room.string(text))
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

extern "C" fn show(registers: &Registers, value: Value, _: Value) -> Value {
    value
        .as_int()
        .map_or(Value::UNIT, |number| string(registers, itoa::Buffer::new().format(number)))
}

unsafe extern "C" fn concat(registers: &Registers, left: Value, right: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    let Some((left, right)) = (unsafe { as_text(left).zip(as_text(right)) }) else {
        return Value::UNIT;
    };
    let length = left.len() + right.len();
    if length > LONGEST_COPY {
        return Value::UNIT;
    }
    allocate(registers, words(1 + length.div_ceil(WORD)), |room| room.joined(&[left, right]))
}

unsafe extern "C" fn chars(registers: &Registers, string: Value, _: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    let Some(text) = (unsafe { as_text(string) }) else { return Value::UNIT };
    allocate(registers, text.len() * words(2), |room| room.characters(text))
}

unsafe extern "C" fn from_chars(registers: &Registers, mut list: Value, _: Value) -> Value {
    const LONGEST: usize = 64;
    let (mut bytes, mut length) = ([0; LONGEST + char::MAX_LEN_UTF8], 0);
    while list != Value::NIL {
        // SAFETY: as the caller of a shortcut promises; fields are read only after the header.
        let cell = unsafe {
            let cons = Header::data(ConId::CONS, 2).bits() as u32;
            (list.is_object() && *list.address() as u32 == cons)
                .then(|| list.address().add(1).cast::<[Value; 2]>().read())
        };
        let Some([element, rest]) = cell else { return Value::UNIT };
        let Some(character) = element.as_char().filter(|_| length < LONGEST) else {
            return Value::UNIT;
        };
        length += character.encode_utf8(&mut bytes[length..]).len();
        list = rest;
    }
    str::from_utf8(&bytes[..length]).map_or(Value::UNIT, |text| string(registers, text))
}

unsafe extern "C" fn parse(_: &Registers, string: Value, _: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    unsafe { as_text(string) }.map_or(Value::UNIT, parse_int)
}
