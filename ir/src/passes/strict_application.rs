//! Asks an unknown function whether it will force its argument first, and if so makes no thunk.
//!
//! Like speculation, it leaves a branch that may yield a thunk, so it comes after all reasoning
//! about laziness.

use super::prune::UseCounts;
use crate::tree::*;
use ltry_frontend::unit::Strategy;

/// The argument's code is copied.
const MAX_SIZE: usize = 10;

pub fn run(function: &mut Function, uses: &UseCounts, strategy: Strategy) {
    if strategy != Strategy::Need {
        return;
    }
    let var_count = &mut function.var_count;
    function.body.rewrite_blocks(&mut |block| {
        for at in 0..block.lets.len() {
            let next = block.lets.get(at + 1).map_or(&block.tail, |step| &step.value);
            let (Op::Apply, &[callee, Atom::Var(argument)]) = (&next.op, &next.operands[..]) else {
                continue;
            };
            let Let { var, value: thunk } = &mut block.lets[at];
            if *var == argument
                && uses[argument] == 1
                && matches!(thunk.op, Op::Thunk(_))
                && thunk.blocks[0].is_within(MAX_SIZE, is_plain)
            {
                let test = Expr::new(Op::If(Test::Is(Class::Strict)), [callee], thunk.span);
                *thunk = test.with([thunk.blocks[0].duplicate(var_count), Block::of(thunk.take())]);
            }
        }
    });
}

fn is_plain(expr: &Expr) -> bool {
    expr.blocks.is_empty() || expr.op.branches()
}
