//! Removes the steps whose results nothing uses, and counts the uses of the rest.

use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use ltry_frontend::unit::Mode;

pub type UseCounts = Table<Var, u32>;

pub fn run(function: &mut Function, mode: Mode) -> UseCounts {
    let mut uses = Table::filled(function.var_count as usize, 0);
    prune(&mut function.body, mode, &mut uses);
    uses
}

/// Backwards, so that what only dead code uses is dead too.
fn prune(block: &mut Block, mode: Mode, uses: &mut UseCounts) {
    count(&mut block.tail, mode, uses);
    block.lets.reverse();
    block.lets.retain_mut(|Let { var, value }| {
        let live = uses[*var] > 0 || !value.is_total(mode);
        if live {
            count(value, mode, uses);
        }
        live
    });
    block.lets.reverse();
}

fn count(expr: &mut Expr, mode: Mode, uses: &mut UseCounts) {
    expr.vars().for_each(|var| uses[var] += 1);
    expr.blocks.iter_mut().for_each(|block| descend(|| prune(block, mode, uses)));
}
