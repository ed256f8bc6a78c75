//! The common cases of primitives that allocate, which both engines call directly.
//!
//! Invariant: that of [`super::object`]. Nothing here collects, so no object moves.

use super::array::{Array, Version};
use super::object::{Room, flat_text};
use super::rope::LONGEST_COPY;
use super::short_text::{self, Packer};
use crate::bytecode::{Arithmetic, Primitive};
use crate::registers::Registers;
use crate::value::{Header, ObjectKind, Value, WORD, words};
use ltry_frontend::term::INT_RANGE;

/// Gives the result, or `()` for the general primitive to take over. The last operand is
/// repeated to make three.
///
/// # Safety
/// The operands are values of the machine whose registers these are, and `hp` is up to date.
pub type Shortcut = unsafe extern "C" fn(&Registers, Value, Value, Value) -> Value;

/// A primitive needs none: without one, every case goes to the general primitive.
pub fn shortcut(primitive: Primitive) -> Option<Shortcut> {
    Some(match primitive {
        Primitive::Show => show,
        Primitive::Concat => concat,
        Primitive::Chars => chars,
        Primitive::FromChars => from_chars,
        Primitive::ParseInt => parse,
        Primitive::IntegerAdd => integer::<{ Arithmetic::Add as u8 }>,
        Primitive::IntegerSubtract => integer::<{ Arithmetic::Subtract as u8 }>,
        Primitive::IntegerMultiply => integer::<{ Arithmetic::Multiply as u8 }>,
        Primitive::IntegerDivide => integer::<{ Arithmetic::Divide as u8 }>,
        Primitive::IntegerRemainder => integer::<{ Arithmetic::Remainder as u8 }>,
        Primitive::ToInteger => to_integer,
        Primitive::NewArray => new_array,
        Primitive::ArraySet => array_set,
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

#[inline(always)]
fn pack(registers: &Registers, fill: impl FnOnce(&mut Packer) -> Option<()>) -> Value {
    allocate(registers, Room::PACKED_WORDS, |room| room.packed(fill).unwrap_or(Value::UNIT))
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

extern "C" fn show(registers: &Registers, value: Value, _: Value, _: Value) -> Value {
    pack(registers, |packer| packer.push_int(value.as_int()?))
}

unsafe extern "C" fn concat(registers: &Registers, left: Value, right: Value, _: Value) -> Value {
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
            allocate(registers, words(fields), |room| room.joined(&[left, right]))
        }
        _ => Value::UNIT,
    }
}

unsafe extern "C" fn chars(registers: &Registers, string: Value, _: Value, _: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    let Some(text) = (unsafe { as_text(string) }) else { return Value::UNIT };
    allocate(registers, text.len() * words(2), |room| room.characters(text))
}

unsafe extern "C" fn from_chars(
    registers: &Registers,
    mut list: Value,
    _: Value,
    _: Value,
) -> Value {
    pack(registers, |packer| {
        while list != Value::NIL {
            // SAFETY: as the caller of a shortcut promises; fields are read only after the header.
            let [element, rest] = unsafe {
                let cons = Header::CONS.bits() as u32;
                (list.is_object() && *list.address() as u32 == cons)
                    .then(|| list.address().add(1).cast::<[Value; 2]>().read())?
            };
            packer.push_char(element.as_char()?)?;
            list = rest;
        }
        Some(())
    })
}

unsafe extern "C" fn parse(_: &Registers, string: Value, _: Value, _: Value) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    unsafe { as_text(string) }.map_or(Value::UNIT, parse_int)
}

unsafe extern "C" fn integer<const ARITHMETIC: u8>(
    registers: &Registers,
    left: Value,
    right: Value,
    _: Value,
) -> Value {
    use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
    /// A longer operation pays fuel.
    const LONGEST_WORDS: usize = 512;
    let arithmetic = [Add, Subtract, Multiply, Divide, Remainder][ARITHMETIC as usize];
    // SAFETY: as the caller of a shortcut promises.
    let Some((left, right)) = (unsafe { left.as_integer().zip(right.as_integer()) }) else {
        return Value::UNIT;
    };
    let short = left.as_short().zip(right.as_short()).and_then(|(left, right)| match arithmetic {
        Add => left.checked_add(right),
        Subtract => left.checked_sub(right),
        Multiply => left.checked_mul(right),
        Divide => left.checked_div(right),
        Remainder => left.checked_rem(right),
    });
    if let Some(result) = short {
        return allocate(registers, words(2), |room| room.short_integer(result));
    }
    if left.len().max(right.len()) > LONGEST_WORDS || right.as_short() == Some(0) {
        return Value::UNIT;
    }
    allocate(registers, left.words_for(arithmetic, right), |room| {
        let (left, right) = (left.to_big(), right.to_big());
        room.integer(&match arithmetic {
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide => left / right,
            Remainder => left % right,
        })
    })
}

extern "C" fn to_integer(registers: &Registers, number: Value, _: Value, _: Value) -> Value {
    let Some(number) = number.as_int() else { return Value::UNIT };
    allocate(registers, words(2), |room| room.short_integer(number.into()))
}

extern "C" fn new_array(registers: &Registers, length: Value, element: Value, _: Value) -> Value {
    const LONGEST: i64 = 4096;
    let Some(length @ 0..LONGEST) = length.as_int() else { return Value::UNIT };
    allocate(registers, words(length as usize) + Version::WORDS, |room| {
        room.array(length as usize, element)
    })
}

unsafe extern "C" fn array_set(
    registers: &Registers,
    index: Value,
    element: Value,
    array: Value,
) -> Value {
    // SAFETY: as the caller of a shortcut promises.
    let Some(array) = (unsafe { Array::of(array) }) else { return Value::UNIT };
    allocate(registers, Version::WORDS, |room| {
        array.set(registers, room, index, element).unwrap_or(Value::UNIT)
    })
}
