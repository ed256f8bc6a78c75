//! How large an input the front end takes. Past a limit it refuses, and says which.

use crate::diagnostic::Diagnostic;
use crate::span::Span;

/// Bytes of text in all the files of one compilation.
pub const SOURCE_BYTES: usize = 64 << 20;

/// A file of this many bytes is sure to be past that: in UTF-16 with CRLF, a line end takes four.
pub const ENCODED_BYTES: u64 = 4 * SOURCE_BYTES as u64 + 8;

/// Levels of brackets, `case`s, conditions and the like inside one another.
pub const NESTING: usize = 25_000;

/// Links on one path through a term: operators, arguments, list elements, binders, `let`s and
/// `else if`s. It bounds the depth of every resolved term, to within a small factor.
pub const CHAIN: usize = 250_000;

/// A Church numeral that is written in digits is spelt out in full.
pub const LARGEST_NUMERAL: i64 = 100_000;
/// Parts of one type, written out in full.
pub const TYPE_SIZE: usize = 500_000;

/// Steps of type inference, beyond [`TYPE_STEPS_PER_TERM`] for each term.
pub const TYPE_STEPS: usize = 300_000_000;
pub const TYPE_STEPS_PER_TERM: usize = 200;

/// Steps of the proof of safety, beyond [`SAFETY_STEPS_PER_TERM`] for each term.
pub const SAFETY_STEPS: usize = 50_000_000;
pub const SAFETY_STEPS_PER_TERM: usize = 500;
/// Arguments that the source leaves unwritten: the free names passed at each mention of a
/// definition, and the fields that a constructor is short of.
pub const IMPLICIT_ARGUMENTS: usize = 5_000_000;

/// Terms in all the copies of definitions that are made for `Integer` and `Float`.
pub const SPECIALISED_TERMS: usize = 2_000_000;

/// Steps spent on checking a `case`, for each part of its patterns. All the `case`s of a source
/// share [`COVERAGE_SPARE_STEPS`] more, and one that runs out is accepted unchecked.
pub const COVERAGE_STEPS_PER_PATTERN: usize = 20;
pub const COVERAGE_SPARE_STEPS: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Nesting,
    Chain,
    TypeSize,
    TypeSteps,
    ImplicitArguments,
    SpecialisedTerms,
}

impl Limit {
    pub(crate) fn exceeded(self, span: Span) -> Diagnostic {
        let (title, hint) = match self {
            Limit::Nesting => (
                format!("nesting is deeper than the limit of {NESTING} levels"),
                "give the inner parts definitions of their own",
            ),
            Limit::Chain => (
                format!("this chain is longer than the limit of {CHAIN} links"),
                "split it over several definitions, or read the data from a file",
            ),
            Limit::TypeSize => (
                format!("a type here is larger than the limit of {TYPE_SIZE} parts"),
                "a type that holds another twice doubles at each step; a `data` type does not",
            ),
            Limit::TypeSteps => (
                format!("type inference passed its limit of {TYPE_STEPS} steps"),
                "very large types are used many times; a `data` type would keep them small",
            ),
            Limit::ImplicitArguments => (
                format!("the program passes the limit of {IMPLICIT_ARGUMENTS} implicit arguments"),
                "each mention of a definition passes all its free names; catch them sooner",
            ),
            Limit::SpecialisedTerms => (
                format!("copies for types of number pass the limit of {SPECIALISED_TERMS} terms"),
                "a definition is copied for each choice of its `Num` variables; give it fewer",
            ),
        };
        Diagnostic::error(title).label(span, "the limit is reached here").hint(hint)
    }
}
