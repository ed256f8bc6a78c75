//! Moves what follows a branch into it, where that tells the simplifier something.
//!
//! ```text
//! b = if n < 1 then True else f n          join yes -> A; no -> B in
//! match b of True -> A | False -> B    ⇒   if n < 1 then jump yes
//!                                          else match f n of True -> jump yes | False -> jump no
//! ```
//!
//! If only one arm of a branch returns, the rest of the block goes there. If its result is only
//! matched or applied, each arm does that itself, and one that returns a constructor just jumps.
//!
//! Every path runs the same steps in the same order, but for a constructor that is not built. So
//! answers and time are kept, and no variable is live for longer. Only a small match is copied.

use super::each_function;
use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use ltry_frontend::constructor::ConId;

/// The most arms that a match may have, if it must be copied.
const COPIED_ARMS: usize = 4;

pub fn run(program: &mut Program, _: &GraphCache) -> usize {
    each_function(program, |function| {
        let mut has_branch = false;
        function.body.visit_blocks(&mut |block| has_branch |= names_a_branch(block));
        if has_branch { rewrite(function) } else { 0 }
    })
}

fn names_a_branch(block: &Block) -> bool {
    block.lets.iter().any(|step| step.value.op.branches())
}

fn rewrite(function: &mut Function) -> usize {
    let (uses, mut rewrites) = (function.use_counts(), 0);
    let vars = &mut function.vars;
    function.body.rewrite_blocks(&mut |block| {
        if !names_a_branch(block) {
            return;
        }
        // Backwards, so that each step moves at most once.
        let mut later: Vec<Let> = Vec::new();
        while let Some(Let { var, mut value }) = block.lets.pop() {
            let next = later.last_mut().map_or(&mut block.tail, |step| &mut step.value);
            // Labels may be bound before the match that jumps to them, and the branch goes in with it.
            let next = if value.op.branches() { within_joins(next) } else { next };
            let is_consumed = uses[var] == 1 && subject_of(next) == Some(var.into());
            match value.op.branches().then(|| value.exits_mut()).flatten().as_deref_mut() {
                Some([exit]) => {
                    let result = std::mem::replace(&mut exit.tail, block.tail.take());
                    exit.lets.push(Let { var, value: result });
                    exit.lets.extend(later.drain(..).rev());
                    block.tail = value;
                }
                Some(exits) if is_consumed && let View::Apply { arguments, .. } = next.view() => {
                    for exit in exits {
                        let applied =
                            Expr::apply(exit.name_result(vars).into(), arguments, next.span);
                        exit.tail = Expr { stamp: next.stamp, ..applied };
                    }
                    *next = value;
                }
                Some(exits) if is_consumed && is_worth_matching_early(next, exits) => {
                    let labels: Vec<Var> = next.blocks.iter().map(|_| vars.unknown()).collect();
                    exits.iter_mut().for_each(|exit| dispatch(exit, next, &labels, vars));
                    let Expr { blocks: arms, span, .. } = next.take();
                    *next =
                        Expr::scope(Op::Join, Block::of(value), labels.into_iter().zip(arms), span);
                }
                _ => {
                    later.push(Let { var, value });
                    continue;
                }
            }
            rewrites += 1;
        }
        later.reverse();
        block.lets = later;
    });
    rewrites
}

/// The first step of an expression that only binds labels around it, or else the expression.
fn within_joins(mut expr: &mut Expr) -> &mut Expr {
    const DEEPEST: usize = 8;
    for _ in 0..DEEPEST {
        if !matches!(expr.view(), View::Join(scope) if scope.body.lets.is_empty()) {
            break;
        }
        expr = &mut expr.blocks[0].tail;
    }
    expr
}

/// What an expression applies or matches.
fn subject_of(expr: &Expr) -> Option<Atom> {
    match expr.view() {
        View::Apply { function: subject, .. } | View::Match { value: subject, .. } => Some(subject),
        _ => None,
    }
}

fn constructor_of(expr: &Expr) -> Option<(ConId, &[Atom])> {
    match expr.view() {
        View::Construct { constructor, fields } => Some((constructor, fields)),
        View::Atom(Atom::Constant(Constant::Nullary(constructor))) => Some((constructor, &[])),
        _ => None,
    }
}

fn is_worth_matching_early(consumer: &Expr, exits: &[&mut Block]) -> bool {
    let known = exits.iter().filter(|exit| constructor_of(&exit.tail).is_some()).count();
    matches!(consumer.op, Op::Match(_))
        && known > 0
        && (known == exits.len() || consumer.blocks.len() <= COPIED_ARMS)
}

/// Makes a block jump to the arm of `matching` that its result picks.
fn dispatch(exit: &mut Block, matching: &Expr, labels: &[Var], vars: &mut Vars) {
    let View::Match { constructors, .. } = matching.view() else { return };
    if let Some((known, fields)) = constructor_of(&exit.tail) {
        exit.tail = match constructors.iter().position(|&other| other == known) {
            Some(arm) => Expr::jump(labels[arm], fields.to_vec()),
            // A match without a default has an arm for all that its types allow.
            None => Expr::jump(labels[constructors.len()], []),
        };
        return;
    }
    let forward = |(arm, &label): (&Block, &Var)| {
        let fields: Vec<Var> = arm.params.iter().map(|&field| vars.like(field)).collect();
        Block::of(Expr::jump(label, atoms(&fields))).with_params(fields)
    };
    let arms: Vec<Block> = matching.blocks.iter().zip(labels).map(forward).collect();
    let value = exit.name_result(vars);
    exit.tail = Expr::new(matching.op.clone(), [value.into()], matching.span).with(arms);
}
