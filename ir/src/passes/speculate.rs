//! Tries a little arithmetic at once in place of making a thunk for it.
//!
//! ```text
//! t = thunk (force n + 1)   ⇒   t = if n is finished and n + 1 does not overflow then that sum
//!                                   else thunk (force n + 1)
//! ```
//!
//! The attempt gives up, and makes the thunk after all, if it meets an unfinished thunk, overflows or
//! would throw or fail. So it has no effect, and answers are kept. It takes a few steps, as making the
//! thunk does, and its value holds only what the thunk captured and a few new objects.

use super::each_function;
use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use ltry_frontend::unit::Mode;

const MAX_STEPS: usize = 32;

pub fn run(program: &mut Program, _: &GraphCache) -> usize {
    let mode = program.mode;
    each_function(program, |Function { body, vars, .. }| {
        let mut rewrites = 0;
        body.rewrite_blocks(&mut |block| {
            for Let { value: thunk, .. } in &mut block.lets {
                if let Some(body) = thunk.suspended()
                    && !body.tail.op.leaves()
                    && body.is_within(MAX_STEPS, |expr| is_quick(expr, mode))
                {
                    let (give_up, span) = (vars.unknown(), thunk.span);
                    let attempt = attempt(body, give_up, mode, vars);
                    *thunk =
                        Expr::scope(Op::Join, attempt, [(give_up, Block::of(thunk.take()))], span);
                    rewrites += 1;
                }
            }
        });
        rewrites
    })
}

/// Whether a step is total, or [`attempt`] can make it so.
fn is_quick(expr: &Expr, mode: Mode) -> bool {
    use Op::{Arithmetic, Fail, Force, If, Join, Jump, Match, Throw};
    matches!(
        expr.op,
        Force | Arithmetic(_) | If(Test::Compare(_)) | Match(_) | Join | Jump | Throw(_) | Fail(_)
    ) || expr.is_total(mode) && expr.suspended().is_none()
}

/// A copy of the body that jumps to a label instead of forcing or failing.
fn attempt(body: &Block, give_up: Var, mode: Mode, vars: &mut Vars) -> Block {
    let mut copy = body.duplicate(vars);
    copy.rewrite(&mut |expr| expr.attempt(give_up, mode, vars));
    copy
}
