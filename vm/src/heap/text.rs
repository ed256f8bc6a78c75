//! Reading a string, which is flat or a [rope](super::rope).

use super::Heap;
use super::object::flat_text;
use crate::limit::Refused;
use crate::value::{Header, ObjectKind, Value};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::{self, Display};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(crate) struct Text<'h> {
    heap: &'h Heap,
    string: Value,
}

impl Heap {
    /// [`Heap::view`] for a string alone, which is much quicker.
    #[inline]
    pub(crate) fn text(&self, value: Value) -> Option<Text<'_>> {
        (self.is(value, ObjectKind::String) || self.is(value, ObjectKind::Rope))
            .then_some(Text::new(self, value))
    }

    pub(crate) fn mark_ascii(&mut self, string: Value) {
        self.set_header_bits(string, Header::ASCII, Header::ASCII);
    }
}

impl<'h> Text<'h> {
    #[inline]
    pub(super) fn new(heap: &'h Heap, string: Value) -> Text<'h> {
        Text { heap, string }
    }

    /// In bytes. It is within the heap's limit, but ropes may share their pieces.
    #[inline]
    pub fn len(self) -> usize {
        let length = || self.heap.children(self.string)[0].as_int().unwrap_or(0) as usize;
        self.as_flat().map_or_else(length, str::len)
    }

    #[inline]
    pub(super) fn as_flat(self) -> Option<&'h str> {
        // SAFETY: it is a flat string, and the heap is borrowed for as long as the text.
        self.heap.is(self.string, ObjectKind::String).then(|| unsafe { flat_text(self.string) })
    }

    pub fn is_known_ascii(self) -> bool {
        self.heap.header(self.string).is_some_and(|header| header.has(Header::ASCII))
    }

    /// The strings that a rope is made of, from the left.
    pub(super) fn parts(self) -> &'h [Value] {
        self.heap.children(self.string).get(1..).unwrap_or_default()
    }

    /// The flat strings that it is made of, from the left.
    pub fn pieces(self) -> impl Iterator<Item = &'h str> {
        let mut cursor = Cursor::new(self);
        std::iter::from_fn(move || {
            loop {
                cursor.next?;
                if let Some(piece) = cursor.open() {
                    return Some(piece);
                }
            }
        })
    }

    pub fn chars(self) -> impl Iterator<Item = char> {
        self.pieces().flat_map(str::chars)
    }

    /// All of it in one piece, which for a rope is a copy outside the heap.
    #[inline]
    pub fn whole(self) -> Result<Cow<'h, str>, Refused> {
        if let Some(flat) = self.as_flat() {
            return Ok(Cow::Borrowed(flat));
        }
        let mut whole = String::new();
        whole.try_reserve_exact(self.len()).map_err(|_| Refused)?;
        whole.extend(self.pieces());
        Ok(Cow::Owned(whole))
    }

    /// It reads no further than the first difference, and skips what two ropes share.
    pub fn compare(self, other: Text<'h>) -> Ordering {
        if let (Some(left), Some(right)) = (self.as_flat(), other.as_flat()) {
            return left.cmp(right);
        }
        let [mut left, mut right] = [self, other].map(Cursor::new);
        let (mut left_bytes, mut right_bytes): (&[u8], &[u8]) = (&[], &[]);
        loop {
            let common = left_bytes.len().min(right_bytes.len());
            match left_bytes[..common].cmp(&right_bytes[..common]) {
                Ordering::Equal => {}
                decided => return decided,
            }
            (left_bytes, right_bytes) = (&left_bytes[common..], &right_bytes[common..]);
            let opens_left = match (left_bytes, left.next, right_bytes, right.next) {
                ([], None, [], None) => return Ordering::Equal,
                // No string in a rope is empty, but a whole flat one may be.
                ([], None, [], Some(rest)) => return 0.cmp(&rest.len()),
                ([], Some(rest), [], None) => return rest.len().cmp(&0),
                ([], None, [_, ..], _) => return Ordering::Less,
                ([_, ..], _, [], None) => return Ordering::Greater,
                ([], Some(first), [], Some(second)) if first.string == second.string => {
                    left.skip();
                    right.skip();
                    continue;
                }
                // What they share can only be a part of the longer.
                ([], Some(first), [], Some(second)) => first.len() >= second.len(),
                (bytes, ..) => bytes.is_empty(),
            };
            let (cursor, bytes) = if opens_left {
                (&mut left, &mut left_bytes)
            } else {
                (&mut right, &mut right_bytes)
            };
            *bytes = cursor.open().unwrap_or_default().as_bytes();
        }
    }
}

/// The strings that are still to be read.
struct Cursor<'h> {
    next: Option<Text<'h>>,
    /// The rest, with the nearest last.
    later: Vec<Text<'h>>,
}

impl<'h> Cursor<'h> {
    fn new(text: Text<'h>) -> Cursor<'h> {
        Cursor { next: Some(text), later: Vec::new() }
    }

    fn skip(&mut self) {
        self.next = self.later.pop();
    }

    /// Takes the next string if that is flat, and otherwise puts its parts in its place.
    fn open(&mut self) -> Option<&'h str> {
        let text = self.next?;
        self.later.extend(text.parts().iter().rev().map(|&part| Text::new(text.heap, part)));
        self.skip();
        text.as_flat()
    }
}

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.pieces().try_for_each(|piece| f.write_str(piece))
    }
}

impl From<Text<'_>> for String {
    fn from(text: Text) -> String {
        let mut whole = String::with_capacity(text.len());
        whole.extend(text.pieces());
        whole
    }
}

impl From<Text<'_>> for Arc<str> {
    fn from(text: Text) -> Arc<str> {
        text.as_flat().map_or_else(|| String::from(text).into(), Arc::from)
    }
}
