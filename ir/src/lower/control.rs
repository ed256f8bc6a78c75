//! The forms of CDC, which the other control calculi are desugared to.

use super::Lowering;
use crate::tree::*;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Control, Term, TermId};

impl Lowering<'_> {
    pub(super) fn control(&mut self, form: &Control, span: Span) -> Expr {
        let (op, first, second) = match *form {
            Control::NewPrompt => return Expr::new(Op::Primitive(Primitive::NewPrompt), [], span),
            Control::PushPrompt(prompt, body) => {
                (Op::Delimit, self.value(prompt), self.delay(body, Sharing::Repeated))
            }
            Control::PushSubCont(continuation, body) => {
                (Op::Resume, self.value(continuation), self.delay(body, Sharing::Repeated))
            }
            Control::WithSubCont(prompt, receiver) => {
                let (prompt, function) = (self.value(prompt), self.value(receiver));
                (
                    if self.ignores_argument(receiver) { Op::Abort } else { Op::Capture },
                    prompt,
                    function,
                )
            }
            _ => unreachable!("the front end desugars the other calculi"),
        };
        Expr::new(op, [first, second], span)
    }

    fn ignores_argument(&self, function: TermId) -> bool {
        matches!(self.unit.terms[function], Term::Lambda(binder, _) if !self.is_mentioned[binder])
    }
}
