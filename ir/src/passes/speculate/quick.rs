//! Which code can be attempted in a bounded number of steps.
//!
//! A *walk* is a function of such code that makes at most one call on any path, and that of a walk. So a
//! bound on the depth of calls is one on the steps.

use crate::analysis::call_graph::CallGraph;
use crate::analysis::solver::summarise;
use crate::tree::*;
use ltry_frontend::index::Table;
use ltry_frontend::unit::Mode;

/// It also bounds the recursion here.
const MAX_STEPS: usize = 40;

pub struct Quick {
    mode: Mode,
    is_walk: Table<FunId, bool>,
}

impl Quick {
    pub fn of(program: &Program, graph: &CallGraph) -> Quick {
        let mode = program.mode;
        let is_walk = summarise(graph, mode.is_typed(), |id, is_walk| {
            let body = &program.functions[id].body;
            // A loop that looks at no data counts, and mostly far.
            let counts = || {
                body.any(|it| it.op == Op::Call(id))
                    && !body.any(|it| matches!(it.op, Op::Match(_)))
            };
            is_walk[id] && allows(body, mode, is_walk) && most_calls(body) <= 1 && !counts()
        });
        Quick { mode, is_walk }
    }

    pub fn allows(&self, body: &Block) -> bool {
        allows(body, self.mode, &self.is_walk)
    }
}

fn allows(body: &Block, mode: Mode, is_walk: &Table<FunId, bool>) -> bool {
    body.is_within(MAX_STEPS, |_| true) && is_quick(body, mode, is_walk)
}

/// An attempt gives up at the start of such a block.
pub fn is_doomed(block: &Block) -> bool {
    matches!(block.tail.op, Op::Throw(_) | Op::Fail(_))
}

fn is_quick(block: &Block, mode: Mode, is_walk: &Table<FunId, bool>) -> bool {
    use Op::{Arithmetic, Call, Cell, Fail, Fill, Force, If, Join, Jump, Match, Throw};
    let is_quick_step = |expr: &Expr| match expr.op {
        Force | Arithmetic(_) | If(Test::Compare(_)) | Match(_) | Join | Jump | Throw(_)
        | Fail(_) => true,
        // Only the call that has made a cell fills it, so an attempt fills only its own.
        Cell(_) | Fill(_) | Op::Primitive(Primitive::ComparePlain) => true,
        Call(callee) => is_walk[callee],
        _ => expr.is_total(mode) && expr.suspended().is_none(),
    };
    is_doomed(block)
        || block.exprs().all(|expr| {
            is_quick_step(expr) && expr.blocks.iter().all(|inner| is_quick(inner, mode, is_walk))
        })
}

/// On any one path, or more.
fn most_calls(block: &Block) -> usize {
    let of_step = |expr: &Expr| {
        let inner = expr.blocks.iter().map(most_calls);
        match expr.op {
            Op::Call(_) => 1,
            Op::Join => inner.sum(),
            _ => inner.max().unwrap_or(0),
        }
    };
    if is_doomed(block) { 0 } else { block.exprs().map(of_step).sum() }
}
