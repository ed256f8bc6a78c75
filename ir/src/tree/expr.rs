//! Expressions and blocks, and the ways to make them.

use super::atom::{Atom, FunId, Var};
use super::op::Op;
use ltry_frontend::descend;
use ltry_frontend::native_stack::try_descend;
use ltry_frontend::source::Span;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Marks the copies of one expression, so that the verifier can tell when a pass has put two of
/// them on one path. Only the verifier hands out stamps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stamp(pub(crate) u64);

impl Stamp {
    pub const NONE: Stamp = Stamp(0);

    /// The stamp that it has in the `n`th inlined copy of its function, which is work of its own.
    pub fn in_copy(self, n: u32) -> Stamp {
        if self == Stamp::NONE {
            self
        } else {
            Stamp(FxBuildHasher.hash_one((self.0, n)) | 1 << 63)
        }
    }
}

/// Every expression has this one shape, so that a traversal needs no case for each operator. To
/// read a particular operator, use [`Expr::view`].
#[derive(Clone, Debug)]
pub struct Expr {
    pub op: Op,
    pub operands: Vec<Atom>,
    pub blocks: Vec<Block>,
    pub span: Span,
    pub stamp: Stamp,
}

impl Expr {
    pub fn new(op: Op, operands: impl Into<Vec<Atom>>, span: Span) -> Expr {
        Expr { op, operands: operands.into(), blocks: Vec::new(), span, stamp: Stamp::NONE }
    }

    pub fn atom(atom: impl Into<Atom>) -> Expr {
        Expr::new(Op::Atom, [atom.into()], Span::NOWHERE)
    }

    pub fn force(atom: impl Into<Atom>, span: Span) -> Expr {
        Expr::new(Op::Force, [atom.into()], span)
    }

    pub fn call(function: FunId, arguments: impl Into<Vec<Atom>>, span: Span) -> Expr {
        Expr::new(Op::Call(function), arguments, span)
    }

    pub fn apply(function: Atom, arguments: &[Atom], span: Span) -> Expr {
        Expr::new(Op::Apply, [&[function], arguments].concat(), span)
    }

    pub fn block(block: Block, span: Span) -> Expr {
        Expr::nest(Op::Block, [block], span)
    }

    /// A `Join`, `Try` or `Recursive` that binds each variable, in `body`, to its target.
    pub fn scope(
        op: Op,
        mut body: Block,
        bindings: impl IntoIterator<Item = (Var, Block)>,
        span: Span,
    ) -> Expr {
        let mut blocks: Vec<Block>;
        (body.params, blocks) = bindings.into_iter().unzip();
        blocks.insert(0, body);
        Expr::nest(op, blocks, span)
    }

    /// The reverse of [`Expr::scope`].
    pub fn into_scope(self) -> (Block, Vec<(Var, Block)>) {
        let mut blocks = self.blocks.into_iter();
        let mut body = blocks.next().expect("a scope has a body");
        let bindings = std::mem::take(&mut body.params).into_iter().zip(blocks).collect();
        (body, bindings)
    }

    /// Replaces an `If` by the branch that it takes when its test has this outcome.
    pub fn decide(&mut self, outcome: bool) {
        debug_assert!(matches!(self.op, Op::If(_)));
        *self = Expr::block(self.blocks.swap_remove(usize::from(!outcome)), self.span);
    }

    pub fn jump(label: Var, arguments: impl IntoIterator<Item = Atom>) -> Expr {
        let operands: Vec<Atom> = std::iter::once(label.into()).chain(arguments).collect();
        Expr::new(Op::Jump, operands, Span::NOWHERE)
    }

    /// An expression with blocks and no operands.
    pub fn nest(op: Op, blocks: impl Into<Vec<Block>>, span: Span) -> Expr {
        Expr::new(op, [], span).with(blocks)
    }

    pub fn with(mut self, blocks: impl Into<Vec<Block>>) -> Expr {
        self.blocks = blocks.into();
        self
    }

    /// The operands of a call, or those of an application without its callee.
    pub fn arguments(&self) -> &[Atom] {
        &self.operands[usize::from(self.op == Op::Apply)..]
    }

    pub fn arguments_mut(&mut self) -> &mut [Atom] {
        &mut self.operands[usize::from(self.op == Op::Apply)..]
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.operands.iter().filter_map(|atom| atom.var())
    }

    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::new(Op::Atom, [], Span::NOWHERE))
    }
}

#[derive(Clone, Debug)]
pub struct Let {
    pub var: Var,
    pub value: Expr,
}

#[derive(Debug)]
pub struct Block {
    pub params: Vec<Var>,
    pub lets: Vec<Let>,
    pub tail: Expr,
}

impl Block {
    pub fn new(params: impl Into<Vec<Var>>, lets: Vec<Let>, tail: Expr) -> Block {
        Block { params: params.into(), lets, tail }
    }

    /// Without parameters. `x = f a; x` becomes `f a`, which is then a tail call.
    pub fn ending(mut lets: Vec<Let>, mut tail: Expr) -> Block {
        if tail.op == Op::Atom
            && let Some(last) = lets.pop_if(|last| tail.operands == [last.var.into()])
        {
            tail = last.value;
        }
        Block::new([], lets, tail)
    }

    pub fn with_params(mut self, params: impl Into<Vec<Var>>) -> Block {
        self.params = params.into();
        self
    }

    /// The value of the `let` at an index, or the tail if that is just past the last.
    pub fn step(&self, index: usize) -> &Expr {
        self.lets.get(index).map_or(&self.tail, |step| &step.value)
    }

    pub fn step_mut(&mut self, index: usize) -> &mut Expr {
        self.lets.get_mut(index).map_or(&mut self.tail, |step| &mut step.value)
    }

    pub fn of(tail: Expr) -> Block {
        Block::new([], Vec::new(), tail)
    }

    pub fn take(&mut self) -> Block {
        let (params, lets) = (std::mem::take(&mut self.params), std::mem::take(&mut self.lets));
        Block { params, lets, tail: self.tail.take() }
    }
}

impl Clone for Block {
    fn clone(&self) -> Block {
        descend(|| Block::new(self.params.clone(), self.lets.clone(), self.tail.clone()))
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if self.exprs().any(|expr| !expr.blocks.is_empty()) {
            let clear = || self.exprs_mut().for_each(|expr| expr.blocks.clear());
            if try_descend(clear).is_err() {
                // A destructor cannot fail, so without stack to free the rest it is left.
                self.exprs_mut()
                    .for_each(|expr| std::mem::forget(std::mem::take(&mut expr.blocks)));
            }
        }
    }
}
