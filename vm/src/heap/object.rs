//! Reading and writing objects.
//!
//! Invariant: a [`Value`] with a pointer's tag points to a whole, initialised object. The collector
//! moves objects, so the rest of the crate holds no `Value` across a collection, except in a live
//! register, the machine's roots or another object. A borrow of the [`Heap`] excludes collection.

use super::Heap;
use crate::registers::Registers;
use crate::value::{Fields, Header, OBJECT_TAG, ObjectKind, Value, WORD, words};
use ltry_frontend::constructor::ConId;

/// The number of fields of the object whose header is, or was, at `address`.
///
/// # Safety
/// `header` is that of the object at `address`.
#[inline]
pub(super) unsafe fn field_count(address: *const u64, header: Header) -> usize {
    match header.small_fields() {
        // SAFETY: a large object has its count in the word before it.
        Header::LARGE => unsafe { *address.sub(1) as usize >> 1 },
        count => count,
    }
}

/// Lays out an object at `*top` and advances that. Its fields are yet to be written.
///
/// # Safety
/// `words(fields)` words at `*top` are free.
#[inline]
pub(super) unsafe fn place(top: &mut *mut u64, header: Header, fields: usize) -> *mut u64 {
    // SAFETY: the caller gives room for the count, the header and the fields.
    unsafe {
        if fields >= Header::LARGE {
            **top = (fields as u64) << 1 | 1;
            *top = top.add(1);
        }
        let address = *top;
        *address = header.bits();
        *top = address.add(1 + fields);
        address
    }
}

/// # Safety
/// `string` is a flat one, and no collection happens while the text is in use.
#[inline]
pub(super) unsafe fn flat_text<'h>(string: Value) -> &'h str {
    // SAFETY: `Room::joined` wrote a length, and that many bytes of a `str` after it.
    unsafe {
        let length = *string.address().add(1) as usize >> 1;
        std::str::from_utf8_unchecked(std::slice::from_raw_parts(
            string.address().add(2).cast(),
            length,
        ))
    }
}

pub(crate) fn string_fields(text: &str) -> usize {
    1 + text.len().div_ceil(WORD)
}

/// Room for objects, from [`Heap::room`]. No collection can happen while it exists.
pub(crate) struct Room<'h> {
    pub(super) top: &'h mut *mut u64,
    pub(super) end: *mut u64,
}

impl Value {
    /// Its fields, if it is an object of a kind whose fields are values.
    ///
    /// # Safety
    /// It is a value of a running machine, and the fields are not used after a collection.
    #[inline]
    pub(crate) unsafe fn fields_if<'h>(self, kind: ObjectKind) -> Option<&'h [Value]> {
        // SAFETY: an object has a header, and as many fields as that says.
        unsafe {
            let header =
                self.is_object().then(|| Header(*self.address())).filter(|it| it.is(kind))?;
            let count = field_count(self.address(), header);
            Some(std::slice::from_raw_parts(self.address().add(1).cast(), count))
        }
    }
}

impl Room<'_> {
    /// Allocates up to so many words in the nursery, unless that would take a collection.
    #[inline(always)]
    pub fn if_any<T>(
        registers: &Registers,
        words: usize,
        fill: impl FnOnce(&mut Room) -> T,
    ) -> Option<T> {
        let mut top = registers.hp.get();
        let end = registers.nursery_start.get().wrapping_byte_add(registers.nursery_bytes.get());
        if top > registers.heap_limit.get() || words > (end.addr() - top.addr()) / WORD {
            return None;
        }
        let filled = fill(&mut Room { top: &mut top, end });
        registers.hp.set(top);
        Some(filled)
    }

    /// [`Room::if_any`] for a shortcut, which gives `()` if there is none.
    #[inline(always)]
    pub(super) fn or_decline(
        registers: &Registers,
        words: usize,
        fill: impl FnOnce(&mut Room) -> Value,
    ) -> Value {
        Room::if_any(registers, words, fill).unwrap_or(Value::UNIT)
    }

    /// An object, and the address of its first field.
    ///
    /// # Safety
    /// The caller writes every field before anything reads one.
    #[inline]
    pub unsafe fn unwritten(&mut self, header: Header, count: usize) -> (Value, *mut u64) {
        let address = self.claim(header, count);
        (Value(address as u64 | header.tag()), address.wrapping_add(1))
    }

    #[inline]
    fn claim(&mut self, header: Header, fields: usize) -> *mut u64 {
        assert!(
            self.top.wrapping_add(words(fields)) <= self.end,
            "room is reserved before it is used"
        );
        // SAFETY: the assertion shows that the words are free.
        unsafe { place(self.top, header, fields) }
    }

    /// What the next object will be, for objects that point to each other.
    pub fn preview(&self, words_before: usize, header: Header, fields: usize) -> Value {
        Value(
            self.top.wrapping_add(words_before + words(fields) - fields - 1) as u64 | header.tag(),
        )
    }

    /// An object of `count` fields; those that `fields` does not give are zero.
    #[inline]
    pub fn object(
        &mut self,
        header: Header,
        count: usize,
        fields: impl IntoIterator<Item = Value>,
    ) -> Value {
        let address = self.claim(header, count);
        let fields = fields.into_iter().chain(std::iter::repeat(Value::int(0)));
        for (index, field) in (1..=count).zip(fields) {
            // SAFETY: `claim` gave `count` words after the header.
            unsafe { *address.add(index) = field.bits() };
        }
        Value(address as u64 | header.tag())
    }

    /// An object whose fields `fill` writes; they start as zero.
    #[inline]
    pub fn filled(
        &mut self,
        header: Header,
        count: usize,
        fill: impl FnOnce(&mut [Value]),
    ) -> Value {
        let address = self.claim(header, count);
        // SAFETY: `claim` gave `count` words after the header, and a region is initialised.
        let fields = unsafe { std::slice::from_raw_parts_mut(address.add(1).cast(), count) };
        fields.fill(Value::int(0));
        fill(fields);
        Value(address as u64 | header.tag())
    }

    #[inline]
    pub fn data(&mut self, constructor: ConId, fields: &[Value]) -> Value {
        self.object(Header::data(constructor, fields.len()), fields.len(), fields.iter().copied())
    }

    /// A list of what is made of each item, which takes `words(2)` more for each.
    #[inline(always)]
    pub fn list<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        mut make: impl FnMut(&mut Self, T) -> Value,
    ) -> Value {
        let mut list = Value::NIL;
        let mut last: *mut Value = &raw mut list;
        for item in items {
            let element = make(self, item);
            let cell = self.data(ConId::CONS, &[element, Value::NIL]);
            // SAFETY: it is the list itself or the tail of the last cell, which has not moved.
            unsafe { *last = cell };
            last = cell.address().wrapping_add(2).cast();
        }
        list
    }

    /// A list, which takes `words(2)` for each character.
    #[inline]
    pub fn characters(&mut self, text: &str) -> Value {
        self.first_characters(text.chars().count(), text.chars())
    }

    /// A list of at most `count` of them.
    #[inline(always)]
    pub(super) fn first_characters(
        &mut self,
        count: usize,
        characters: impl Iterator<Item = char>,
    ) -> Value {
        // In the order in which it will be walked, and with one look at the room.
        let free = (self.end.addr() - self.top.addr()) / WORD;
        assert!(count * words(2) <= free, "room is reserved before it is used");
        let (header, first) = (Header::CONS, *self.top);
        let mut top = first;
        characters.take(count).for_each(|character| {
            let next = top.wrapping_add(3) as u64 + OBJECT_TAG;
            let cell = [header.bits(), Value::char(character).bits(), next];
            // SAFETY: the assertion shows that the words are free.
            unsafe { top.cast::<[u64; 3]>().write(cell) };
            top = top.wrapping_add(3);
        });
        if top == first {
            return Value::NIL;
        }
        // SAFETY: that is the last field of the last cell.
        unsafe { *top.sub(1) = Value::NIL.bits() };
        *self.top = top;
        Value(first as u64 | OBJECT_TAG)
    }

    #[inline]
    pub fn string(&mut self, text: &str) -> Value {
        self.joined(&[text])
    }

    #[inline]
    pub fn joined(&mut self, texts: &[&str]) -> Value {
        let length: usize = texts.iter().map(|text| text.len()).sum();
        let count = 1 + length.div_ceil(WORD);
        let header = Header::new(ObjectKind::String, 0, count);
        let address = self.claim(header, count);
        // SAFETY: the fields have room for the length and then the bytes.
        unsafe {
            *address.add(count) = 0;
            *address.add(1) = Value::int(length as i64).bits();
            let mut next = address.add(2).cast::<u8>();
            for text in texts {
                std::ptr::copy_nonoverlapping(text.as_ptr(), next, text.len());
                next = next.add(text.len());
            }
        }
        Value(address as u64 | header.tag())
    }
}

impl Heap {
    #[inline]
    pub(crate) fn header(&self, value: Value) -> Option<Header> {
        // SAFETY: by the invariant, a pointer leads to a header.
        value.is_pointer().then(|| Header(unsafe { *value.address() }))
    }

    #[inline]
    pub(crate) fn is(&self, value: Value, kind: ObjectKind) -> bool {
        self.header(value).is_some_and(|header| header.is(kind))
    }

    /// The words after the header, which are values unless they are opaque.
    #[inline]
    pub(super) fn body(&self, value: Value, header: Header) -> &[Value] {
        // SAFETY: `header` is this object's, and a `Value` is a word.
        unsafe {
            std::slice::from_raw_parts(
                value.address().add(1).cast(),
                field_count(value.address(), header),
            )
        }
    }

    /// The values that an object keeps alive.
    #[inline]
    pub(crate) fn children(&self, value: Value) -> &[Value] {
        match self.header(value) {
            Some(header) if header.fields() == Fields::Values => self.body(value, header),
            _ => &[],
        }
    }

    /// Sees through a finished thunk.
    #[inline]
    pub(crate) fn settled(&self, value: Value) -> Value {
        match self.header(value) {
            Some(header) if header.is(ObjectKind::Indirection) => self.body(value, header)[0],
            _ => value,
        }
    }

    /// The first element of a list, and the rest.
    #[inline]
    pub(crate) fn cons(&self, value: Value) -> Option<[Value; 2]> {
        let is_cons = |header: &Header| header.bits() as u32 == Header::CONS.bits() as u32;
        self.body(value, self.header(value).filter(is_cons)?).try_into().ok()
    }

    /// Replaces the bits of a header that `mask` selects, which must keep its layout.
    pub(super) fn set_header_bits(&mut self, value: Value, mask: u64, bits: u64) {
        if let Some(header) = self.header(value) {
            // SAFETY: by the invariant, a pointer leads to a header.
            unsafe { *value.address() = header.bits() & !mask | bits };
        }
    }

    /// Replaces the last field of some data. Answers whether it is data that can be changed.
    pub(crate) fn fill(&mut self, cell: Value, value: Value) -> bool {
        let fields = self.children(cell);
        if !self.is(cell, ObjectKind::Data)
            || fields.is_empty()
            || self.statics.contains(cell.bits())
        {
            return false;
        }
        // SAFETY: the object has this many fields after its header.
        unsafe { *cell.address().add(fields.len()) = value.bits() };
        self.remember(cell);
        true
    }
}
