//! The context that a control operator takes with it, in ISWIM and the modal calculus.

use crate::arena::{Arena, Cause, Shape};
use crate::premise::Path;
use ltry_frontend::term::{Control, Term, TermId};

/// The shape of `F[c]`, for a control operator `c` and an evaluation context `F` that does not
/// delimit it.
pub(super) const UNDELIMITED: Shape = Shape::Waiting(Cause::Delimiter);

/// Splits an [`UNDELIMITED`] term `F[c]` into the path of the hole and `c`.
pub(super) fn decompose(arena: &Arena, mut m: TermId) -> (Path, TermId) {
    let mut path = Path::new();
    while !matches!(arena[m], Term::Control(Control::Recall(..))) {
        // Operands run from left to right, so the first such part is the one being evaluated.
        let mut parts = arena.parts(m).into_iter().enumerate();
        let Some((index, part)) = parts.find(|&(_, p)| arena.shape(p) == Some(UNDELIMITED)) else {
            break;
        };
        path.push(index);
        m = part;
    }
    (path, m)
}
