//! Marks the thunks that only the fear for space has kept, so that the machine evaluates them at once
//! for as long as little data is alive.
//!
//! ```text
//! t = thunk (f x)   ⇒   t = eager thunk (f x)
//! ```
//!
//! [Strictness](super::strictness) must assume that any list is huge, and that any closure which holds
//! a thunk is a stream. Mostly they are not, and only a run can tell. So code generation makes an *early
//! call* of such a thunk's body, and keeps the captures meanwhile. Once live data passes a fixed bound,
//! the machine undoes the early calls that have not returned, and makes thunks from then on.
//!
//! **Answers.** The thunk is pure and sure to be forced, so it can run sooner, and can start again.
//! **Time.** It would have run anyway, and a run undoes its early calls at most once. **Space.** Early
//! calls hold no more than the bound.

use super::strictness::Analysis;
use crate::analysis::call_graph::GraphCache;
use crate::analysis::flow::Flow;
use crate::tree::*;
use ltry_frontend::unit::Strategy;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let graph = cache.of(program);
    // An update in place cannot be undone.
    if program.strategy != Strategy::Need || !program.has_flow_types() || graph.has_array_update {
        return 0;
    }
    let (analysis, mut marked) = (Analysis::heedless_of_space(&Flow::of(program, graph)), 0);
    for &id in graph.bottom_up.iter().filter(|&&id| !analysis.demanded_thunks(id).is_empty()) {
        program.functions[id].body.rewrite_blocks(&mut |block| {
            for Let { var, value } in &mut block.lets {
                if value.op == Op::Thunk(Sharing::Shared)
                    && analysis.demanded_thunks(id).contains(var)
                    && !analysis.effects().of_forcing(id, *var)
                {
                    value.op = Op::Thunk(Sharing::Eager);
                    marked += 1;
                }
            }
        });
    }
    marked
}
