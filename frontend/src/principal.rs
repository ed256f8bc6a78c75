//! The principal typing `Γ ⊢ M : A | Δ` of a term of λ^try or λμ, and its derivation.
//!
//! This is the type system of the literature, for terms that may be open. `Γ` types the free
//! variables. `Δ` gives a name of λ^try the type of its handler, and a name of λμ the type of the
//! terms sent to it.

mod derivation;
mod rules;
mod typer;

use crate::diagnostic::Diagnostic;
use crate::ids;
use crate::index::Table;
use crate::print::{Presentation, Symbol};
use crate::term::{TermId, Terms};
use crate::types::{TypeId, Types};
use crate::unit::{Calculus, Unit};

ids! {
    AssumptionId;
}

/// An entry of `Γ` or `Δ`.
struct Assumption {
    subject: Symbol,
    ty: TypeId,
    /// The variables of `ty` that a `let` has generalised.
    quantified: Vec<TypeId>,
    /// The assumption that was innermost before this one.
    outer: Option<AssumptionId>,
}

/// One use of a rule, by its conclusion.
struct Inference {
    rule: &'static str,
    term: TermId,
    ty: TypeId,
    innermost: Option<AssumptionId>,
    /// How far it is from the root of the derivation.
    depth: usize,
}

pub struct PrincipalTyping<'u> {
    terms: &'u Terms,
    types: Types,
    assumptions: Table<AssumptionId, Assumption>,
    /// The assumptions on free variables and names, in order of first mention.
    free: Vec<AssumptionId>,
    /// Each conclusion comes before its premises.
    inferences: Vec<Inference>,
    /// How its terms are written.
    pub presentation: Presentation,
}

/// Types the root of `unit`, or says where it has no type.
pub fn principal_typing(unit: &Unit) -> Result<PrincipalTyping<'_>, Diagnostic> {
    match unit.calculus {
        Calculus::Try | Calculus::LambdaMu => typer::derive(unit),
        _ => Err(Diagnostic::error("only λ^try and λμ have principal typings")),
    }
}
