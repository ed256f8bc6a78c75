//! Internal to ltry, with no stable API: the HM+ IR, the tree that it is lowered to, and the
//! optimiser.
#![forbid(unsafe_code)]

pub mod analysis;
pub mod display;
pub mod hm;
pub mod limits;
mod lower;
pub mod passes;
pub mod read_back;
pub mod tree;
mod walk;

pub use lower::lower;

use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::source::Span;
use ltry_frontend::unit::Unit;
use ltry_frontend::with_stack_for;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Optimisation {
    /// Everything but a term is optimised.
    #[default]
    On,
    Off,
}

/// Takes a unit through HM+ and the optimiser. Its control forms, if any, must be those of CDC.
pub fn compile(
    unit: &Unit,
    prelude: Span,
    optimisation: Optimisation,
) -> Result<tree::Program, Diagnostic> {
    with_stack_for(unit.terms.nodes.len(), || {
        let mut program = lower(unit, &hm::Hm::translate(&unit.terms), prelude)?;
        if optimisation == Optimisation::On && !unit.mode.gives_normal_form() {
            passes::optimise(&mut program);
        }
        passes::finish(&mut program)?;
        Ok(program)
    })
}
