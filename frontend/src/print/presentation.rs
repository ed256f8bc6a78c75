//! The options that change how a term is shown: numerals as digits, folding, and de Bruijn's indices.

use super::layout::Symbol;
use crate::index::Table;
use crate::normal_form::Numerals;
use crate::term::{Spelling, TermId, Terms};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub struct Presentation {
    /// Which terms are written as digits, if any.
    pub numerals: Option<Numerals>,
    /// Bound variables are written as indices.
    pub de_bruijn: bool,
    pub folds: Folds,
}

/// The closed normal forms that are written as their definitions' names, by size and canonical text.
#[derive(Clone, Debug, Default)]
pub struct Folds(FxHashMap<u32, FxHashMap<String, Spelling>>);

/// The number of nodes in each term.
fn sizes(terms: &Terms) -> Table<TermId, u32> {
    let mut sizes = Table::filled(terms.nodes.len(), 1_u32);
    for (id, term) in terms.nodes.iter() {
        term.for_each_child(|child| sizes[id] = u32::saturating_add(sizes[id], sizes[child]));
    }
    sizes
}

impl Folds {
    /// Of two definitions with one normal form, the first counts.
    pub(super) fn add(&mut self, name: Spelling, terms: &Terms, root: TermId, canonical: String) {
        self.0.entry(sizes(terms)[root]).or_default().entry(canonical).or_insert(name);
    }

    /// The largest parts of a term that have a name.
    pub(super) fn within(
        &self,
        terms: &Terms,
        root: TermId,
        canonical: impl Fn(TermId) -> String,
    ) -> FxHashMap<TermId, Spelling> {
        let mut named = FxHashMap::default();
        if self.0.is_empty() {
            return named;
        }
        let (sizes, mut pending) = (sizes(terms), vec![root]);
        while let Some(id) = pending.pop() {
            match self.0.get(&sizes[id]).and_then(|forms| forms.get(&canonical(id))) {
                Some(name) => _ = named.insert(id, name.clone()),
                None => terms[id].for_each_child(|child| pending.push(child)),
            }
        }
        named
    }
}

/// The binders that are open at a point of the text.
#[derive(Default)]
pub(super) struct Indices {
    /// Each with the level that its symbol had outside.
    open: Vec<(Symbol, Option<usize>)>,
    levels: FxHashMap<Symbol, usize>,
}

impl Indices {
    pub fn open(&mut self, symbol: Symbol) {
        self.open.push((symbol, self.levels.insert(symbol, self.open.len())));
    }

    pub fn close(&mut self) {
        match self.open.pop() {
            Some((symbol, Some(outer))) => _ = self.levels.insert(symbol, outer),
            Some((symbol, None)) => _ = self.levels.remove(&symbol),
            None => {}
        }
    }

    /// How many binders lie between here and its own.
    pub fn of(&self, symbol: Symbol) -> Option<usize> {
        self.levels.get(&symbol).map(|level| self.open.len() - 1 - level)
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }
}
