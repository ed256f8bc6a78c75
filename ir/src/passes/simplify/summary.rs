//! What the simplifier knows of each function when it decides whether to inline or copy it.

use super::dead_code::{self, Pruning};
use crate::analysis::call_graph::Uses;
use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};

#[derive(Clone, Default)]
pub struct Summary {
    pub uses: Uses,
    /// For each parameter, whether a copy that knows its closure is worth making.
    pub applied: Vec<bool>,
    pub var_uses: UseCounts,
    pub size: usize,
    /// Its calls, thunks and tries, beside which the cost of calling it counts for little.
    pub heavy_steps: usize,
    /// Its expressions and their operands, which bound the length of its bytecode.
    pub bulk: usize,
    /// At least as many variables as are ever live at once.
    pub width: usize,
    /// A hash of its operators and constants, which tells whether rebuilding it changed anything.
    pub shape: u64,
    /// The functions and shared definitions that it refers to.
    callees: Vec<FunId>,
}

impl Summary {
    pub fn new(uses: Uses, applied: Vec<bool>) -> Summary {
        Summary { uses, applied, ..Summary::default() }
    }

    /// Removes the function's dead code, and measures what is left.
    pub fn refresh(&mut self, program: &mut Program, id: FunId) -> Pruning {
        let pruning;
        (self.var_uses, pruning) = dead_code::remove(&mut program.functions[id], program.mode);
        let mut shape = FxHasher::default();
        (self.size, self.bulk, self.width) = (0, 0, width(&program.functions[id], &self.var_uses));
        self.heavy_steps = 0;
        self.callees.clear();
        program.functions[id].body.visit(&mut |expr| {
            self.size += 1;
            self.heavy_steps +=
                usize::from(matches!(expr.op, Op::Call(_) | Op::Apply | Op::Thunk(_) | Op::Try));
            self.bulk += 1 + expr.operands.len();
            self.callees.extend(expr.op.function());
            (&expr.op, expr.operands.len(), expr.blocks.len()).hash(&mut shape);
            for &atom in expr.operands.iter().filter(|atom| atom.var().is_none()) {
                atom.hash(&mut shape);
                self.callees.extend(program.shared_definition(atom));
            }
        });
        self.shape = shape.finish();
        pruning
    }

    pub fn has_one_use(&self) -> bool {
        self.uses.calls + self.uses.allocations == 1
    }

    /// A hash of all that rebuilding a function depends on. Two that are equal by chance only cost
    /// an optimisation.
    pub fn situation(id: FunId, summaries: &Table<FunId, Summary>) -> u64 {
        let mut hasher = FxHasher::default();
        summaries[id].shape.hash(&mut hasher);
        for callee in summaries[id].callees.iter().map(|&callee| &summaries[callee]) {
            (callee.shape, callee.has_one_use(), callee.uses.breaks_loop, &callee.applied)
                .hash(&mut hasher);
        }
        hasher.finish()
    }
}

/// Takes each variable to be live from its binder to its last use in the order of the text. For a
/// small function their number will do.
fn width(function: &Function, uses: &UseCounts) -> usize {
    const FEW: usize = 16;
    fn walk(block: &Block, left: &mut UseCounts, live: &mut usize, most: &mut usize) {
        *live += block.params.iter().filter(|&&param| left[param] > 0).count();
        let binders = block.lets.iter().map(|step| Some(step.var)).chain([None]);
        for (binder, expr) in binders.zip(block.exprs()) {
            *most = (*most).max(*live + expr.operands.len() - expr.vars().count());
            for var in expr.vars() {
                left[var] -= 1;
                *live -= usize::from(left[var] == 0);
            }
            expr.blocks.iter().for_each(|inner| descend(|| walk(inner, left, live, most)));
            *live += usize::from(binder.is_some_and(|var| left[var] > 0));
        }
    }
    if function.var_count() <= FEW {
        return function.var_count();
    }
    let (mut live, mut most) = (0, 0);
    walk(&function.body, &mut uses.clone(), &mut live, &mut most);
    most
}
