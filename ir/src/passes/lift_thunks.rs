//! Turns each thunk's body into a function of its free variables, as code generation needs.
//!
//! ```text
//! t = thunk (n + 1)   ⇒   t = suspend f n      where f n = n + 1
//! ```
//!
//! It only names what the thunk had to capture anyway. Every program goes through it, last.

use crate::limits::{CaptureLimit, TooLarge};
use crate::tree::*;
use ltry_frontend::index::Id;
use ltry_frontend::term::Spelling;

pub fn run(program: &mut Program) -> Result<(), TooLarge> {
    let mut captures = CaptureLimit::default();
    let first = program.functions.len();
    let mut lifted = Vec::new();
    for function in program.functions.values_mut() {
        let (mut name, Function { name: owner, body, vars, budget, .. }) = (None, function);
        body.rewrite(&mut |expr| {
            let Op::Thunk(sharing) = expr.op else { return };
            let Some(mut body) = expr.blocks.pop() else { return };
            body.params = captures.of(&body, expr.span);
            expr.op = Op::Suspend(FunId::from_index(first + lifted.len()), sharing);
            expr.operands = atoms(&body.params);
            let name: &Spelling = name.get_or_insert_with(|| format!("{owner}.thunk").into());
            lifted.push(Function::new(name.clone(), expr.span, *budget).with_body(body, vars));
        });
    }
    for thunk in lifted {
        program.functions.push(thunk);
    }
    captures.check()
}
