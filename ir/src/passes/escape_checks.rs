//! Removes the test for a stuck `try` where no name can flow into its result.
//!
//! ```text
//! try n in let f = closure add k in if mentions f n then fail Stuck else f   ⇒   try n in closure add k
//! ```
//!
//! The test would have been false, so answers are kept, and nothing else runs or is held.

use crate::analysis::call_graph::GraphCache;
use crate::analysis::effects::Effects;
use crate::analysis::flow::Flow;
use crate::tree::*;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let graph = cache.of(program);
    if !graph.has_escape_check {
        return 0;
    }
    let (effects, mut rewrites) = (Effects::of(&Flow::of(program, graph)), 0);
    for &id in &graph.bottom_up {
        program.functions[id].body.rewrite(&mut |expr| {
            if let View::If { condition: Condition::Mentions { value, .. }, .. } = expr.view()
                && !effects.carried_by(id, value)
            {
                expr.decide(false);
                rewrites += 1;
            }
        });
    }
    rewrites
}
