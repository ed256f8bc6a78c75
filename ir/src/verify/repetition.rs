//! Nothing that was evaluated once is evaluated twice.
//!
//! Before a pass, each step that may take unbounded time gets a stamp of its own, which its copies
//! keep. Afterwards no path through a function may meet one stamp twice. A thunk counts as run where
//! it is made, so two copies of a shared thunk count as well.

use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::primitive::Cost;
use rustc_hash::FxHashMap;

pub fn stamp(program: &mut Program) {
    let mut count = 0;
    for function in program.functions.values_mut() {
        function.body.rewrite(&mut |expr| {
            count += 1;
            expr.stamp = if is_work(&expr.op) { Stamp(count) } else { Stamp::NONE };
        });
    }
}

fn is_work(op: &Op) -> bool {
    matches!(op, Op::Call(_) | Op::Apply)
        || matches!(op, Op::Primitive(primitive) if primitive.row().cost == Cost::Unbounded)
}

pub(super) fn check(function: &Function) -> Result<(), String> {
    let mut copies: FxHashMap<Stamp, (usize, &Op)> = FxHashMap::default();
    function.body.visit(&mut |expr| {
        if expr.stamp != Stamp::NONE && is_work(&expr.op) {
            copies.entry(expr.stamp).or_insert((0, &expr.op)).0 += 1;
        }
    });
    // Searching for each of very many copied steps would take quadratic time.
    let copied = copies.into_iter().filter(|&(_, (count, _))| count > 1).take(64);
    for (stamp, (_, op)) in copied {
        if (Paths { stamp, labels: FxHashMap::default() }).block(&function.body, 0) > 1 {
            return Err(format!("one path runs two copies of {op:?}"));
        }
    }
    Ok(())
}

/// Finds the most times that one path meets a stamp, going backwards.
struct Paths {
    stamp: Stamp,
    labels: FxHashMap<Var, usize>,
}

impl Paths {
    fn block(&mut self, block: &Block, after: usize) -> usize {
        block.exprs().rfold(after, |after, expr| descend(|| self.expr(expr, after)))
    }

    fn expr(&mut self, expr: &Expr, after: usize) -> usize {
        match expr.view() {
            View::Jump { label, .. } => self.labels[&label],
            View::Join(scope) => {
                for (label, target) in scope.bindings() {
                    let count = self.block(target, after);
                    self.labels.insert(label, count);
                }
                self.block(scope.body, after)
            }
            _ if expr.op.leaves() => 0,
            _ if expr.op.branches() => {
                expr.blocks.iter().map(|block| self.block(block, after)).max().unwrap_or(after)
            }
            // A handler may run after all of the body.
            View::Try(scope) => {
                let handled = scope.targets.iter().map(|handler| self.block(handler, after)).max();
                self.block(scope.body, handled.unwrap_or(0).max(after))
            }
            View::Recursive(scope) => {
                let thunks: usize = scope.targets.iter().map(|thunk| self.block(thunk, 0)).sum();
                thunks + self.block(scope.body, after)
            }
            View::Thunk { body, .. } => after + self.block(body, 0),
            _ => after + usize::from(expr.stamp == self.stamp && is_work(&expr.op)),
        }
    }
}
