//! One-word values, and the header that begins each object.
//!
//! | low bits | value |
//! |---|---|
//! | `0` | an integer, shifted left |
//! | `001` | an evaluated object |
//! | `011` | a thunk |
//! | `0101` | another immediate: its kind in the rest of the byte, its payload above |
//! | `1101` | a name: its handler's offset in the low half, its stamp in the high half |
//! | `111` | a `Float` of ordinary size |
//!
//! Two values that are no pointers or `Float`s are equal just if their words are. That says nothing of objects:
//! each kind has its own [`Order`], and one object need not be equal to itself. A generic comparison
//! tests one operand for being an integer, so a type has either only integers or none.

mod header;
mod kind;
mod number;

pub use header::Header;
pub(crate) use header::words;
pub use kind::ObjectKind;
pub(crate) use kind::{Code, Fields, Order};
pub use number::{FLOAT_BIAS, FLOAT_ROTATION, FLOAT_TAG};

use ltry_frontend::constructor::ConId;
use ltry_frontend::term::{NameId, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(pub(crate) u64);

pub const WORD: usize = 8;
pub const TAG_MASK: u64 = 0b111;
pub const OBJECT_TAG: u64 = 0b001;
pub const THUNK_TAG: u64 = 0b011;
pub const NAME_TAG: u64 = 0b1101;
const NAME_MASK: u64 = 0b1111;
/// A value points to an object of either tag if these bits of it equal [`OBJECT_TAG`].
pub const POINTER_MASK: u64 = 0b101;
pub const IMMEDIATE_SHIFT: u32 = 8;
/// The bits of a name that give its handler's offset in bytes.
pub const HANDLER_OFFSET_MASK: u64 = 0xffff_fff0;
pub const STAMP_SHIFT: u32 = 32;

/// The low byte of a value that is no `Int`, pointer, name or `Float`. Machine code orders two such
/// values of one type by their words, so a value with any other order must be an object.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Immediate {
    Nullary = 0x05,
    Char = 0x15,
    FreeVariable = 0x25,
    Prompt = 0x35,
    Integer = 0x45,
}

impl Value {
    pub const UNIT: Value = Value::nullary(ConId::UNIT);
    pub const NIL: Value = Value::nullary(ConId::NIL);

    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The word with a sign, by which integers, characters and bare constructors are ordered.
    #[inline]
    pub(crate) const fn word(self) -> i64 {
        self.0 as i64
    }

    pub(crate) const fn int(value: i64) -> Value {
        Value((value as u64) << 1)
    }

    pub(crate) const fn immediate(kind: Immediate, payload: u64) -> Value {
        Value(payload << IMMEDIATE_SHIFT | kind as u64)
    }

    pub(crate) const fn nullary(constructor: ConId) -> Value {
        Value::immediate(Immediate::Nullary, constructor.0 as u64)
    }

    pub(crate) const fn bool(value: bool) -> Value {
        Value::nullary(if value { ConId::TRUE } else { ConId::FALSE })
    }

    pub(crate) const fn char(value: char) -> Value {
        Value::immediate(Immediate::Char, value as u64)
    }

    pub(crate) const fn free_variable(var: VarId) -> Value {
        Value::immediate(Immediate::FreeVariable, var.0 as u64)
    }

    /// Its offset is past any handler, and its stamp says which name it is.
    pub(crate) const fn free_name(name: NameId) -> Value {
        Value((name.0 as u64) << STAMP_SHIFT | HANDLER_OFFSET_MASK | NAME_TAG)
    }

    #[inline]
    pub(crate) fn is_int(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub(crate) fn is_object(self) -> bool {
        self.0 & TAG_MASK == OBJECT_TAG
    }

    #[inline]
    pub(crate) fn is_thunk(self) -> bool {
        self.0 & TAG_MASK == THUNK_TAG
    }

    #[inline]
    pub(crate) fn is_pointer(self) -> bool {
        self.0 & POINTER_MASK == OBJECT_TAG
    }

    #[inline]
    pub(crate) fn is_name(self) -> bool {
        self.0 & NAME_MASK == NAME_TAG
    }

    #[inline]
    pub(crate) fn as_int(self) -> Option<i64> {
        self.is_int().then_some(self.0 as i64 >> 1)
    }

    #[inline]
    pub(crate) fn payload(self, kind: Immediate) -> Option<u64> {
        (self.0 as u8 == kind as u8).then_some(self.0 >> IMMEDIATE_SHIFT)
    }

    /// The kind and the payload, unless it is an `Int`, a pointer, a name or a `Float`.
    #[inline]
    pub(crate) fn as_immediate(self) -> Option<(Immediate, u64)> {
        use Immediate::*;
        [Nullary, Char, FreeVariable, Prompt, Integer]
            .into_iter()
            .find_map(|kind| Some((kind, self.payload(kind)?)))
    }

    #[inline]
    pub(crate) fn is_free_variable(self) -> bool {
        self.payload(Immediate::FreeVariable).is_some()
    }

    /// The code of a character, as an integer.
    #[inline]
    pub(crate) fn code_point(self) -> Option<Value> {
        self.payload(Immediate::Char).map(|code| Value::int(code as i64))
    }

    pub(crate) fn as_char(self) -> Option<char> {
        char::from_u32(self.payload(Immediate::Char)? as u32)
    }

    pub(crate) fn as_free_name(self) -> Option<NameId> {
        (self.is_name() && self.handler_offset() == HANDLER_OFFSET_MASK as usize)
            .then_some(NameId((self.0 >> STAMP_SHIFT) as u32))
    }

    #[inline]
    pub(crate) fn handler_offset(self) -> usize {
        (self.0 & HANDLER_OFFSET_MASK) as usize
    }

    /// Where the header of the object that it points to is.
    #[inline]
    pub(crate) fn address(self) -> *mut u64 {
        (self.0 & !TAG_MASK) as *mut u64
    }
}
