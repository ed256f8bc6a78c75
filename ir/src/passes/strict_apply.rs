//! Asks an unknown function whether it will force its argument first, and if so makes no thunk.
//!
//! ```text
//! t = thunk (g x); apply f t   ⇒   t = if f is strict then g x else thunk (g x); apply f t
//! ```
//!
//! A function is strict if forcing its argument is the first thing that it does. So the same steps
//! run in the same order, with the same variables live. It applies only by need: by name the
//! function might force its argument again, or in a tail call.

use super::each_function;
use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use ltry_frontend::unit::Strategy;

/// The argument's code is copied.
const MAX_SIZE: usize = 10;

pub fn run(program: &mut Program, _: &GraphCache) -> usize {
    if program.strategy != Strategy::Need {
        return 0;
    }
    each_function(program, |function| {
        if function.body.any(|expr| matches!(expr.op, Op::Apply)) { rewrite(function) } else { 0 }
    })
}

fn rewrite(function: &mut Function) -> usize {
    let (uses, mut rewrites) = (function.use_counts(), 0);
    function.body.rewrite_blocks(&mut |block| {
        for at in 0..block.lets.len() {
            let View::Apply { function: callee, arguments: &[argument] } =
                block.step(at + 1).view()
            else {
                continue;
            };
            let Let { var, value: thunk } = &mut block.lets[at];
            if argument == (*var).into()
                && uses.get(*var) == Some(&1)
                && let Some(body) = thunk.suspended()
                && body.is_within(MAX_SIZE, |expr| expr.blocks.is_empty() || expr.op.branches())
            {
                let test = Expr::new(Op::If(Test::Is(Class::Strict)), [callee], thunk.span);
                *thunk = test.with([body.duplicate(&mut function.vars), Block::of(thunk.take())]);
                rewrites += 1;
            }
        }
    });
    rewrites
}
