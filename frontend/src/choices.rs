//! What only types can settle: the type of each number, and the record that a field belongs to.
//!
//! A division's type decides whether it mentions `divByZero`, and names are resolved before types are
//! inferred. So a program that may have such a question is resolved and inferred twice. The first
//! round is a *probe*, which leaves those names out and reports nothing. The second goes by its
//! choices, and copies each `Num a =>` definition for the types at which it is used.

use crate::constructor::ConId;
use crate::number::Number;
use crate::source::Span;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq)]
pub enum NumberType {
    Known(Number),
    /// That of the constraint at this index, in the signature of the definition around it.
    Variable(usize),
}

/// Each is kept by its place in the source. A number that has no entry is an `Int`.
#[derive(Default)]
pub struct Choices {
    pub literals: FxHashMap<Span, NumberType>,
    /// The divisions at `Float`.
    pub float_divisions: rustc_hash::FxHashSet<Span>,
    /// For a mention of a definition with constraints, the type of each constrained variable.
    pub instances: FxHashMap<Span, Box<[NumberType]>>,
    /// For the field of a selection, or the first of an update.
    pub records: FxHashMap<Span, ConId>,
}

#[derive(Clone, Copy)]
pub enum Round<'a> {
    Probe,
    Final(&'a Choices),
}

impl<'a> Round<'a> {
    pub fn choices(self) -> Option<&'a Choices> {
        if let Round::Final(choices) = self { Some(choices) } else { None }
    }
}
