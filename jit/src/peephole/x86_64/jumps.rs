//! Shortens the ways between blocks, which dropping copies has left longer than they need be.

use super::graph::Graph;
use super::step::{Control, Label, Step};
use iced_x86::ConditionCode;

/// How many jumps in a row are followed. It also ends the search in an empty endless loop.
const LONGEST_CHAIN: usize = 8;
/// A block that returns within so many steps is copied in place of a jump to it.
const SHORT_RETURN: usize = 4;

pub fn thread(graph: &mut Graph) {
    let ends: Vec<Label> =
        (0..graph.blocks.len()).map(|it| end_of_chain(graph, Label(it))).collect();
    for step in graph.blocks.iter_mut().flatten() {
        step.targets_mut().iter_mut().for_each(|target| *target = ends[target.0]);
    }
    for block in 0..graph.blocks.len() {
        if let Some(&Step { control: Control::Jump(target), .. }) = graph.blocks[block].last()
            && is_short_return(&graph.blocks[target.0])
        {
            let copy = graph.blocks[target.0].clone();
            graph.blocks[block].pop();
            graph.blocks[block].extend(copy);
        }
    }
    drop_unreachable(graph);
    for label in graph.labels().collect::<Vec<_>>() {
        let next = graph.after(label);
        if let [.., branch, jump] = &mut graph.blocks[label.0][..]
            && let (Control::Branch(condition, taken), Control::Jump(other)) =
                (&mut branch.control, &mut jump.control)
            && Some(*taken) == next
        {
            *condition = negated(*condition);
            std::mem::swap(taken, other);
        }
    }
}

fn end_of_chain(graph: &Graph, start: Label) -> Label {
    (0..LONGEST_CHAIN).fold(start, |label, _| match graph.blocks[label.0][..] {
        [Step { control: Control::Jump(target), .. }] => target,
        _ => label,
    })
}

fn is_short_return(block: &[Step]) -> bool {
    let is_plain = |step: &Step| step.control == Control::Next && step.relocation.is_none();
    matches!(block, [rest @ .., last]
        if matches!(last.control, Control::Return(_)) && rest.len() < SHORT_RETURN && rest.iter().all(is_plain))
}

fn drop_unreachable(graph: &mut Graph) {
    let (mut is_reached, mut pending) = (vec![false; graph.blocks.len()], vec![Label(0)]);
    while let Some(Label(block)) = pending.pop() {
        if !std::mem::replace(&mut is_reached[block], true) {
            pending.extend(graph.blocks[block].iter().flat_map(Step::targets));
        }
    }
    graph
        .blocks
        .iter_mut()
        .zip(is_reached)
        .filter(|(_, it)| !it)
        .for_each(|(block, _)| block.clear());
}

fn negated(condition: ConditionCode) -> ConditionCode {
    // After `None`, each condition is listed next to its negation, as in the opcodes.
    ConditionCode::try_from(((condition as usize - 1) ^ 1) + 1).expect("a branch has a condition")
}
