//! A quick test of whether a term may mention a variable or a name.

use crate::extra::Extra;
use ltry_frontend::print::Symbol;
use ltry_frontend::term::{NameId, Term};
use std::borrow::Cow;

/// A superset of the variables and names in a term, which lets a walk skip most of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Symbols(u128);

impl Symbols {
    fn only(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Var(var) => Self(1 << (var.0 % 96)),
            Symbol::Name(name) => Self(1 << (96 + name.0 % 32)),
        }
    }

    pub fn of_node(term: &Term, extra: Option<&Extra>) -> Self {
        let mut symbols =
            if let Term::Var(x) = term { Self::only(Symbol::Var(*x)) } else { Self(0) };
        for &name in names_at(term, extra).iter() {
            symbols.include(Self::only(Symbol::Name(name)));
        }
        symbols
    }

    pub fn include(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub fn may_hold(self, symbol: Symbol) -> bool {
        self.0 & Self::only(symbol).0 != 0
    }
}

/// The names that a node itself mentions.
pub(crate) fn names_at<'t>(term: &'t Term, extra: Option<&'t Extra>) -> Cow<'t, [NameId]> {
    extra.map_or_else(|| term.mentioned_names(), |extra| Cow::Borrowed(&extra.names))
}
