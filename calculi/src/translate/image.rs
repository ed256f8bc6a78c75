//! The term that a translation builds.

use ltry_frontend::is_keyword;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Spelling, Term, TermId, Terms, VarId};
use ltry_frontend::unit::Calculus;

/// A copy of the source's arena, to which its image is added.
pub(super) struct Image<'s> {
    pub source: &'s Terms,
    pub terms: Terms,
}

impl Image<'_> {
    pub fn add(&mut self, term: Term) -> TermId {
        self.terms.add(term, Span::NOWHERE)
    }

    pub fn apply(&mut self, function: TermId, argument: TermId) -> TermId {
        self.add(Term::Apply(function, argument))
    }

    /// A new variable, and a use of it.
    pub fn variable(&mut self, spelling: impl Into<Spelling>) -> (VarId, TermId) {
        let var = self.terms.vars.push(spelling.into());
        (var, self.add(Term::Var(var)))
    }

    /// Respells the identifiers that the target calculus would read as something else.
    pub fn respell_for(&mut self, calculus: Calculus) {
        let Terms { vars, names, .. } = &mut self.terms;
        for spelling in vars.values_mut().iter_mut().chain(names.values_mut()) {
            if spelling.contains('μ') || is_keyword(calculus, spelling) {
                *spelling = format!("{}'", spelling.replace('μ', "mu")).into();
            }
        }
    }
}
