//! The built-in functions.

use super::operators::{EQUAL, truth};
use super::{Lowering, branch};
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Builtin, NameId};

impl Lowering<'_> {
    pub(super) fn builtin_closure(
        &mut self,
        builtin: Builtin,
        names: &[NameId],
        span: Span,
    ) -> Expr {
        let param = self.fresh();
        let body = self.block([param], |this| {
            let operand = this.emit(Expr::new(Op::Force, [param.into()], span));
            this.builtin(builtin, names, operand, span)
        });
        self.lift(body, span)
    }

    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        names: &[NameId],
        operand: Atom,
        span: Span,
    ) -> Expr {
        let primitive = |primitive| Expr::new(Op::Primitive(primitive), [operand], span);
        let throw = |this: &mut Self, index: usize, payload| {
            Expr::new(Op::Throw(names[index]), [this.name(names[index]), payload], span)
        };
        match builtin {
            Builtin::Print => primitive(Primitive::Print),
            Builtin::Chars => primitive(Primitive::Chars),
            Builtin::FromChars => primitive(Primitive::FromChars),
            Builtin::Ord => primitive(Primitive::Ord),
            Builtin::Chr => primitive(Primitive::Chr),
            Builtin::ReadStdin => primitive(Primitive::ReadStdin),
            Builtin::Show => self.show(operand, span),
            Builtin::Error => Expr::new(Op::Fail(Fault::Error), [operand], span),
            Builtin::IsFunction => truth(Test::Is(Class::Function), [operand]),
            Builtin::ParseInt => {
                let number = self.emit(primitive(Primitive::ParseInt));
                branch(Test::Is(Class::Int), [number], Expr::atom(number), throw(self, 0, operand))
            }
            Builtin::ReadFile => {
                let outcome = self.emit(primitive(Primitive::ReadFile));
                let (status, text) = (self.fresh(), self.fresh());
                let status_is = |code| [status.into(), Atom::int(code)];
                let (missing, failed) = (throw(self, 0, text.into()), throw(self, 1, text.into()));
                let unread = branch(EQUAL, status_is(1), missing, failed);
                let read = branch(EQUAL, status_is(0), Expr::atom(text), unread);
                Expr::new(Op::Match([ConId::PAIR].into()), [outcome], span).with([Block::new(
                    [status, text],
                    Vec::new(),
                    read,
                )])
            }
        }
    }
}
