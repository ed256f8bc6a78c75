//! Arithmetic and comparison at `Float` and `Integer`, which are primitives.

use super::{EQUAL, Lowering};
use crate::tree::*;
use ltry_frontend::number::Digits;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Arithmetic, Comparison, NameId};

impl Lowering<'_> {
    pub(super) fn float_arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        operands: [Atom; 2],
        span: Span,
    ) -> Expr {
        let primitive = match arithmetic {
            Arithmetic::Add => Primitive::FloatAdd,
            Arithmetic::Subtract => Primitive::FloatSubtract,
            Arithmetic::Multiply => Primitive::FloatMultiply,
            Arithmetic::Divide => Primitive::FloatDivide,
            Arithmetic::Remainder => unreachable!("`%` takes no `Float`"),
        };
        Expr::new(Op::Primitive(primitive), operands, span)
    }

    pub(super) fn float_comparison(
        &mut self,
        comparison: Comparison,
        [left, right]: [Atom; 2],
        span: Span,
    ) -> Expr {
        let (primitive, operands) = match comparison {
            Comparison::Equal | Comparison::NotEqual => (Primitive::FloatEqual, [left, right]),
            Comparison::Less => (Primitive::FloatLess, [left, right]),
            Comparison::LessOrEqual => (Primitive::FloatLessOrEqual, [left, right]),
            Comparison::Greater => (Primitive::FloatLess, [right, left]),
            Comparison::GreaterOrEqual => (Primitive::FloatLessOrEqual, [right, left]),
        };
        let test = Expr::new(Op::Primitive(primitive), operands, span);
        if comparison != Comparison::NotEqual {
            return test;
        }
        let are_equal = self.emit(test);
        self.decide(
            are_equal,
            span,
            |_| Expr::atom(Atom::bool(false)),
            |_| Expr::atom(Atom::bool(true)),
        )
    }

    pub(super) fn integer_arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        [left, right]: [Atom; 2],
        name: Option<NameId>,
        span: Span,
    ) -> Expr {
        let primitive = match arithmetic {
            Arithmetic::Add => Primitive::IntegerAdd,
            Arithmetic::Subtract => Primitive::IntegerSubtract,
            Arithmetic::Multiply => Primitive::IntegerMultiply,
            Arithmetic::Divide => Primitive::IntegerDivide,
            Arithmetic::Remainder => Primitive::IntegerRemainder,
        };
        let result = Expr::new(Op::Primitive(primitive), [left, right], span);
        let Some(name) = name else { return result };
        let zero = self.integer_zero();
        let sign =
            self.emit(Expr::new(Op::Primitive(Primitive::ComparePlain), [right, zero], span));
        let throw = |this: &mut Self| {
            let payload = this.emit(Expr::new(Op::Primitive(Primitive::NearestInt), [left], span));
            Expr::new(Op::Throw(name), [this.name(name), payload], span)
        };
        self.fork(EQUAL, [sign, Atom::int(0)], throw, |_| result)
    }

    fn integer_zero(&mut self) -> Atom {
        self.intern(Static::Integer(Digits::of(0)))
    }

    pub(super) fn negation(
        &mut self,
        operand: Atom,
        representation: Representation,
        span: Span,
    ) -> Expr {
        match representation {
            Representation::Float => {
                Expr::new(Op::Primitive(Primitive::FloatNegate), [operand], span)
            }
            Representation::Integer => {
                let operands = [self.integer_zero(), operand];
                self.integer_arithmetic(Arithmetic::Subtract, operands, None, span)
            }
            Representation::Word | Representation::Pointer | Representation::Unknown => {
                super::operators::negate(operand, span)
            }
        }
    }
}
