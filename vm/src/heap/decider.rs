//! How far a comparison has to look, which the profile records so that machine code need look no further.
//!
//! Invariant: that of [`super::object`].

use crate::value::{Header, ObjectKind, Value, WORD};

/// What settles the order of two values.
#[derive(Clone, Copy, PartialEq)]
pub enum Decider {
    /// Neither is an object.
    Words,
    /// They are one object.
    Identity,
    /// Only one is an object, or their constructors differ.
    Forms,
    /// Their first fields are words, and differ.
    FirstField,
    /// Those are the same, and the second fields are different words or the end of both.
    SecondField,
    /// They are strings that differ in their first word, or the left one has no more.
    StartOfString,
    Anything,
}

impl Decider {
    /// # Safety
    /// Both are values of a running machine.
    pub(crate) unsafe fn of(left: Value, right: Value) -> Decider {
        match (left.is_object(), right.is_object()) {
            (false, false) => return Decider::Words,
            (true, true) if left == right => return Decider::Identity,
            (true, true) => {}
            _ => return Decider::Forms,
        }
        // SAFETY: an object has a header, and data and strings have a field. A second is read only
        // where the header or the length shows that there is one.
        let words = |index| [left, right].map(|it| Value(unsafe { *it.address().add(index) }));
        let are_words = |pair: [Value; 2]| pair.iter().all(|it| !it.is_pointer());
        let [ours, theirs] = words(0).map(|it| Header(it.bits()));
        let differ = |[left, right]: [Value; 2]| left != right;
        match (ours.kind(), theirs.kind()) {
            (ObjectKind::Data, ObjectKind::Data) if ours.id() != theirs.id() => Decider::Forms,
            (ObjectKind::Data, ObjectKind::Data) if differ(words(1)) && are_words(words(1)) => {
                Decider::FirstField
            }
            (ObjectKind::Data, ObjectKind::Data) if !differ(words(1)) => {
                match ours.small_fields().min(theirs.small_fields()) {
                    1 => Decider::SecondField,
                    2 if !differ(words(2)) => Decider::SecondField,
                    _ if differ(words(2)) && are_words(words(2)) => Decider::SecondField,
                    _ => Decider::Anything,
                }
            }
            (ObjectKind::String, ObjectKind::String)
                if !words(1).contains(&Value::int(0))
                    && (differ(words(2))
                        || words(1)[0].word() <= Value::int(WORD as i64).word()) =>
            {
                Decider::StartOfString
            }
            _ => Decider::Anything,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Deciders(u8);

impl Deciders {
    pub const ALL: Deciders = Deciders(u8::MAX);

    pub fn has(self, decider: Decider) -> bool {
        self.0 >> decider as u8 & 1 == 1
    }

    pub fn has_only(self, decider: Decider) -> bool {
        self.0 == 1 << decider as u8
    }

    pub(crate) fn add(&mut self, decider: Decider) {
        self.0 |= 1 << decider as u8;
    }
}
