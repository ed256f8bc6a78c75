//! The built-in functions.

use super::operators::truth;
use super::{EQUAL, Lowering, branch};
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::primitive::{Strictness, Throws};
use ltry_frontend::source::Span;
use ltry_frontend::term::{Builtin, NameId, Term, TermId};

impl Lowering<'_> {
    pub(super) fn builtin_closure(
        &mut self,
        builtin: Builtin,
        names: &[NameId],
        span: Span,
    ) -> Expr {
        let param = self.fresh();
        let body = self.block([param], |this| {
            let operand = this.emit(Expr::force(param, span));
            this.builtin(builtin, names, operand, span)
        });
        self.lift(body, span)
    }

    /// The library writes the operands of a primitive out, as a tuple, if there are several.
    pub(super) fn applied_builtin(
        &mut self,
        builtin: Builtin,
        names: &[NameId],
        argument: TermId,
        span: Span,
    ) -> Expr {
        if let (Builtin::Primitive(primitive), Term::Construct(_, parts)) =
            (builtin, &self.unit.terms[argument])
            && primitive.arity() > 1
        {
            let operands: Vec<Atom> = parts.iter().map(|&part| self.value(part)).collect();
            return self.primitive(primitive, names, &operands, span);
        }
        let operand = self.value(argument);
        self.builtin(builtin, names, operand, span)
    }

    fn builtin(&mut self, builtin: Builtin, names: &[NameId], operand: Atom, span: Span) -> Expr {
        match builtin {
            Builtin::Primitive(primitive) => self.primitive(primitive, names, &[operand], span),
            Builtin::Error => Expr::new(Op::Fail(Fault::Error), [operand], span),
            Builtin::IsFunction => truth(Test::Is(Class::Function), [operand]),
        }
    }

    /// A primitive, with the code that its row asks for to force its operand and to throw.
    fn primitive(
        &mut self,
        primitive: Primitive,
        names: &[NameId],
        operands: &[Atom],
        span: Span,
    ) -> Expr {
        let operand = operands[0];
        let performed = match (primitive.row().strictness, operands) {
            (Strictness::Head, _) => Expr::new(Op::Primitive(primitive), operands, span),
            (Strictness::Deep, &[left, right]) => self.order([left, right], span),
            (Strictness::Deep, _) => self.on_whole_value(primitive, operand, span),
        };
        let throw = |this: &mut Self, name: NameId, payload| {
            Expr::new(Op::Throw(name), [this.name(name), payload], span)
        };
        match primitive.row().throws {
            Throws::Never => performed,
            Throws::ByUnit(_) => {
                let result = self.emit(performed);
                branch(
                    EQUAL,
                    [result, Atom::UNIT],
                    throw(self, names[0], operand),
                    Expr::atom(result),
                )
            }
            Throws::ByStatus(_) => {
                let outcome = self.emit(performed);
                let (status, value) = (self.fresh(), self.fresh());
                let chosen =
                    names.iter().zip(1..).fold(Expr::atom(value), |others, (&name, code)| {
                        branch(
                            EQUAL,
                            [status.into(), Atom::int(code)],
                            throw(self, name, value.into()),
                            others,
                        )
                    });
                let arm = Block::new([status, value], Vec::new(), chosen);
                Expr::new(Op::Match([ConId::PAIR].into()), [outcome], span).with([arm])
            }
        }
    }
}
