//! Makes a polymorphic comparison one of words, where only numbers or characters reach it.

use crate::analysis::call_graph::CallGraph;
use crate::analysis::scalars::Scalars;
use crate::tree::*;

/// Answers whether it found any.
pub fn run(program: &mut Program) -> bool {
    let graph = CallGraph::of(program);
    let (scalars, mut found) = (Scalars::of(program, &graph), false);
    for id in graph.bottom_up {
        program.functions[id].body.rewrite(&mut |expr| {
            if matches!(expr.op, Op::If(Test::AreWords(_)))
                && expr.vars().any(|var| scalars.include(id, var))
            {
                *expr = Expr::nest(Op::Block, [expr.blocks[0].take()], expr.span);
                found = true;
            }
        });
    }
    found
}
