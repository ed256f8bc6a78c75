//! Telling literals apart.

use super::Matcher;
use crate::lower::EQUAL;
use crate::tree::*;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Comparison, Literal};

/// More numbers than this are searched by halving.
const LINEAR_SEARCH: usize = 5;

impl Matcher<'_, '_> {
    pub(super) fn search(
        &mut self,
        value: Atom,
        mut literals: Vec<(Literal, Block)>,
        otherwise: Block,
    ) -> Block {
        let key = |literal: &Literal| match *literal {
            Literal::Int(number) => Some(number),
            Literal::Char(character) => Some(character as i64),
            Literal::String(_) | Literal::Float(_) | Literal::Integer(_) => None,
        };
        if !self.lowering.is_typed()
            || literals.len() <= LINEAR_SEARCH
            || key(&literals[0].0).is_none()
        {
            return self.one_by_one(value, literals, otherwise);
        }
        literals.sort_by_key(|(literal, _)| key(literal));
        let missed = self.lowering.fresh();
        let mut search = self.halving(value, literals, missed);
        search.params = vec![missed];
        Block::of(Expr::nest(Op::Join, [search, otherwise], Span::NOWHERE))
    }

    fn halving(&mut self, value: Atom, mut literals: Vec<(Literal, Block)>, missed: Var) -> Block {
        if literals.len() <= LINEAR_SEARCH / 2 {
            return self.one_by_one(value, literals, Block::of(Expr::jump(missed, [])));
        }
        let upper = literals.split_off(literals.len() / 2);
        let operands = [value, self.lowering.literal(&upper[0].0)];
        let halves = [self.halving(value, literals, missed), self.halving(value, upper, missed)];
        Block::of(
            Expr::new(Op::If(Test::Compare(Comparison::Less)), operands, Span::NOWHERE)
                .with(halves),
        )
    }

    fn one_by_one(
        &mut self,
        value: Atom,
        literals: Vec<(Literal, Block)>,
        otherwise: Block,
    ) -> Block {
        literals.into_iter().rfold(otherwise, |otherwise, (literal, then)| {
            self.lowering.block([], |this| {
                let mut operands = [value, this.literal(&literal)];
                if !matches!(literal, Literal::Int(_) | Literal::Char(_)) {
                    // Both engines compare without help, but only a program is sure of the value's type.
                    let (test, same) = match this.is_typed() {
                        true => (Primitive::Compare, Atom::int(0)),
                        false => (Primitive::SameString, Atom::bool(true)),
                    };
                    operands =
                        [this.emit(Expr::new(Op::Primitive(test), operands, Span::NOWHERE)), same];
                }
                Expr::new(Op::If(EQUAL), operands, Span::NOWHERE).with([then, otherwise])
            })
        })
    }
}
