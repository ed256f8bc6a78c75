//! The term being written, with what the printer has added to it.

use crate::index::Id;
use crate::term::{Spelling, TermId, Terms};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// One place in the text. Subterms may be shared, so a node alone does not say which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Occurrence {
    pub node: TermId,
    /// How many times the node is written before.
    pub earlier: u32,
}

/// Numbers the occurrences of each node, in the order of a walk.
#[derive(Default)]
pub(super) struct Occurrences(FxHashMap<TermId, u32>);

impl Occurrences {
    pub fn next(&mut self, node: TermId) -> Occurrence {
        let count = self.0.entry(node).or_default();
        *count += 1;
        Occurrence { node, earlier: *count - 1 }
    }
}

pub(super) struct Subject<'t> {
    pub terms: Cow<'t, Terms>,
    pub root: TermId,
    /// What is written in place of a short form.
    pub long_forms: FxHashMap<Occurrence, TermId>,
    /// The node that each copy was made from.
    pub originals: FxHashMap<TermId, TermId>,
    /// The parts that are written as the name of a definition.
    pub folded: FxHashMap<TermId, Spelling>,
    pub given_nodes: usize,
}

impl<'t> Subject<'t> {
    pub fn new(terms: &'t Terms, root: TermId) -> Self {
        Subject {
            terms: Cow::Borrowed(terms),
            root,
            long_forms: FxHashMap::default(),
            originals: FxHashMap::default(),
            folded: FxHashMap::default(),
            given_nodes: terms.nodes.len(),
        }
    }

    /// The given node that `id` is or copies.
    pub fn origin(&self, id: TermId) -> Option<TermId> {
        if id.index() < self.given_nodes { Some(id) } else { self.originals.get(&id).copied() }
    }

    /// What to write for the next occurrence of `id`.
    pub fn written_for(&self, id: TermId, occurrences: &mut Occurrences) -> TermId {
        if self.long_forms.is_empty() {
            return id;
        }
        self.long_forms.get(&occurrences.next(id)).copied().unwrap_or(id)
    }
}
