//! Stretches of source.

use serde::{Deserialize, Serialize};

/// A byte range in the one address space that all files of a compilation share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Belongs to no file: every file starts at a positive offset.
    pub const NOWHERE: Span = Span { start: 0, end: 0 };

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}
