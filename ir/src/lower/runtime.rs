//! Comparing and showing values that have `~` fields.
//!
//! A primitive cannot force a thunk, so it gives up on one, and these functions take over. They
//! are ordinary compiled code, and recurse on the machine's own stack.

use super::operators::EQUAL;
use super::{Lowering, atoms};
use crate::tree::*;
use ltry_frontend::source::Span;
use ltry_frontend::term::Arithmetic;

#[derive(Default)]
pub(super) struct Runtime {
    pub lazy_fields_exist: bool,
    /// `a, b`: the order of two values.
    compare: Option<FunId>,
    /// `value, index`: the value with every field from the index on forced throughout.
    force_fields: Option<FunId>,
}

fn primitive(primitive: Primitive, operands: impl Into<Vec<Atom>>) -> Expr {
    Expr::new(Op::Primitive(primitive), operands, Span::NOWHERE)
}

fn call(function: FunId, operands: impl Into<Vec<Atom>>) -> Expr {
    Expr::new(Op::Call(function), operands, Span::NOWHERE)
}

impl Lowering<'_> {
    /// Gives -1, 0 or 1, or `()` if it meets a free variable.
    pub(super) fn compare(&mut self, operands: [Atom; 2], span: Span) -> Atom {
        let slow =
            self.runtime.compare.unwrap_or_else(|| self.declare("compare".into(), Span::NOWHERE));
        self.runtime.compare = Some(slow);
        let order = self.emit(Expr::new(Op::Primitive(Primitive::Compare), operands, span));
        let retry = |_: &mut Self| Expr::new(Op::Call(slow), operands, span);
        let settled = self.fork(EQUAL, [order, Atom::UNIT], retry, |_| Expr::atom(order));
        self.emit(settled)
    }

    pub(super) fn show(&mut self, value: Atom, span: Span) -> Expr {
        let force = self
            .runtime
            .force_fields
            .unwrap_or_else(|| self.declare("forceFields".into(), Span::NOWHERE));
        self.runtime.force_fields = Some(force);
        let show = |value| Expr::new(Op::Primitive(Primitive::Show), [value], span);
        let text = self.emit(show(value));
        let retry = |this: &mut Self| show(this.emit(call(force, [value, Atom::int(0)])));
        self.fork(EQUAL, [text, Atom::UNIT], retry, |_| Expr::atom(text))
    }

    pub(super) fn define_runtime(&mut self) {
        let needed = self.runtime.lazy_fields_exist;
        if let Some(compare) = self.runtime.compare {
            if needed {
                self.define_compare(compare);
            } else {
                self.define_as(compare, 2, |_, _| Expr::atom(Atom::UNIT));
            }
        }
        if let Some(force) = self.runtime.force_fields {
            if needed {
                self.define_force_fields(force);
            } else {
                self.define_as(force, 2, |_, params| Expr::atom(params[0]));
            }
        }
    }

    fn define_as(
        &mut self,
        function: FunId,
        arity: usize,
        body: impl FnOnce(&mut Self, &[Atom]) -> Expr,
    ) {
        let params = self.fresh_vars(arity);
        let operands = atoms(&params);
        self.program.functions[function].body = self.block(params, |this| body(this, &operands));
    }

    fn forced_field(&mut self, value: Atom, index: Atom) -> Atom {
        let field = self.emit(primitive(Primitive::Field, [value, index]));
        self.emit(Expr::new(Op::Force, [field], Span::NOWHERE))
    }

    fn successor(&mut self, index: Atom) -> Atom {
        self.emit(Expr::new(Op::Arithmetic(Arithmetic::Add), [index, Atom::int(1)], Span::NOWHERE))
    }

    fn define_compare(&mut self, compare: FunId) {
        let zero = Atom::int(0);
        let fields = self.declare("compareFields".into(), Span::NOWHERE);
        let if_equal = |this: &mut Self, order: Expr, then: Expr| {
            let order = this.emit(order);
            super::branch(EQUAL, [order, zero], then, Expr::atom(order))
        };
        self.define_as(compare, 2, |this, pair| {
            if_equal(
                this,
                primitive(Primitive::CompareHeads, pair),
                call(fields, [pair[0], pair[1], zero]),
            )
        });
        self.define_as(fields, 3, |this, params| {
            let (left, right, index) = (params[0], params[1], params[2]);
            let count = this.emit(primitive(Primitive::FieldCount, [left]));
            this.fork(
                EQUAL,
                [index, count],
                |_| Expr::atom(zero),
                |this| {
                    let pair = [this.forced_field(left, index), this.forced_field(right, index)];
                    let next = this.successor(index);
                    // The last field is a tail call, so that a stream takes no stack.
                    this.fork(
                        EQUAL,
                        [next, count],
                        |_| call(compare, pair),
                        |this| {
                            if_equal(this, call(compare, pair), call(fields, [left, right, next]))
                        },
                    )
                },
            )
        });
    }

    fn define_force_fields(&mut self, force: FunId) {
        self.define_as(force, 2, |this, params| {
            let (value, index) = (params[0], params[1]);
            let count = this.emit(primitive(Primitive::FieldCount, [value]));
            this.fork(
                EQUAL,
                [index, count],
                |_| Expr::atom(value),
                |this| {
                    let field = this.forced_field(value, index);
                    let field = this.emit(call(force, [field, Atom::int(0)]));
                    let value = this.emit(primitive(Primitive::WithField, [value, index, field]));
                    call(force, [value, this.successor(index)])
                },
            )
        });
    }
}
