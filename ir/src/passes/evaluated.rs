//! Removes the forces of variables that never hold a thunk, and the thunks that then do no work.

use crate::analysis::call_graph::CallGraph;
use crate::analysis::laziness::{CheapThunks, Laziness};
use crate::tree::*;

pub fn run(program: &mut Program) {
    let graph = CallGraph::of(program);
    let laziness = Laziness::of(program, &graph, CheapThunks::Removed);
    for id in graph.bottom_up {
        let is_evaluated = |var| !laziness.may_be_thunk(id, var);
        program.functions[id].body.rewrite_blocks(&mut |block| {
            for Let { var, value } in &mut block.lets {
                if matches!(value.op, Op::Thunk(_)) && is_evaluated(*var) {
                    value.op = Op::Block;
                }
            }
            for expr in block.exprs_mut() {
                if expr.op == Op::Force && expr.operands[0].var().is_some_and(is_evaluated) {
                    expr.op = Op::Atom;
                }
            }
        });
    }
}
