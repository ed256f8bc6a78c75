//! Moves what follows a branch into it, where that tells the simplifier something.
//!
//! If only one arm of a branch returns, the rest of the block goes there. If its result is only
//! matched or applied, each arm does that itself, and one that returns a constructor just jumps.

use crate::tree::*;
use ltry_frontend::constructor::ConId;

/// How many branches are searched for the arms that return, so that nesting costs linear time.
const SEARCH_LIMIT: usize = 48;
/// The most arms that a match may have, if it must be copied.
const COPIED_ARMS: usize = 4;

pub fn run(function: &mut Function, uses: &super::prune::UseCounts) {
    let var_count = &mut function.var_count;
    function.body.rewrite_blocks(&mut |block| {
        for index in (0..block.lets.len()).rev() {
            if !block.lets[index].value.op.branches() {
                continue;
            }
            let var = block.lets[index].var;
            let is_consumed = index + 1 == block.lets.len()
                && uses.get(var) == Some(&1)
                && block.tail.operands.first() == Some(&var.into());
            let (done, later) = block.lets.split_at_mut(index + 1);
            let Some(mut exits) = returning_blocks(&mut done[index].value) else { continue };
            if let [exit] = &mut exits[..] {
                let value = std::mem::replace(&mut exit.tail, block.tail.take());
                exit.lets.push(Let { var, value });
                exit.lets.extend(
                    later.iter_mut().map(|step| Let { var: step.var, value: step.value.take() }),
                );
                block.tail = block.lets[index].value.take();
                block.lets.truncate(index);
            } else if is_consumed && block.tail.op == Op::Apply {
                exits.into_iter().for_each(|exit| consume(exit, block.tail.clone(), var_count));
                block.tail = block.lets.remove(index).value;
            } else if is_consumed && is_worth_matching_early(&block.tail, &exits) {
                let labels: Vec<Var> = block.tail.blocks.iter().map(|_| fresh(var_count)).collect();
                exits.into_iter().for_each(|exit| dispatch(exit, &block.tail, &labels, var_count));
                let branch = block.lets.remove(index).value;
                block.tail.blocks.insert(0, Block::new(labels, Vec::new(), branch));
                (block.tail.op, block.tail.operands) = (Op::Join, Vec::new());
            }
        }
    });
}

/// The blocks whose tails give a branching expression its value.
fn returning_blocks(expr: &mut Expr) -> Option<Vec<&mut Block>> {
    let (mut exits, mut searched) = (Vec::new(), 0);
    let mut blocks: Vec<&mut Block> = expr.blocks.iter_mut().collect();
    while let Some(block) = blocks.pop() {
        if block.tail.op.branches() {
            searched += 1;
            if searched > SEARCH_LIMIT {
                return None;
            }
            blocks.extend(&mut block.tail.blocks);
        } else if !block.tail.op.leaves() {
            exits.push(block);
        }
    }
    Some(exits)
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
    let var = fresh(var_count);
    consumer.operands[0] = var.into();
    exit.lets.push(Let { var, value: std::mem::replace(&mut exit.tail, consumer) });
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
