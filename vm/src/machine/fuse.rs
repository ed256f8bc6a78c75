//! Superinstructions: the pairs that `benches/pairs` finds commonest across programs.

use super::ResumePoint;
use super::op::{Narrow, Offset, Op, R};

/// A distance from the second operation of a pair, as one from the first.
fn from_first(offset: Offset) -> Offset {
    offset + ResumePoint::SCALE as Offset
}

fn narrow([a, b]: [R; 2]) -> Option<[Narrow; 2]> {
    Some([a.try_into().ok()?, b.try_into().ok()?])
}

/// An operation that does the work of both. The second stays in place, for jumps to it.
pub(super) fn fuse(first: Op, second: Op) -> Option<Op> {
    Some(match (first, second) {
        (Op::Move { dst, src }, Op::Loop { to }) => Op::MoveLoop { dst, src, to: from_first(to) },
        (Op::Move { dst: a, src: b }, Op::Move { dst: c, src: d }) => {
            Op::Move2 { dst: [a, c], src: [b, d] }
        }
        (
            Op::Unpack2 { src, header, otherwise, fields },
            Op::IfEqual { left, right, to } | Op::IfNotEqual { left, right, to },
        ) => Op::UnpackTest {
            when: matches!(second, Op::IfEqual { .. }),
            src: src.try_into().ok()?,
            fields: narrow(fields)?,
            compared: narrow([left, right])?,
            header,
            otherwise,
            to: from_first(to),
        },
        (
            Op::RemainderWord { dst, left, right },
            Op::IfEqualWord { left: tested, right: 0, to }
            | Op::IfNotEqualWord { left: tested, right: 0, to },
        ) if tested == dst => {
            let when = matches!(second, Op::IfEqualWord { .. });
            Op::RemainderTest { when, dst, left, right, to: from_first(to) }
        }
        (Op::New2 { dst, header, fields, .. }, Op::Fill { cell, src, header: filled, .. })
            if src == dst && cell != dst && header == u64::from(filled) =>
        {
            Op::NewFill { dst, cell, fields, header }
        }
        _ => return None,
    })
}
