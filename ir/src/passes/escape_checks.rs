//! Removes the test for a stuck `try` where no name can flow into its result.

use crate::analysis::call_graph::CallGraph;
use crate::analysis::noise::Noise;
use crate::tree::*;

pub fn run(program: &mut Program) {
    let graph = CallGraph::of(program);
    if !graph.has_escape_check {
        return;
    }
    let noise = Noise::of(program, &graph);
    for id in graph.bottom_up {
        program.functions[id].body.rewrite(&mut |expr| {
            if expr.op == Op::If(Test::Mentions) && !noise.carries(id, expr.operands[0]) {
                *expr = Expr::nest(Op::Block, expr.blocks.split_off(1), expr.span);
            }
        });
    }
}
