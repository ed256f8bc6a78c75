//! The kinds of object, in one table.
//!
//! A new kind is a row here. The collector, the escape check and the quick comparison go by its
//! columns, and [`View`](crate::heap::View) leads the compiler to every other place that must know.

use super::{OBJECT_TAG, THUNK_TAG};

/// What the words after a header are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fields {
    /// Values, which the object keeps alive.
    Values,
    /// Any bits. They are copied with the object, and never followed.
    Opaque,
}

/// The code that can run because an object is alive.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Code {
    None,
    /// The function whose first instruction is the header's id.
    Function,
    Any,
}

/// How two objects of a kind are compared without the machine's help.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// By constructor, and then field by field.
    Structural,
    /// By the bytes of a flat string.
    Bytes,
    /// As numbers, which may also be words.
    Numeric,
    /// Not at all: the general comparison decides, even between an object and itself.
    General,
}

macro_rules! kinds {
    ($($(#[doc = $doc:literal])* $name:ident = $byte:literal, $tag:ident, $fields:ident, $code:ident, $order:ident;)*) => {
        /// The low byte of a header. All are even, unlike the pointer that the collector leaves in
        /// place of a header that it has moved. A closure has its arity in the high half, so no
        /// other kind ends in 2, and that leaves room for 112.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum ObjectKind {
            $($(#[doc = $doc])* $name = $byte,)*
        }

        impl ObjectKind {
            const ALL: &[ObjectKind] = &[$(ObjectKind::$name),*];

            /// The tag of a pointer to one.
            pub(super) const fn tag(self) -> u64 {
                match self { $(ObjectKind::$name => $tag,)* }
            }

            const fn fields(self) -> Fields {
                match self { $(ObjectKind::$name => Fields::$fields,)* }
            }

            #[inline]
            pub(crate) const fn code(self) -> Code {
                match self { $(ObjectKind::$name => Code::$code,)* }
            }

            #[inline]
            pub(crate) const fn order(self) -> Order {
                match self { $(ObjectKind::$name => Order::$order,)* }
            }
        }
    };
}

kinds! {
    /// The id is its constructor.
    Data = 0x00, OBJECT_TAG, Values, None, Structural;
    Closure = 0x02, OBJECT_TAG, Values, Function, General;
    /// Its length in bytes as an integer, then its UTF-8, padded with zeros.
    String = 0x04, OBJECT_TAG, Opaque, None, Bytes;
    /// A long string: its length, and then the strings that make it up. The id is its height.
    Rope = 0x06, OBJECT_TAG, Values, None, General;
    /// A normal form that waits. The id is its shape.
    Residual = 0x08, OBJECT_TAG, Values, None, General;
    Continuation = 0x0a, OBJECT_TAG, Values, Any, General;
    /// One that is too large or too small for a word.
    Float = 0x0c, OBJECT_TAG, Opaque, None, Numeric;
    /// The magnitude of one that is too large for a word. The id is 1 if it is negative.
    Integer = 0x0e, OBJECT_TAG, Opaque, None, Numeric;
    /// A [`Version`](crate::heap::Version) of an array.
    Array = 0x1c, OBJECT_TAG, Values, None, General;
    /// The elements of an array's newest version, which alone refers to it.
    Store = 0x1e, OBJECT_TAG, Values, None, General;

    Thunk = 0x10, THUNK_TAG, Values, Function, General;
    /// A shared thunk whose code has been entered. It has let go of its captures, or it would keep
    /// the head of a stream alive.
    Running = 0x14, THUNK_TAG, Opaque, None, General;
    /// One that keeps them, because it becomes a `Thunk` again if it is left unfinished.
    Restartable = 0x16, THUNK_TAG, Values, Function, General;
    /// A finished thunk, whose one field is its value.
    Indirection = 0x18, THUNK_TAG, Values, None, General;
    /// A thunk that was left by a throw, and repeats that when it is forced. The id is the throw's
    /// instruction, and its one field is the pair of the name and the payload.
    Abandoned = 0x1a, THUNK_TAG, Values, None, General;
}

/// Making this checks that no two kinds share a byte.
static BY_BYTE: [ObjectKind; 256] = {
    let mut table = [ObjectKind::Data; 256];
    let mut byte = 0;
    while byte < table.len() {
        let (mut index, mut is_taken) = (0, false);
        while index < ObjectKind::ALL.len() {
            let kind = ObjectKind::ALL[index];
            if byte as u8 & kind.mask() == kind as u8 {
                assert!(!is_taken && byte % 2 == 0, "each kind has even bytes of its own");
                (table[byte], is_taken) = (kind, true);
            }
            index += 1;
        }
        byte += 1;
    }
    table
};

/// [`ObjectKind::fields`] by the byte, which saves the collector a step for each object.
static FIELDS_BY_BYTE: [Fields; 256] = {
    let (mut table, mut byte) = ([Fields::Opaque; 256], 0);
    while byte < table.len() {
        table[byte] = BY_BYTE[byte].fields();
        byte += 1;
    }
    table
};

impl Fields {
    #[inline]
    pub(super) fn of_byte(byte: u8) -> Fields {
        FIELDS_BY_BYTE[byte as usize]
    }
}

impl ObjectKind {
    /// The bits of a header's low byte that say whether it is of this kind.
    #[inline]
    pub const fn mask(self) -> u8 {
        if matches!(self, ObjectKind::Closure) { 0x0f } else { 0xff }
    }

    #[inline]
    pub(super) fn of_byte(byte: u8) -> ObjectKind {
        BY_BYTE[byte as usize]
    }
}
