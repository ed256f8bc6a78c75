//! Removes the forces of variables that never hold a thunk, and the thunks that then do no work.
//!
//! ```text
//! f n = let m = force n; t = thunk (m :: []) in …   ⇒   f n = let m = n; t = m :: [] in …
//! ```
//!
//! It assumes that every caller is in sight. A thunk that goes has at most a few steps, which cannot
//! fail or have an effect, so answers are kept and it costs about what making the thunk did. Its
//! value holds only what the thunk captured, and a few new objects.

use crate::analysis::call_graph::GraphCache;
use crate::analysis::flow::Flow;
use crate::analysis::thunks::{CheapThunks, Thunks};
use crate::tree::*;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let graph = cache.of(program);
    let (thunks, mut rewrites) = (Thunks::of(&Flow::of(program, graph), CheapThunks::Removed), 0);
    for &id in &graph.bottom_up {
        program.functions[id].body.rewrite_blocks(&mut |block| {
            for Let { var, value } in &mut block.lets {
                if matches!(value.op, Op::Thunk(_)) && !thunks.may_be(id, *var) {
                    value.op = Op::Block;
                    rewrites += 1;
                }
            }
            for expr in block.exprs_mut() {
                if matches!(expr.view(), View::Force(atom) if !thunks.may_be(id, atom)) {
                    expr.op = Op::Atom;
                    rewrites += 1;
                }
            }
        });
    }
    rewrites
}
