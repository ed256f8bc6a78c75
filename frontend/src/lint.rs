//! Warnings about terms that resolved and checked without error.

mod coverage;
mod names;
mod witness;

use crate::diagnostic::Report;
use crate::resolve::Declared;
use crate::source::Span;
use crate::term::{Term, TermId, Terms};
use crate::unit::{Mode, Strategy};

pub struct Subject<'a> {
    pub terms: &'a Terms,
    pub declared: &'a Declared,
    /// Nothing in here is warned of.
    pub prelude: Span,
}

impl Subject<'_> {
    /// Adds to `warnings` what every run should say, and to `lints` what only a check should.
    pub fn check(&self, mode: Mode, strategy: Strategy, warnings: &mut Report, lints: &mut Report) {
        self.check_cases(warnings, lints);
        if strategy != Strategy::Value {
            self.check_payloads(warnings);
        }
        if mode.is_typed() {
            self.check_uncaught(lints);
            self.check_idle_handlers(lints);
        }
    }

    /// The user's terms, each after those inside it.
    fn user_terms(&self) -> impl Iterator<Item = (TermId, &Term)> {
        self.terms.nodes.iter().filter(|&(id, _)| !self.prelude.contains(self.terms.spans[id]))
    }
}
