//! A value that a `case` misses, written as a pattern.

use crate::constructor::{ConId, Notation};
use crate::source::Span;
use crate::term::{Literal, Term, Terms};
use rustc_hash::FxHashMap;

/// A part of the value being matched. The fields of a constructor are numbered consecutively.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Part(pub usize);

/// What one branch of the search assumes of a part.
pub(super) enum Assumption {
    /// With its first field, if an arm looks into it.
    Construct(ConId, Option<Part>),
    Literal(Literal),
}

pub(super) fn describe(terms: &Terms, path: &[(Part, Assumption)]) -> String {
    let assumptions = path.iter().map(|(part, assumption)| (*part, assumption)).collect();
    let mut witness = Witness { terms, assumptions, text: String::new() };
    witness.write(Some(Part(0)), Position::Alone);
    witness.text
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Alone,
    BeforeCons,
    Field,
}

struct Witness<'a> {
    terms: &'a Terms,
    assumptions: FxHashMap<Part, &'a Assumption>,
    text: String,
}

impl Witness<'_> {
    /// The rest of a longer pattern is `…`, which also bounds the recursion.
    const ROOM: usize = 120;

    fn write(&mut self, part: Option<Part>, position: Position) {
        if self.text.len() > Self::ROOM {
            return self.text.push('…');
        }
        let (constructor, first) = match part.and_then(|part| self.assumptions.get(&part)) {
            None => return self.text.push('_'),
            Some(Assumption::Literal(literal)) => return self.write_literal(literal),
            Some(Assumption::Construct(constructor, first)) => (*constructor, *first),
        };
        let constructor = &self.terms.constructors[constructor];
        let (opening, separator, inner, is_enclosed) = match &constructor.notation {
            Notation::Nil => ("[]", "", Position::Alone, false),
            Notation::Tuple => ("", ", ", Position::Alone, true),
            Notation::Cons => ("", " :: ", Position::BeforeCons, position != Position::Alone),
            Notation::Named(spelling) => {
                let is_applied = !constructor.fields.is_empty();
                (&**spelling, " ", Position::Field, is_applied && position == Position::Field)
            }
        };
        self.text.extend(is_enclosed.then_some('('));
        self.text.push_str(opening);
        for index in 0..constructor.fields.len() {
            if self.text.ends_with('…') {
                break;
            }
            self.text.push_str(if index > 0 || !opening.is_empty() { separator } else { "" });
            let is_tail = inner == Position::BeforeCons && index == 1;
            self.write(
                first.map(|first| Part(first.0 + index)),
                if is_tail { Position::Alone } else { inner },
            );
        }
        self.text.extend(is_enclosed.then_some(')'));
    }

    fn write_literal(&mut self, literal: &Literal) {
        let mut terms = Terms::default();
        let term = terms.add(Term::Literal(literal.clone()), Span::NOWHERE);
        self.text.push_str(&crate::print::term(&terms, term));
    }
}
