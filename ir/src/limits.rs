//! The limit on what closures capture, which can grow as the square of the source.

use crate::tree::{Block, Var};
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::source::Span;

/// The most variables that all closures and thunks of a program capture together.
pub const MAX_CAPTURES: usize = 4_000_000;

/// The program passes [`MAX_CAPTURES`] at this place.
#[derive(Debug)]
pub struct TooLarge(Span);

impl From<TooLarge> for Diagnostic {
    fn from(TooLarge(span): TooLarge) -> Diagnostic {
        Diagnostic::error(format!(
            "the program's closures capture more than the limit of {MAX_CAPTURES} variables"
        ))
        .label(span, "the limit is passed here")
        .hint("nest less deeply, or pass the variables in a list or another data structure")
    }
}

#[derive(Default)]
pub(crate) struct CaptureLimit {
    spent: usize,
    passed_at: Option<Span>,
}

impl CaptureLimit {
    /// Counts some captures. Past the limit, callers capture nothing, so that they end quickly.
    pub fn allows(&mut self, captures: usize, span: Span) -> bool {
        self.spent += captures;
        if self.spent > MAX_CAPTURES {
            self.passed_at.get_or_insert(span);
        }
        self.passed_at.is_none()
    }

    /// What a closure or thunk with this body captures.
    pub fn of(&mut self, body: &Block, span: Span) -> Vec<Var> {
        let captures = body.free_vars();
        if self.allows(captures.len(), span) { captures } else { Vec::new() }
    }

    pub fn check(&self) -> Result<(), TooLarge> {
        self.passed_at.map_or(Ok(()), |span| Err(TooLarge(span)))
    }
}
