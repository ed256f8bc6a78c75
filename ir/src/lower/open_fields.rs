//! The `~` fields of a term.
//!
//! When a pattern or a comparison looks into one, the rules evaluate it in that copy of the data and
//! in no other. So a field's thunk always reads back as its source, and whatever forces one goes on
//! with data that is rebuilt round the value.

use super::runtime::{call, primitive};
use super::{EQUAL, Lowering};
use crate::origin::Body;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::descend;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Term, TermId};
use rustc_hash::FxHashMap;

/// What a `case` has found on the way to one place in its decision tree.
#[derive(Default)]
pub(super) struct Findings {
    /// The value of each `~` field that has been forced.
    pub forced: FxHashMap<Atom, Atom>,
    pub unpacked: FxHashMap<Atom, (ConId, Vec<Atom>)>,
}

/// An order or `()`, and both operands with the fields evaluated that it took to find it.
type Compared = [Atom; 3];

impl Lowering<'_> {
    pub(super) fn lazy_field(&mut self, field: TermId) -> Atom {
        let is_variable = matches!(self.unit.terms[field], Term::Var(_));
        if !self.by_value() || is_variable || self.is_value(field) {
            return self.delay(field, self.sharing());
        }
        // One thunk remembers the value, and a second the source.
        let span = self.span(field);
        let (body, mentions) = self.with_mentions(|this| this.block([], |this| this.tail(field)));
        let shared = self.emit(Expr::nest(Op::Thunk(Sharing::Shared), [body], span));
        let source = self.block([], |this| {
            this.open_with_origin(&[], Body::Term(field), &mentions, span);
            Expr::force(shared, span)
        });
        self.emit(Expr::nest(Op::Thunk(Sharing::Repeated), [source], span))
    }

    /// A part of a scrutinee, with the value of each forced field in its place.
    pub(super) fn as_found(&mut self, part: Atom, findings: &Findings, span: Span) -> Atom {
        if findings.forced.is_empty() || !self.captures.allows(1, span) {
            return part;
        }
        let value = findings.forced.get(&part).copied().unwrap_or(part);
        let Some((constructor, fields)) = findings.unpacked.get(&value) else { return value };
        let found: Vec<Atom> =
            fields.iter().map(|&field| descend(|| self.as_found(field, findings, span))).collect();
        if found == *fields {
            return value;
        }
        self.emit(Expr::new(Op::Construct(*constructor), found, span))
    }

    pub(super) fn compare_in_place(
        &mut self,
        operands: [Atom; 2],
        span: Span,
        then: impl FnOnce(&mut Self, Compared) -> Expr,
    ) -> Expr {
        let compare = self.runtime.compare.unwrap_or_else(|| self.define_compare_in_place());
        self.runtime.compare = Some(compare);
        self.unpack_compared(Expr::new(Op::Call(compare), operands, span), then)
    }

    fn pack_compared(&mut self, [order, left, right]: Compared) -> Expr {
        let pair = |parts: [Atom; 2]| Expr::new(Op::Construct(ConId::PAIR), parts, Span::NOWHERE);
        let operands = self.emit(pair([left, right]));
        pair([order, operands])
    }

    fn unpack_compared(
        &mut self,
        packed: Expr,
        then: impl FnOnce(&mut Self, Compared) -> Expr,
    ) -> Expr {
        let packed = self.emit(packed);
        self.unpack_pair(packed, |this, [order, operands]| {
            this.unpack_pair(operands, |this, [left, right]| then(this, [order, left, right]))
        })
    }

    fn unpack_pair(&mut self, pair: Atom, then: impl FnOnce(&mut Self, [Atom; 2]) -> Expr) -> Expr {
        let parts = [self.fresh(), self.fresh()];
        let block = self.block(parts, |this| then(this, parts.map(Atom::from)));
        Expr::new(Op::Match([ConId::PAIR].into()), [pair], Span::NOWHERE).with([block])
    }

    /// Goes on with `rest` if all was equal so far.
    fn unless_decided(&mut self, so_far: Compared, rest: Expr) -> Expr {
        self.fork(EQUAL, [so_far[0], Atom::int(0)], |_| rest, |this| this.pack_compared(so_far))
    }

    fn define_compare_in_place(&mut self) -> FunId {
        let compare = self.declare("compare".into(), Span::NOWHERE);
        let fields = self.declare("compareFields".into(), Span::NOWHERE);
        self.define_as(compare, 2, |this, pair| {
            let order = this.emit(primitive(Primitive::CompareHeads, pair));
            let rest = call(fields, [pair[0], pair[1], Atom::int(0)]);
            this.unless_decided([order, pair[0], pair[1]], rest)
        });
        self.define_as(fields, 3, |this, params| {
            let (left, right, index) = (params[0], params[1], params[2]);
            let count = this.emit(primitive(Primitive::FieldCount, [left]));
            let equal = |this: &mut Self| this.pack_compared([Atom::int(0), left, right]);
            this.fork(EQUAL, [index, count], equal, |this| {
                this.compare_field([left, right], index, [compare, fields])
            })
        });
        compare
    }

    fn compare_field(
        &mut self,
        [left, right]: [Atom; 2],
        index: Atom,
        [compare, fields]: [FunId; 2],
    ) -> Expr {
        let put = |this: &mut Self, data, field| {
            this.emit(primitive(Primitive::WithField, [data, index, field]))
        };
        let first = self.forced_field(left, index);
        let waits = |this: &mut Self| {
            let left = put(this, left, first);
            this.pack_compared([Atom::UNIT, left, right])
        };
        self.fork(Test::Is(Class::Waiting), [first], waits, |this| {
            let second = this.forced_field(right, index);
            this.unpack_compared(call(compare, [first, second]), |this, [order, first, second]| {
                let (left, right) = (put(this, left, first), put(this, right, second));
                let rest = call(fields, [left, right, this.successor(index)]);
                this.unless_decided([order, left, right], rest)
            })
        })
    }
}
