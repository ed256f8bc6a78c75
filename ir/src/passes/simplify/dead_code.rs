//! Removes the total steps whose results nothing uses, and counts the uses of the rest.

use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::unit::Mode;

#[derive(Clone, Copy, PartialEq)]
pub enum Pruning {
    None,
    Some,
}

pub fn remove(function: &mut Function, mode: Mode) -> (UseCounts, Pruning) {
    let mut pruner = Pruner { mode, uses: function.vars.table(0), pruning: Pruning::None };
    pruner.block(&mut function.body);
    (pruner.uses, pruner.pruning)
}

struct Pruner {
    mode: Mode,
    uses: UseCounts,
    pruning: Pruning,
}

impl Pruner {
    /// Backwards, so that what only dead code uses is dead too.
    fn block(&mut self, block: &mut Block) {
        self.count(&mut block.tail);
        let mut has_dead = false;
        for Let { var, value } in block.lets.iter_mut().rev() {
            if self.is_dead(*var, value) { has_dead = true } else { self.count(value) }
        }
        if has_dead {
            self.pruning = Pruning::Some;
            block.lets.retain(|step| !self.is_dead(step.var, &step.value));
        }
    }

    fn is_dead(&self, var: Var, value: &Expr) -> bool {
        self.uses[var] == 0 && value.is_total(self.mode)
    }

    fn count(&mut self, expr: &mut Expr) {
        expr.vars().for_each(|var| self.uses[var] += 1);
        expr.blocks.iter_mut().for_each(|block| descend(|| self.block(block)));
    }
}
