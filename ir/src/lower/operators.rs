//! Operators, on operands that are already evaluated.

use super::runtime::Ordered;
use super::{EQUAL, Lowering, branch};
use crate::tree::*;
use ltry_frontend::primitive::UNORDERED;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Arithmetic, Comparison, NameId, Operator, Term, TermId};
use ltry_frontend::unit::Unit;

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
        let representation = self.representation_of_operands(id);
        match operator {
            Operator::Arithmetic(arithmetic) => match representation {
                Representation::Float => self.float_arithmetic(arithmetic, operands, span),
                Representation::Integer => {
                    self.integer_arithmetic(arithmetic, operands, name, span)
                }
                _ => self.arithmetic(arithmetic, operands, name, span),
            },
            Operator::Compare(comparison) if representation == Representation::Word => {
                truth(Test::Compare(comparison), operands)
            }
            Operator::Compare(comparison) if representation == Representation::Float => {
                self.float_comparison(comparison, operands, span)
            }
            Operator::Compare(comparison) if representation == Representation::Integer => {
                let order =
                    self.emit(Expr::new(Op::Primitive(Primitive::ComparePlain), operands, span));
                truth(Test::Compare(comparison), [order, Atom::int(0)])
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
                            let answer = this.satisfies(comparison, order);
                            this.unless_blocked(order, operator, [left, right], answer)
                        };
                        if this.is_term() && this.runtime.lazy_fields_exist {
                            return this.compare_in_place(operands, span, conclude);
                        }
                        let order = this.compare(Ordered::Partially, operands, span);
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

    fn representation_of_operands(&self, operation: TermId) -> Representation {
        let Unit { terms, facts, .. } = self.unit;
        let Term::Binary(_, left, ..) = terms[operation] else { return Representation::Unknown };
        facts.terms.of(left)
    }

    /// Whether a comparison holds of two values that are in this order.
    fn satisfies(&self, comparison: Comparison, order: Atom) -> Expr {
        let answer = truth(Test::Compare(comparison), [order, Atom::int(0)]);
        if self.unit.facts.has_floats
            && matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual)
        {
            return branch(
                EQUAL,
                [order, Atom::int(UNORDERED)],
                Expr::atom(Atom::bool(false)),
                answer,
            );
        }
        answer
    }

    /// Gives -1, 0 or 1, by the total order.
    pub(super) fn order(&mut self, operands: [Atom; 2], span: Span) -> Expr {
        let of_words = |_: &mut Self| {
            let [less, equal, greater] = [-1, 0, 1].map(|order| Expr::atom(Atom::int(order)));
            branch(
                Test::Compare(Comparison::Less),
                operands,
                less,
                branch(EQUAL, operands, equal, greater),
            )
        };
        let ordered =
            if self.unit.facts.has_floats { Ordered::Totally } else { Ordered::Partially };
        let of_others = |this: &mut Self| Expr::atom(this.compare(ordered, operands, span));
        self.fork(Test::AreWords(Comparison::Less), operands, of_words, of_others)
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
