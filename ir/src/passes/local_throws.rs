//! A name that is only thrown to, in the function and thunk of its own `try`, becomes a label.
//!
//! ```text
//! try n in (if x == 0 then throw n(x) else y) catch v -> H
//!   ⇒   join n v -> H in (if x == 0 then jump n x else y)
//! ```
//!
//! Nothing holds such a name, so no other code can throw to it, and no result can mention it. The
//! jump goes where the throw did, in less time, and the handler's variables are live for no longer.

use super::each_function;
use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;

#[derive(Clone, Copy, PartialEq)]
enum Name {
    Other,
    /// So far only thrown to from the depth of thunks at which it is bound.
    Local(u32),
}

pub fn run(program: &mut Program, _: &GraphCache) -> usize {
    each_function(program, |function| {
        if function.body.any(|expr| matches!(expr.op, Op::Try)) { rewrite(function) } else { 0 }
    })
}

fn rewrite(function: &mut Function) -> usize {
    let mut names = function.vars.table(Name::Other);
    classify(&function.body, 0, &mut names);
    let is_local = |atom: Atom| atom.var().is_some_and(|var| names[var] != Name::Other);
    function.body.rewrite(&mut |expr| match expr.view() {
        View::Throw { name, .. } if is_local(name) => expr.op = Op::Jump,
        View::If { condition: Condition::Mentions { names, .. }, .. } => {
            if names.iter().all(|&name| is_local(name)) {
                expr.decide(false);
            } else {
                expr.operands.retain(|&atom| !is_local(atom));
            }
        }
        View::Try(scope) if scope.body.params.iter().any(|&name| is_local(name.into())) => {
            *expr = split(expr.take(), is_local);
        }
        _ => {}
    });
    names.values().iter().filter(|&&name| name != Name::Other).count()
}

fn classify(block: &Block, depth: u32, names: &mut Table<Var, Name>) {
    for expr in block.exprs() {
        // Any use of a name but these two lets it escape.
        let (direct, others): (&[Atom], &[Atom]) = match expr.view() {
            View::Throw { name, payload, .. } => (&[name], &[payload]),
            View::If { condition: Condition::Mentions { value, names }, .. } => (names, &[value]),
            _ => (&[], &expr.operands),
        };
        for var in direct.iter().filter_map(|atom| atom.var()) {
            if names[var] != Name::Local(depth) {
                names[var] = Name::Other;
            }
        }
        others.iter().filter_map(|atom| atom.var()).for_each(|var| names[var] = Name::Other);
        if let View::Try(scope) = expr.view() {
            scope.body.params.iter().for_each(|&name| names[name] = Name::Local(depth));
        }
        let depth = depth + u32::from(expr.suspended().is_some());
        expr.blocks.iter().for_each(|block| descend(|| classify(block, depth, names)));
    }
}

/// Makes a join of the local names, around a `try` of the others.
fn split(attempt: Expr, is_local: impl Fn(Atom) -> bool) -> Expr {
    let span = attempt.span;
    let (mut body, handlers) = attempt.into_scope();
    let (local, kept): (Vec<_>, Vec<_>) =
        handlers.into_iter().partition(|&(name, _)| is_local(name.into()));
    if !kept.is_empty() {
        body = Block::of(Expr::scope(Op::Try, body, kept, span));
    }
    Expr::scope(Op::Join, body, local, span)
}
