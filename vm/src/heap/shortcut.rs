//! The common cases of primitives, which both engines call directly.
//!
//! Invariant: that of [`super::object`]. Nothing here collects, so no object moves.

mod strings;

pub(crate) use strings::parse_int;

use super::array::{Array, Version};
use super::object::Room;
use crate::bytecode::{Arithmetic, Primitive};
use crate::registers::Registers;
use crate::value::{Value, words};

/// Gives the result, or `()` for the general primitive to take over. The last operand is
/// repeated to make three.
///
/// # Safety
/// The operands are values of the machine whose registers these are, and `hp` is up to date.
pub type Shortcut = unsafe extern "C" fn(&Registers, Value, Value, Value) -> Value;

/// A primitive needs none: without one, every case goes to the general primitive.
pub fn shortcut(primitive: Primitive) -> Option<Shortcut> {
    Some(match primitive {
        Primitive::Show => strings::show,
        Primitive::Concat => strings::concat,
        Primitive::Chars => strings::chars,
        Primitive::FromChars => strings::from_chars,
        Primitive::ParseInt => strings::parse,
        Primitive::StringLength => strings::length,
        Primitive::Slice => strings::slice,
        Primitive::Find => strings::find,
        Primitive::Split => strings::split,
        Primitive::Words => strings::split_words,
        Primitive::Trim => strings::trim,
        Primitive::Join => strings::join,
        Primitive::Uppercase => strings::convert_case::<true>,
        Primitive::Lowercase => strings::convert_case::<false>,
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
        return Room::or_decline(registers, words(2), |room| room.short_integer(result));
    }
    if left.len().max(right.len()) > LONGEST_WORDS || right.as_short() == Some(0) {
        return Value::UNIT;
    }
    Room::or_decline(registers, left.words_for(arithmetic, right), |room| {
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
    Room::or_decline(registers, words(2), |room| room.short_integer(number.into()))
}

extern "C" fn new_array(registers: &Registers, length: Value, element: Value, _: Value) -> Value {
    const LONGEST: i64 = 4096;
    let Some(length @ 0..LONGEST) = length.as_int() else { return Value::UNIT };
    Room::or_decline(registers, words(length as usize) + Version::WORDS, |room| {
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
    Room::or_decline(registers, Version::WORDS, |room| {
        array.set(registers, room, index, element).unwrap_or(Value::UNIT)
    })
}
