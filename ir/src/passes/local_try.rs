//! A name that is only thrown to, in the function and thunk of its own `try`, becomes a label.

use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;

#[derive(Clone, Copy, PartialEq)]
enum Name {
    Other,
    /// So far only thrown to from the depth of thunks at which it is bound.
    Local(u32),
}

pub fn run(function: &mut Function) {
    let mut names = Table::filled(function.var_count as usize, Name::Other);
    classify(&function.body, 0, &mut names);
    let is_local = |atom: Atom| atom.var().is_some_and(|var| names[var] != Name::Other);
    function.body.rewrite(&mut |expr| match expr.op {
        Op::Throw(_) if is_local(expr.operands[0]) => expr.op = Op::Jump,
        Op::If(Test::Mentions) => {
            expr.operands.retain(|&atom| !is_local(atom));
            if expr.operands.len() == 1 {
                *expr = Expr::nest(Op::Block, expr.blocks.split_off(1), expr.span);
            }
        }
        Op::Try => split(expr, is_local),
        _ => {}
    });
}

fn classify(block: &Block, depth: u32, names: &mut Table<Var, Name>) {
    for expr in block.exprs() {
        for (position, var) in
            expr.operands.iter().enumerate().filter_map(|(at, atom)| Some((at, atom.var()?)))
        {
            let direct =
                matches!((&expr.op, position), (Op::Throw(_), 0) | (Op::If(Test::Mentions), 1..));
            if !direct || names[var] != Name::Local(depth) {
                names[var] = Name::Other;
            }
        }
        if expr.op == Op::Try {
            expr.blocks[0].params.iter().for_each(|&name| names[name] = Name::Local(depth));
        }
        let depth = depth + u32::from(matches!(expr.op, Op::Thunk(_)));
        expr.blocks.iter().for_each(|block| descend(|| classify(block, depth, names)));
    }
}

/// Makes a join of the local names, around a `try` of the others.
fn split(expr: &mut Expr, is_local: impl Fn(Atom) -> bool) {
    if !expr.blocks[0].params.iter().any(|&name| is_local(name.into())) {
        return;
    }
    let mut body = expr.blocks.remove(0);
    let handlers = std::mem::take(&mut body.params).into_iter().zip(expr.blocks.drain(..));
    let (local, kept): (Vec<_>, Vec<_>) = handlers.partition(|&(name, _)| is_local(name.into()));
    let span = expr.span;
    let around = |op, mut body: Block, handlers: Vec<(Var, Block)>| {
        let mut blocks: Vec<Block>;
        (body.params, blocks) = handlers.into_iter().unzip();
        blocks.insert(0, body);
        Expr::nest(op, blocks, span)
    };
    if !kept.is_empty() {
        body = Block::of(around(Op::Try, body, kept));
    }
    *expr = around(Op::Join, body, local);
}
