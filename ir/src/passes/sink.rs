//! Moves each allocation down to its first use, and into the only branch that needs it.
//!
//! ```text
//! xs = n :: []; if n == 0 then [] else f xs   ⇒   if n == 0 then [] else (xs = n :: []; f xs)
//! ```
//!
//! An allocation has no effect, and never moves into a thunk, so it runs at most as often as before.
//! Until it runs, its operands are live in place of the object that held them.

use super::each_function;
use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use std::ops::Range;

/// The most allocations on their way down at once, so that a long block costs linear time.
const IN_FLIGHT: usize = 32;

pub fn run(program: &mut Program, _: &GraphCache) -> usize {
    each_function(program, |function| {
        let uses = function.vars.table(0..0);
        let mut sinker = Sinker { uses, ends: Vec::new(), clock: 0, rewrites: 0 };
        sinker.number(&function.body);
        sinker.clock = 0;
        sinker.block(&mut function.body, Vec::new());
        sinker.rewrites
    })
}

/// Blocks and expressions are numbered together, each before what it holds.
struct Sinker {
    /// From a variable's first use to just after its last.
    uses: Table<Var, Range<usize>>,
    /// Where each ends.
    ends: Vec<usize>,
    clock: usize,
    /// How many times an allocation has gone into a branch.
    rewrites: usize,
}

impl Sinker {
    fn number(&mut self, block: &Block) {
        let start = self.open();
        for expr in block.exprs() {
            let at = self.open();
            for var in expr.vars() {
                let uses = &mut self.uses[var];
                *uses = if uses.end == 0 { at } else { uses.start }..at + 1;
            }
            expr.blocks.iter().for_each(|block| descend(|| self.number(block)));
            self.ends[at] = self.ends.len();
        }
        self.ends[start] = self.ends.len();
    }

    fn open(&mut self) -> usize {
        self.ends.push(0);
        self.ends.len() - 1
    }

    fn block(&mut self, block: &mut Block, mut sinking: Vec<Let>) {
        self.clock += 1;
        for mut step in std::mem::take(&mut block.lets) {
            self.expr(&mut step.value, &mut sinking, &mut block.lets);
            if step.value.op.allocates() && sinking.len() < IN_FLIGHT {
                sinking.push(step);
            } else {
                block.lets.push(step);
            }
        }
        self.expr(&mut block.tail, &mut sinking, &mut block.lets);
    }

    /// Lands whatever an expression uses, before it or inside one of its blocks.
    fn expr(&mut self, expr: &mut Expr, sinking: &mut Vec<Let>, before: &mut Vec<Let>) {
        let end = self.ends[self.clock];
        self.clock += 1;
        let mut needed: Vec<Let> =
            sinking.extract_if(.., |step| self.uses[step.var].start < end).collect();
        for block in &mut expr.blocks {
            let extent = self.clock..self.ends[self.clock];
            let fits = |step: &mut Let| {
                let uses = &self.uses[step.var];
                (expr.op.branches() || expr.op == Op::Try)
                    && extent.start <= uses.start
                    && uses.end <= extent.end
            };
            let inside: Vec<Let> = needed.extract_if(.., fits).collect();
            self.rewrites += inside.len();
            descend(|| self.block(block, inside));
        }
        before.append(&mut needed);
    }
}
