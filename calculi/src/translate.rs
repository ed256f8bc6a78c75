//! The translations λ^try → λμ and λμ → CDC, as source text.

mod to_cdc;
mod to_lambda_mu;

use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Spelling, Term, TermId, Terms, VarId};
use ltry_frontend::unit::{Calculus, Unit};
use ltry_frontend::{is_keyword, print};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    LambdaMu,
    Cdc,
}

/// The image of a λ^try or λμ term, which gives the same first-order result when it is run.
pub fn translate(unit: &Unit, target: Target) -> Result<String, Diagnostic> {
    let mut image = Image { source: &unit.terms, terms: unit.terms.clone() };
    let in_lambda_mu = match (unit.calculus, target) {
        (Calculus::Try, _) => to_lambda_mu::translate(&mut image, unit.root, unit.strategy)?,
        (Calculus::LambdaMu, _) => unit.root,
        (Calculus::Cdc, Target::Cdc) => return Ok(print::term(&unit.terms, unit.root)),
        _ => {
            return Err(Diagnostic::error("this calculus has no such translation")
                .hint("λ^try translates to λμ and to CDC, and λμ to CDC"));
        }
    };
    let (root, calculus) = match target {
        Target::LambdaMu => (in_lambda_mu, Calculus::LambdaMu),
        Target::Cdc => (to_cdc::translate(&mut image, in_lambda_mu), Calculus::Cdc),
    };
    image.respell_for(calculus);
    Ok(print::term(&image.terms, root))
}

/// A copy of the source's arena, to which its image is added.
struct Image<'s> {
    source: &'s Terms,
    terms: Terms,
}

impl Image<'_> {
    fn add(&mut self, term: Term) -> TermId {
        self.terms.add(term, Span::NOWHERE)
    }

    fn apply(&mut self, function: TermId, argument: TermId) -> TermId {
        self.add(Term::Apply(function, argument))
    }

    /// A new variable, and a use of it.
    fn variable(&mut self, spelling: impl Into<Spelling>) -> (VarId, TermId) {
        let var = self.terms.vars.push(spelling.into());
        (var, self.add(Term::Var(var)))
    }

    /// Respells the identifiers that the target calculus would read as something else.
    fn respell_for(&mut self, calculus: Calculus) {
        let Terms { vars, names, .. } = &mut self.terms;
        for spelling in vars.values_mut().iter_mut().chain(names.values_mut()) {
            if spelling.contains('μ') || is_keyword(calculus, spelling) {
                *spelling = format!("{}'", spelling.replace('μ', "mu")).into();
            }
        }
    }
}
