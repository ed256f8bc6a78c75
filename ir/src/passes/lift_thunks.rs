//! Turns each thunk's body into a function of its free variables.

use crate::limits::{CaptureBudget, TooLarge};
use crate::tree::*;
use ltry_frontend::index::Id;

pub fn run(program: &mut Program) -> Result<(), TooLarge> {
    let mut budget = CaptureBudget::default();
    let first = program.functions.len();
    let mut lifted = Vec::new();
    for function in program.functions.values_mut() {
        let mut name = None;
        function.body.rewrite(&mut |expr| {
            let Op::Thunk(sharing) = expr.op else { return };
            let Some(mut body) = expr.blocks.pop() else { return };
            body.params = budget.captures(&body, expr.span);
            expr.op = Op::Suspend(FunId::from_index(first + lifted.len()), sharing);
            expr.operands = body.params.iter().map(|&var| var.into()).collect();
            let name = name.get_or_insert_with(|| format!("{}.thunk", function.name).into());
            let mut thunk =
                Function { name: Clone::clone(name), span: expr.span, body, var_count: 0 };
            thunk.renumber();
            lifted.push(thunk);
        });
    }
    for thunk in lifted {
        program.functions.push(thunk);
    }
    budget.check()
}
