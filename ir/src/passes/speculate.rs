//! Tries a little work at once in place of making a thunk for it: arithmetic, or a short walk along data.
//!
//! ```text
//! t = thunk (force n + 1)    ⇒   t = if n is finished and n + 1 does not overflow then that sum
//!                                    else thunk (force n + 1)
//! t = thunk (lookup x env)   ⇒   t = if lookup x env ends within a few turns then its result
//!                                    else thunk (lookup x env)
//! ```
//!
//! The attempt gives up, and makes the thunk after all, if it meets an unfinished thunk, overflows, walks
//! too far, would compare large values, or would throw or fail. So it has no effect, and answers are kept.
//! It takes a bounded number of steps, as making the thunk does, and its value holds only what the thunk
//! captured and as many new objects.

mod attempt;
mod quick;

use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use attempt::Attempts;
use quick::Quick;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let graph = cache.of(program);
    let quick = Quick::of(program, graph);
    let (mut attempts, mut rewrites) = (Attempts::new(program), 0);
    for &id in &graph.bottom_up {
        let Function { body, vars, .. } = &mut program.functions[id];
        body.rewrite_blocks(&mut |block| {
            for Let { value: thunk, .. } in &mut block.lets {
                if let Some(body) = thunk.suspended()
                    && !body.tail.op.leaves()
                    && quick.allows(body)
                {
                    let (give_up, span) = (vars.unknown(), thunk.span);
                    let attempt = attempts.at_thunk(body, give_up, vars);
                    *thunk =
                        Expr::scope(Op::Join, attempt, [(give_up, Block::of(thunk.take()))], span);
                    rewrites += 1;
                }
            }
        });
    }
    attempts.add_walks(program);
    rewrites
}
