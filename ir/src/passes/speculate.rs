//! Tries a little arithmetic at once in place of making a thunk for it.
//!
//! The attempt gives up, and makes the thunk after all, if it meets an unfinished thunk, overflows or
//! would throw. It must be the last pass to reason about laziness: its result is a branch that may yield a thunk.

use crate::tree::*;
use ltry_frontend::unit::Mode;

const MAX_STEPS: usize = 12;

pub fn run(function: &mut Function, mode: Mode) {
    let var_count = &mut function.var_count;
    function.body.rewrite_blocks(&mut |block| {
        for Let { value: thunk, .. } in &mut block.lets {
            if matches!(thunk.op, Op::Thunk(_))
                && !thunk.blocks[0].tail.op.leaves()
                && thunk.blocks[0].is_within(MAX_STEPS, |expr| is_quick(expr, mode))
            {
                let attempt = attempt(&thunk.blocks[0], mode, var_count);
                let span = thunk.span;
                *thunk = Expr::nest(Op::Join, [attempt, Block::of(thunk.take())], span);
            }
        }
    });
}

fn is_quick(expr: &Expr, mode: Mode) -> bool {
    match expr.op {
        Op::Force
        | Op::Arithmetic(_)
        | Op::If(Test::Compare(_))
        | Op::Match(_)
        | Op::Throw(_)
        | Op::Fail(_) => true,
        Op::Thunk(_) => false,
        _ => expr.is_total(mode),
    }
}

/// A copy of the body that jumps to its one parameter, a label, instead of forcing or failing.
fn attempt(body: &Block, mode: Mode, var_count: &mut u32) -> Block {
    let mut copy = body.duplicate(var_count);
    let give_up = fresh(var_count);
    copy.params = vec![give_up];
    copy.rewrite(&mut |expr| {
        expr.op = match expr.op {
            Op::Force => Op::Peek,
            Op::Arithmetic(arithmetic) if !expr.is_total(mode) => Op::Attempt(arithmetic),
            Op::Throw(_) | Op::Fail(_) => return *expr = Expr::jump(give_up, []),
            _ => return,
        };
        let result = fresh(var_count);
        let succeeded = Block::new([result], Vec::new(), Expr::atom(result));
        expr.blocks = vec![succeeded, Block::of(Expr::jump(give_up, []))];
    });
    copy
}
