//! What is done with a normal form once it is found: η-reduction, and reading it as a numeral.

use crate::index::Table;
use crate::term::{Term, TermId, Terms};

/// Applies `λx. M x → M`, where `x` is not free in `M`, for as long as it can. No two binders share an id.
pub fn eta_reduce(terms: &mut Terms, root: TermId) {
    let (mut uses, mut lambdas) = (Table::filled(terms.vars.len(), 0_u8), Vec::new());
    for id in terms.subterms(root) {
        match terms[id] {
            Term::Var(var) => uses[var] = u8::saturating_add(uses[var], 1),
            Term::Lambda(..) => lambdas.push(id),
            _ => {}
        }
    }
    // An inner step may make an outer redex, and never the other way round.
    for id in lambdas.into_iter().rev() {
        if let Term::Lambda(var, body) = terms[id]
            && let Term::Apply(function, argument) = terms[body]
            && terms[argument] == Term::Var(var)
            && uses[var] == 1
        {
            terms.nodes[id] = terms[function].clone();
        }
    }
}

/// Whether `λf. f` counts as the numeral 1, which it is but for η.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numerals {
    Exact,
    UpToEta,
}

/// The number of `λf x. f (… (f x))`.
pub fn numeral(terms: &Terms, root: TermId, numerals: Numerals) -> Option<u64> {
    let Term::Lambda(successor, body) = terms[root] else { return None };
    let Term::Lambda(zero, mut body) = terms[body] else {
        return (numerals == Numerals::UpToEta && terms[body] == Term::Var(successor)).then_some(1);
    };
    let mut count = 0;
    while let Term::Apply(function, argument) = terms[body]
        && matches!(terms[function], Term::Var(var) if var == successor && var != zero)
    {
        (body, count) = (argument, count + 1);
    }
    (terms[body] == Term::Var(zero)).then_some(count)
}
