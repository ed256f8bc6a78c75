//! Which functions consume a list element by element.

use crate::tree::*;
use ltry_frontend::constructor::ConId;

const MAX_SIZE: usize = 120;

/// The list that a function begins by matching, and its arm for `::`.
pub fn cons_arm(body: &Block) -> Option<(Var, &Block)> {
    let View::Match { value, constructors, arms, .. } = body.tail.view() else { return None };
    let index = constructors.iter().position(|&constructor| constructor == ConId::CONS)?;
    Some((value.var().filter(|_| body.lets.is_empty())?, &arms[index]))
}

/// Whether an expression calls the consumer on the rest of its list.
pub fn recurses(expr: &Expr, consumer: FunId, position: usize, rest: Var) -> bool {
    matches!(expr.view(), View::Call { function, arguments }
        if function == consumer && arguments[position] == rest.into())
}

/// The position of the list that a function begins by matching, if each path uses the rest of it only
/// in the block where it ends, and one that passes it on to the function does nothing else with it.
pub fn walked(id: FunId, program: &Program) -> Option<usize> {
    let body = Some(&program.functions[id].body).filter(|it| it.is_within(MAX_SIZE, |_| true))?;
    let (list, arm) = cons_arm(body).filter(|&(list, _)| body.uses_of(list) == 1)?;
    let position = body.params.iter().position(|&param| param == list)?;
    let &[_, rest] = &arm.params[..] else { return None };
    let (mut is_loop, mut mentions) = (false, 0);
    for exit in arm.exits()? {
        // A jump from here would lead on to another exit, which would make the rest a second time.
        if exit.exprs().any(Expr::jumps_out) {
            return None;
        }
        let count = exit.uses_of(rest);
        if exit.exprs().any(|expr| recurses(expr, id, position, rest)) {
            is_loop = (count == 1).then_some(true)?;
        }
        mentions += count;
    }
    (is_loop && mentions == arm.uses_of(rest)).then_some(position)
}

/// Whether all that a consumer does before its next turn is to branch and compute on numbers. An exit
/// that takes no further turn may do anything, since the whole list has been made by then.
pub fn can_be_attempted(consumer: FunId, program: &Program) -> bool {
    let is_call = |expr: &Expr| expr.op == Op::Call(consumer);
    let mut arm = cons_arm(&program.functions[consumer].body).expect("it consumes").1.clone();
    for exit in arm.exits_mut().unwrap_or_default() {
        if !exit.any(is_call) {
            exit.lets.clear();
        } else if !is_call(&exit.tail) {
            return false;
        }
        exit.tail = Expr::atom(Atom::UNIT);
    }
    !arm.any(|expr| {
        let is_plain =
            matches!(expr.op, Op::Arithmetic(_) | Op::If(Test::Compare(_)) | Op::Match(_));
        !(is_plain || expr.blocks.is_empty() && expr.is_total(program.mode))
    })
}
