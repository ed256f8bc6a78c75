//! Superinstructions: pairs of operations that the code generator emits side by side.

use super::ResumePoint;
use super::op::{Offset, Op};

/// A distance from the second operation of a pair, as one from the first.
fn from_first(offset: Offset) -> Offset {
    offset + ResumePoint::SCALE as Offset
}

/// An operation that does the work of both. The second stays in place, for jumps to it.
pub(super) fn fuse(first: Op, second: Op) -> Option<Op> {
    Some(match (first, second) {
        (Op::Move { dst, src }, Op::Loop { to }) => Op::MoveLoop { dst, src, to: from_first(to) },
        (Op::Move { dst: a, src: b }, Op::Move { dst: c, src: d }) => {
            Op::Move2 { dst: [a, c], src: [b, d] }
        }
        (Op::Load { dst, value }, Op::Return { src }) if dst == src => Op::ReturnWord { value },
        _ => return None,
    })
}
