//! One-word values, and the header that begins each object.
//!
//! | low bits | value |
//! |---|---|
//! | `0` | an integer, shifted left |
//! | `001` | an evaluated object |
//! | `011` | a thunk |
//! | `101` | another immediate: its kind in the rest of the byte, its payload above |
//! | `0111` | a name: its handler's offset in the low half, its stamp in the high half |

use ltry_frontend::constructor::ConId;
use ltry_frontend::term::{NameId, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(pub(crate) u64);

pub const WORD: usize = 8;
pub const TAG_MASK: u64 = 0b111;
pub const OBJECT_TAG: u64 = 0b001;
pub const THUNK_TAG: u64 = 0b011;
pub const NAME_TAG: u64 = 0b111;
/// A value points to an object of either tag if these bits of it equal [`OBJECT_TAG`].
pub const POINTER_MASK: u64 = 0b101;
pub const IMMEDIATE_SHIFT: u32 = 8;
/// The bits of a name that give its handler's offset in bytes.
pub const HANDLER_OFFSET_MASK: u64 = 0xffff_fff0;
pub const STAMP_SHIFT: u32 = 32;

/// The low byte of a value that is no integer, pointer or name.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Immediate {
    Nullary = 0b00_101,
    Char = 0b01_101,
    FreeVariable = 0b10_101,
    Prompt = 0b11_101,
}

impl Value {
    pub const UNIT: Value = Value::nullary(ConId::UNIT);
    pub const NIL: Value = Value::nullary(ConId::NIL);

    pub const fn bits(self) -> u64 {
        self.0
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
        self.0 & TAG_MASK == NAME_TAG
    }

    #[inline]
    pub(crate) fn as_int(self) -> Option<i64> {
        self.is_int().then_some(self.0 as i64 >> 1)
    }

    #[inline]
    pub(crate) fn payload(self, kind: Immediate) -> Option<u64> {
        (self.0 as u8 == kind as u8).then_some(self.0 >> IMMEDIATE_SHIFT)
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

/// The low four bits of a header. All are even, unlike the pointer that the collector leaves in
/// place of a header that it has moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum ObjectKind {
    Data = 0,
    Closure = 2,
    Thunk = 4,
    /// A shared thunk whose code has been entered.
    Running = 6,
    /// A finished thunk, whose first field is its value.
    Indirection = 8,
    /// Its length in bytes as an integer, then its UTF-8, padded with zeros.
    String = 10,
    Residual = 12,
    Continuation = 14,
}

/// From the low end: kind (4 bits), arity (4), fields (5), id (24), strict (1), escape memo (26).
///
/// The id is a constructor, a shape, or the first instruction of a function. An object with
/// [`Header::LARGE`] fields or more keeps their number in the word before its header, made odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Header(pub(crate) u64);

impl Header {
    pub const KIND_MASK: u64 = 0xf;
    pub const ARITY_SHIFT: u32 = 4;
    pub const FIELDS_SHIFT: u32 = 8;
    pub const LARGE: usize = 31;
    pub const ID_SHIFT: u32 = 13;
    pub const ID_MASK: u64 = 0xff_ffff;
    /// Marks a closure that begins by forcing its one argument.
    pub const STRICT: u64 = 1 << 37;
    pub const MEMO_SHIFT: u32 = 38;
    pub const INDIRECTION: Header = Header::new(ObjectKind::Indirection, 0, 1);

    pub const fn new(kind: ObjectKind, id: u32, fields: usize) -> Header {
        let fields = if fields < Header::LARGE { fields } else { Header::LARGE };
        Header(
            kind as u64 | (fields as u64) << Header::FIELDS_SHIFT | (id as u64) << Header::ID_SHIFT,
        )
    }

    pub const fn data(constructor: ConId, fields: usize) -> Header {
        Header::new(ObjectKind::Data, constructor.0, fields)
    }

    pub const fn with_arity(self, arity: usize) -> Header {
        Header(self.0 | (arity as u64) << Header::ARITY_SHIFT)
    }

    /// The low byte of the header of a closure that takes so many arguments.
    pub const fn closure_byte(arity: usize) -> u8 {
        ObjectKind::Closure as u8 | (arity as u8) << Header::ARITY_SHIFT
    }

    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub(crate) fn is(self, kind: ObjectKind) -> bool {
        self.0 & Header::KIND_MASK == kind as u64
    }

    #[inline]
    pub(crate) fn kind(self) -> ObjectKind {
        use ObjectKind::*;
        [Data, Closure, Thunk, Running, Indirection, String, Residual, Continuation]
            [(self.0 as usize >> 1) & 7]
    }

    #[inline]
    pub(crate) fn arity(self) -> usize {
        (self.0 as u8 >> Header::ARITY_SHIFT) as usize
    }

    /// The number of fields, or [`Header::LARGE`].
    #[inline]
    pub fn small_fields(self) -> usize {
        (self.0 >> Header::FIELDS_SHIFT) as usize & Header::LARGE
    }

    #[inline]
    pub(crate) fn id(self) -> u32 {
        (self.0 >> Header::ID_SHIFT & Header::ID_MASK) as u32
    }

    /// The tag of a pointer to its object.
    pub fn tag(self) -> u64 {
        if self.is(ObjectKind::Thunk) { THUNK_TAG } else { OBJECT_TAG }
    }
}

/// The words that an object with so many fields takes.
pub(crate) const fn words(fields: usize) -> usize {
    fields + if fields < Header::LARGE { 1 } else { 2 }
}
