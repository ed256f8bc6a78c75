//! The word that begins each object.

use super::kind::{Fields, ObjectKind, Order};
use ltry_frontend::constructor::ConId;

/// From the low end: kind (8 bits), fields (5), id (24), a mark (1), escape memo (26).
///
/// What the id is depends on the [`ObjectKind`]. An object with [`Header::LARGE`] fields or more
/// keeps their number in the word before its header, made odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Header(pub(crate) u64);

impl Header {
    pub const KIND_BYTE: u64 = 0xff;
    /// The part of that byte in which a closure has its arity.
    pub const ARITY_MASK: u64 = 0xf0;
    pub const ARITY_SHIFT: u32 = 4;
    pub const FIELDS_SHIFT: u32 = 8;
    pub const LARGE: usize = 31;
    /// The kind, and the bits of the number of fields that are clear if that is below eight.
    pub const SHORT_MASK: u64 = Header::KIND_BYTE | 0b11000 << Header::FIELDS_SHIFT;
    pub const ID_SHIFT: u32 = 13;
    pub const ID_MASK: u64 = 0xff_ffff;
    /// Marks a closure that begins by forcing its one argument.
    pub const STRICT: u64 = 1 << 37;
    /// The same bit marks a string that is known to be ASCII…
    pub(crate) const ASCII: u64 = Header::STRICT;
    /// …and a map or a set, which is not compared field by field.
    pub(crate) const HOLDS_TREE: u64 = Header::STRICT;
    pub const FLOAT: Header = Header::new(ObjectKind::Float, 0, 1);
    /// That of a list's cell.
    pub(crate) const CONS: Header = Header::data(ConId::CONS, 2);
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
        self.0 as u8 & kind.mask() == kind as u8
    }

    #[inline]
    pub(crate) fn kind(self) -> ObjectKind {
        ObjectKind::of_byte(self.0 as u8)
    }

    #[inline]
    pub(crate) fn fields(self) -> Fields {
        Fields::of_byte(self.0 as u8)
    }

    #[inline]
    pub(crate) fn order(self) -> Order {
        // The commonest kind is found without the table.
        if self.is(ObjectKind::Data) { ObjectKind::Data.order() } else { self.kind().order() }
    }

    /// The same header for another state of a thunk.
    pub(crate) fn with_kind(self, kind: ObjectKind) -> Header {
        Header(self.0 & !Header::KIND_BYTE | kind as u64)
    }

    #[inline]
    pub(crate) fn is_strict(self) -> bool {
        self.has(Header::STRICT)
    }

    #[inline]
    pub(crate) fn is_short_string(self) -> bool {
        self.0 & Header::SHORT_MASK == ObjectKind::String as u64
    }

    #[inline]
    pub(crate) fn has(self, mark: u64) -> bool {
        self.0 & mark != 0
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
        self.kind().tag()
    }
}

/// The words that an object with so many fields takes.
pub(crate) const fn words(fields: usize) -> usize {
    fields + if fields < Header::LARGE { 1 } else { 2 }
}
