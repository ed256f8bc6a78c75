//! Building blocks and functions.

use super::Lowering;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::source::Span;
use ltry_frontend::term::Spelling;

impl Lowering<'_> {
    pub(super) fn fresh(&mut self) -> Var {
        self.vars.unknown()
    }

    pub(super) fn fresh_vars(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// Adds a step to the current block and names its result.
    pub(super) fn emit(&mut self, value: Expr) -> Atom {
        if let View::Atom(atom) = value.view() { atom } else { self.emit_var(value).into() }
    }

    pub(super) fn emit_var(&mut self, value: Expr) -> Var {
        let var = self.fresh();
        self.lets.push(Let { var, value });
        var
    }

    pub(super) fn block(
        &mut self,
        params: impl Into<Vec<Var>>,
        build: impl FnOnce(&mut Self) -> Expr,
    ) -> Block {
        let outer = std::mem::take(&mut self.lets);
        let tail = build(self);
        Block::ending(std::mem::replace(&mut self.lets, outer), tail).with_params(params)
    }

    /// An [`Op::If`] whose branches emit code.
    pub(super) fn fork(
        &mut self,
        test: Test,
        operands: impl Into<Vec<Atom>>,
        then: impl FnOnce(&mut Self) -> Expr,
        otherwise: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let blocks = [self.block([], then), self.block([], otherwise)];
        Expr::new(Op::If(test), operands, Span::NOWHERE).with(blocks)
    }

    /// A branch on a `Bool`.
    pub(super) fn decide(
        &mut self,
        condition: Atom,
        span: Span,
        then: impl FnOnce(&mut Self) -> Expr,
        otherwise: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let is_bool = self.is_typed() || self.is_truth_value(condition);
        let mut blocks = vec![self.block([], then), self.block([], otherwise)];
        if !is_bool {
            blocks.push(Block::of(Expr::new(Op::Fail(Fault::NotABool), [condition], span)));
        }
        Expr::new(Op::Match([ConId::TRUE, ConId::FALSE].into()), [condition], span).with(blocks)
    }

    /// Whether an atom has just been computed by a branch that gives only `True` or `False`.
    fn is_truth_value(&mut self, atom: Atom) -> bool {
        let is_truth = |exit: &&mut Block| matches!(exit.tail.view(), View::Atom(atom) if [true, false].map(Atom::bool).contains(&atom));
        let last =
            self.lets.last_mut().filter(|last| atom == last.var.into() && last.value.op.branches());
        last.and_then(|last| last.value.exits_mut()).is_some_and(|exits| exits.iter().all(is_truth))
    }

    /// Reserves a function whose body comes later.
    pub(super) fn declare(&mut self, name: Spelling, span: Span) -> FunId {
        self.program.functions.push(Function::new(name, span, self.budget))
    }

    /// Makes a function of a block, and the closure that supplies its free variables.
    pub(super) fn lift(&mut self, mut body: Block, span: Span) -> Expr {
        let captures = self.captures.of(&body, span);
        let function = self.declare(format!("{}.λ", self.owner).into(), span);
        body.params.splice(0..0, captures.iter().copied());
        self.program.functions[function].body = body;
        Expr::new(Op::Closure(function), atoms(&captures), span)
    }
}
