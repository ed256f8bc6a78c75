//! Source files, and places in them.

use serde::{Deserialize, Serialize};

/// A byte range in the one address space that all files of a [`Sources`] share.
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
}

/// Every file that went into one compilation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sources {}

impl Sources {
    /// The range that the prelude occupies, or [`Span::NOWHERE`] without one.
    pub fn prelude(&self) -> Span {
        Span::NOWHERE
    }
}
