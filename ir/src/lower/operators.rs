//! Operators, on operands that are already evaluated.

use super::{Lowering, branch};
use crate::tree::*;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Arithmetic, Comparison, NameId, Operator, Term, TermId};
use ltry_frontend::unit::Unit;

pub(super) const EQUAL: Test = Test::Compare(Comparison::Equal);

pub(super) fn negate(operand: Atom, span: Span) -> Expr {
    Expr::new(Op::Arithmetic(Arithmetic::Subtract), [Atom::int(0), operand], span)
}

pub(super) fn truth(test: Test, operands: impl Into<Vec<Atom>>) -> Expr {
    branch(test, operands, Expr::atom(Atom::bool(true)), Expr::atom(Atom::bool(false)))
}

impl Lowering<'_> {
    /// `>>`, `&&` or `||`, whose right operand is a tail.
    pub(super) fn sequential(
        &mut self,
        operator: Operator,
        left: Atom,
        span: Span,
        right: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        match operator {
            Operator::And => self.decide(left, span, right, |_| Expr::atom(Atom::bool(false))),
            Operator::Or => self.decide(left, span, |_| Expr::atom(Atom::bool(true)), right),
            _ => right(self),
        }
    }

    /// Any other operator.
    pub(super) fn operate(
        &mut self,
        id: TermId,
        operator: Operator,
        operands: [Atom; 2],
        name: Option<NameId>,
    ) -> Expr {
        let span = self.span(id);
        match operator {
            Operator::Arithmetic(arithmetic) => self.arithmetic(arithmetic, operands, name, span),
            Operator::Compare(comparison) if self.compares_words(id) => {
                truth(Test::Compare(comparison), operands)
            }
            Operator::Compare(comparison) => {
                let are_words =
                    if self.is_typed() { Test::AreWords(comparison) } else { Test::Is(Class::Int) };
                let test = Test::Compare(comparison);
                self.fork(
                    are_words,
                    operands,
                    |_| truth(test, operands),
                    |this| {
                        let conclude = |this: &mut Self, [order, left, right]: [Atom; 3]| {
                            let answer = truth(test, [order, Atom::int(0)]);
                            this.unless_blocked(order, operator, [left, right], answer)
                        };
                        if this.is_term() && this.runtime.lazy_fields_exist {
                            return this.compare_in_place(operands, span, conclude);
                        }
                        let order = this.compare(operands, span);
                        conclude(this, [order, operands[0], operands[1]])
                    },
                )
            }
            Operator::Append if self.is_typed() => self.append(operands, span),
            Operator::Append => {
                let list = self.emit(Expr::new(Op::Primitive(Primitive::Append), operands, span));
                self.unless_blocked(list, operator, operands, Expr::atom(list))
            }
            Operator::Concat => Expr::new(Op::Primitive(Primitive::Concat), operands, span),
            Operator::Then | Operator::And | Operator::Or => unreachable!("these are sequential"),
        }
    }

    fn compares_words(&self, comparison: TermId) -> bool {
        let Unit { terms, facts, .. } = self.unit;
        matches!(terms[comparison], Term::Binary(_, left, ..) if facts.terms.of(left) == Representation::Word)
    }

    fn arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        [left, right]: [Atom; 2],
        name: Option<NameId>,
        span: Span,
    ) -> Expr {
        let result = Expr::new(Op::Arithmetic(arithmetic), [left, right], span);
        let Some(name) = name else { return result };
        let throw = |this: &mut Self| {
            if !this.is_typed() {
                // Dividing anything but a number is a failure, not a throw.
                this.emit(Expr::new(Op::Arithmetic(Arithmetic::Add), [left, right], span));
            }
            Expr::new(Op::Throw(name), [this.name(name), left], span)
        };
        self.fork(EQUAL, [right, Atom::int(0)], throw, |_| result)
    }
}
