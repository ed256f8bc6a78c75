//! Moves what follows a branch into it, where that tells the simplifier something.
//!
//! If only one arm of a branch returns, the rest of the block goes there. If its result is only
//! matched or applied, each arm does that itself, and one that returns a constructor just jumps.

use crate::tree::*;
use ltry_frontend::constructor::ConId;

/// The most arms that a match may have, if it must be copied.
const COPIED_ARMS: usize = 4;

pub fn run(function: &mut Function, uses: &super::prune::UseCounts) {
    let var_count = &mut function.var_count;
    function.body.rewrite_blocks(&mut |block| {
        if !block.lets.iter().any(|step| step.value.op.branches()) {
            return;
        }
        // Backwards, so that each step moves at most once.
        let mut later: Vec<Let> = Vec::new();
        while let Some(Let { var, mut value }) = block.lets.pop() {
            let next = later.last_mut().map_or(&mut block.tail, |step| &mut step.value);
            let is_consumed =
                uses.get(var) == Some(&1) && next.operands.first() == Some(&var.into());
            match value.op.branches().then(|| value.exits()).flatten().as_deref_mut() {
                Some([exit]) => {
                    let result = std::mem::replace(&mut exit.tail, block.tail.take());
                    exit.lets.push(Let { var, value: result });
                    exit.lets.extend(later.drain(..).rev());
                    block.tail = value;
                }
                Some(exits) if is_consumed && next.op == Op::Apply => {
                    exits.iter_mut().for_each(|exit| consume(exit, next.clone(), var_count));
                    *next = value;
                }
                Some(exits) if is_consumed && is_worth_matching_early(next, exits) => {
                    let labels: Vec<Var> = next.blocks.iter().map(|_| fresh(var_count)).collect();
                    exits.iter_mut().for_each(|exit| dispatch(exit, next, &labels, var_count));
                    next.blocks.insert(0, Block::new(labels, Vec::new(), value));
                    (next.op, next.operands) = (Op::Join, Vec::new());
                }
                _ => later.push(Let { var, value }),
            }
        }
        later.reverse();
        block.lets = later;
    });
}

fn constructor_of(expr: &Expr) -> Option<ConId> {
    match (&expr.op, &expr.operands[..]) {
        (&Op::Construct(constructor), _)
        | (Op::Atom, &[Atom::Constant(Constant::Nullary(constructor))]) => Some(constructor),
        _ => None,
    }
}

fn is_worth_matching_early(consumer: &Expr, exits: &[&mut Block]) -> bool {
    let known = exits.iter().filter(|exit| constructor_of(&exit.tail).is_some()).count();
    matches!(consumer.op, Op::Match(_))
        && known > 0
        && (known == exits.len() || consumer.blocks.len() <= COPIED_ARMS)
}

/// Gives a block's result to `consumer`, as its first operand.
fn consume(exit: &mut Block, mut consumer: Expr, var_count: &mut u32) {
    consumer.operands[0] = exit.name_result(var_count).into();
    exit.tail = consumer;
}

/// Makes a block jump to the arm of `matching` that its result picks.
fn dispatch(exit: &mut Block, matching: &Expr, labels: &[Var], var_count: &mut u32) {
    let Op::Match(constructors) = &matching.op else { return };
    if let Some(known) = constructor_of(&exit.tail) {
        let arm =
            constructors.iter().position(|&other| other == known).unwrap_or(constructors.len());
        let fields = matching.blocks[arm].params.len();
        exit.tail = Expr::jump(labels[arm], exit.tail.operands[..fields].to_vec());
        return;
    }
    let forward = |(arm, &label): (&Block, &Var)| {
        let fields: Vec<Var> = arm.params.iter().map(|_| fresh(var_count)).collect();
        Block::new(
            fields.clone(),
            Vec::new(),
            Expr::jump(label, fields.into_iter().map(Atom::from)),
        )
    };
    let arms: Vec<Block> = matching.blocks.iter().zip(labels).map(forward).collect();
    consume(
        exit,
        Expr::new(matching.op.clone(), [Atom::UNIT], matching.span).with(arms),
        var_count,
    );
}
