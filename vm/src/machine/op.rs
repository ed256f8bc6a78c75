//! The interpreter's own form of the bytecode: one fixed-width operation for each instruction.
//!
//! An operation has its constants, headers and distances worked out, and is specialised to the
//! number of its operands. It covers only the common case, and leaves the rest to [`super::step`].
//! A fused operation also does the work of the next, and skips it.

use super::ResumePoint;
use crate::bytecode::Trust;
use crate::heap::Shortcut;

/// A register's index.
pub(super) type R = u32;
/// One that leaves room for more operands.
pub(super) type Narrow = u8;
/// A distance in bytes from one operation to another.
pub(super) type Offset = i32;

/// What a return needs to know of the call, which is the first field of every operation that calls.
#[derive(Clone, Copy)]
pub(super) struct Back {
    pub dst: R,
    pub frame: u32,
}

/// A run of words in [`Code::pool`].
#[derive(Clone, Copy)]
pub(super) struct List {
    pub start: u32,
    pub len: u32,
}

pub(super) struct Code {
    pub ops: Vec<Op>,
    pub pool: Vec<u32>,
}

const _: () = assert!(size_of::<Op>() == ResumePoint::SCALE as usize);

/// In `Unpack`, an `otherwise` of zero means that there is none.
#[derive(Clone, Copy)]
#[repr(u8, align(32))]
pub(super) enum Op {
    Step,
    Halt,
    Move {
        dst: R,
        src: R,
    },
    Load {
        dst: R,
        value: u64,
    },

    Add {
        dst: R,
        left: R,
        right: R,
    },
    Subtract {
        dst: R,
        left: R,
        right: R,
    },
    Multiply {
        dst: R,
        left: R,
        right: R,
    },
    Divide {
        dst: R,
        left: R,
        right: R,
    },
    Remainder {
        dst: R,
        left: R,
        right: R,
    },
    AddWord {
        dst: R,
        left: R,
        right: i64,
    },
    MultiplyInt {
        dst: R,
        left: R,
        right: i64,
    },
    /// By a positive constant, as a word.
    DivideWord {
        dst: R,
        left: R,
        right: i64,
    },
    RemainderWord {
        dst: R,
        left: R,
        right: i64,
    },

    Jump {
        to: Offset,
    },
    IfEqual {
        left: R,
        right: R,
        to: Offset,
    },
    IfNotEqual {
        left: R,
        right: R,
        to: Offset,
    },
    IfLess {
        left: R,
        right: R,
        to: Offset,
    },
    IfLessOrEqual {
        left: R,
        right: R,
        to: Offset,
    },
    IfEqualWord {
        left: R,
        to: Offset,
        right: i64,
    },
    IfNotEqualWord {
        left: R,
        to: Offset,
        right: i64,
    },
    IfLessOrEqualWord {
        left: R,
        to: Offset,
        right: i64,
    },
    IfGreaterWord {
        left: R,
        to: Offset,
        right: i64,
    },
    IfLessWord {
        left: R,
        to: Offset,
        right: i64,
    },
    IfGreaterOrEqualWord {
        left: R,
        to: Offset,
        right: i64,
    },
    Peek {
        dst: R,
        src: R,
        otherwise: Offset,
    },
    IfNotInt {
        src: R,
        to: Offset,
    },
    IfNotStrict {
        src: R,
        to: Offset,
    },
    IfNotWaiting {
        src: R,
        to: Offset,
    },
    IfNotOpen {
        src: R,
        to: Offset,
    },
    Switch {
        src: R,
        first: u32,
        targets: List,
    },
    Unpack1 {
        src: R,
        header: u32,
        otherwise: Offset,
        fields: [R; 1],
    },
    Unpack2 {
        src: R,
        header: u32,
        otherwise: Offset,
        fields: [R; 2],
    },
    Unpack3 {
        src: R,
        header: u32,
        otherwise: Offset,
        fields: [R; 3],
    },
    Unpack4 {
        src: R,
        header: u32,
        otherwise: Offset,
        fields: [R; 4],
    },
    Unpack {
        src: R,
        header: u32,
        otherwise: Offset,
        fields: List,
    },

    New1 {
        tag: u8,
        dst: R,
        header: u64,
        fields: [R; 1],
    },
    New2 {
        tag: u8,
        dst: R,
        header: u64,
        fields: [R; 2],
    },
    New3 {
        tag: u8,
        dst: R,
        header: u64,
        fields: [R; 3],
    },
    New4 {
        tag: u8,
        dst: R,
        header: u64,
        fields: [R; 4],
    },
    New {
        tag: u8,
        dst: R,
        header: u64,
        fields: List,
    },

    Fill {
        cell: R,
        src: R,
        header: u32,
        fields: u32,
    },
    Text {
        dst: R,
        operands: [R; 2],
        shortcut: Shortcut,
    },
    Compare {
        dst: R,
        left: R,
        right: R,
        trust: Trust,
    },

    Ord {
        dst: R,
        src: R,
    },
    /// `kind` is the low byte of the header from then on.
    Enter1 {
        kind: u8,
        this: R,
        captures: [R; 1],
    },
    Enter2 {
        kind: u8,
        this: R,
        captures: [R; 2],
    },
    Enter3 {
        kind: u8,
        this: R,
        captures: [R; 3],
    },
    Enter {
        kind: u8,
        this: R,
        captures: List,
    },

    Call1 {
        back: Back,
        to: Offset,
        arguments: [R; 1],
    },
    Call2 {
        back: Back,
        to: Offset,
        arguments: [R; 2],
    },
    Call3 {
        back: Back,
        to: Offset,
        arguments: [R; 3],
    },
    Call4 {
        back: Back,
        to: Offset,
        arguments: [R; 4],
    },
    Call {
        back: Back,
        to: Offset,
        arguments: List,
    },
    Apply1 {
        back: Back,
        callee: R,
        arguments: [R; 1],
    },
    Apply2 {
        back: Back,
        callee: R,
        arguments: [R; 2],
    },
    Apply {
        back: Back,
        callee: R,
        arguments: List,
    },
    Force {
        back: Back,
        src: R,
    },
    /// A `Catch`, or a call that is left to `Step`.
    Resumable {
        back: Back,
    },

    TailCall1 {
        to: Offset,
        arguments: [R; 1],
    },
    TailCall2 {
        to: Offset,
        arguments: [R; 2],
    },
    TailCall3 {
        to: Offset,
        arguments: [R; 3],
    },
    TailCall4 {
        to: Offset,
        arguments: [R; 4],
    },
    TailCall {
        to: Offset,
        arguments: List,
    },
    TailApply1 {
        callee: R,
        arguments: [R; 1],
    },
    TailApply2 {
        callee: R,
        arguments: [R; 2],
    },
    TailApply {
        callee: R,
        arguments: List,
    },
    TailForce {
        src: R,
    },
    Loop {
        to: Offset,
    },
    Return {
        src: R,
    },
    Finish {
        thunk: R,
        src: R,
    },

    PushHandler {
        name: R,
        resume: ResumePoint,
    },
    Pop {
        bytes: u32,
    },
    Throw {
        name: R,
        payload: R,
    },
    IfNoPointer {
        src: R,
        to: Offset,
    },

    // Fused.
    Move2 {
        dst: [R; 2],
        src: [R; 2],
    },
    MoveLoop {
        dst: R,
        src: R,
        to: Offset,
    },
    /// `Unpack2`, then a jump if whether two registers are equal is `when`.
    UnpackTest {
        when: bool,
        src: Narrow,
        fields: [Narrow; 2],
        compared: [Narrow; 2],
        header: u32,
        otherwise: Offset,
        to: Offset,
    },
    /// `RemainderWord`, then a jump if whether the remainder is zero is `when`.
    RemainderTest {
        when: bool,
        dst: R,
        left: R,
        to: Offset,
        right: i64,
    },
    /// `New2`, then `Fill` of an earlier cell of the same constructor with it.
    NewFill {
        dst: R,
        cell: R,
        fields: [R; 2],
        header: u64,
    },
}

impl Op {
    /// Every operation before a resume point has one.
    #[inline(always)]
    pub fn back(&self) -> Option<Back> {
        match *self {
            Op::Call1 { back, .. }
            | Op::Call2 { back, .. }
            | Op::Call3 { back, .. }
            | Op::Call4 { back, .. }
            | Op::Call { back, .. }
            | Op::Apply1 { back, .. }
            | Op::Apply2 { back, .. }
            | Op::Apply { back, .. }
            | Op::Force { back, .. }
            | Op::Resumable { back } => Some(back),
            _ => None,
        }
    }
}
