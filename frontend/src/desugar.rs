//! λμ, Control ISWIM and the modal calculus in terms of the core and CDC's four forms.
//!
//! Each node is rewritten once, after its children, into a fixed number of nodes that all keep its
//! span. So the result is linear in size, and a run-time error still points at the source.

mod builder;
mod iswim;
mod lambda_mu;
mod modal;

use crate::index::Table;
use crate::term::{Term, TermId, Terms};
use crate::unit::{Calculus, Facts, Representation, Representations, Unit};
use builder::Builder;

/// Leaves only the forms that the back end runs. λ^try and CDC have no others.
pub fn desugar(unit: Unit) -> Unit {
    match unit.calculus {
        Calculus::Try | Calculus::Cdc => unit,
        Calculus::LambdaMu => rewrite::<lambda_mu::LambdaMu>(unit),
        Calculus::Iswim => rewrite::<iswim::Iswim>(unit),
        Calculus::Modal => rewrite::<modal::Modal>(unit),
    }
}

trait Rewriting {
    fn new(source: &Terms, out: &mut Builder) -> Self;

    /// The image of `original`, given as `term` with the images of its children.
    fn node(&mut self, original: &Term, term: Term, out: &mut Builder) -> TermId;

    /// Sets up what the image of the whole term needs.
    fn program(self, root: TermId, out: &mut Builder) -> TermId;
}

fn rewrite<Rules: Rewriting>(unit: Unit) -> Unit {
    let source = &unit.terms;
    let mut out = Builder::beside(source);
    let mut rules = Rules::new(source, &mut out);
    let mut images = Table::<TermId, TermId>::default();
    for (id, term) in source.nodes.iter() {
        out.span = source.spans[id];
        images.push(rules.node(term, term.map_children(|child| images[child]), &mut out));
    }
    out.span = source.spans[unit.root];
    let root = rules.program(images[unit.root], &mut out);
    // A rewriting keeps the type of a term whose value is a word, and may change any other.
    let mut terms = Table::filled(out.terms.nodes.len(), Representation::Unknown);
    for (id, _) in unit.facts.terms.0.iter().filter(|&(_, &it)| it == Representation::Word) {
        terms[images[id]] = Representation::Word;
    }
    let facts = Facts { terms: Representations(terms), ..Facts::default() };
    Unit { terms: out.terms, root, facts, ..unit }
}
