//! The operators of the tree, and what each does with control.

use super::atom::FunId;
use crate::origin::{OriginId, ShapeId};
use ltry_frontend::constructor::ConId;
use ltry_frontend::primitive::Primitive;
use ltry_frontend::term::{Arithmetic, Comparison, NameId};
use serde::{Deserialize, Serialize};

/// Whether a thunk remembers its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sharing {
    Shared,
    Repeated,
    /// Shared, pure and sure to be forced, so that the machine may evaluate it at once.
    Eager,
}

/// A kind of value that can be tested for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Class {
    Int,
    Function,
    /// A function of one argument, which it begins by forcing.
    Strict,
    /// A normal form that is no value: it waits on a free variable or a stuck `try`.
    Waiting,
    /// A free variable, or `Waiting`.
    Open,
    /// No object, or a string of a few words.
    Small,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// Compares two machine words.
    Compare(Comparison),
    /// Comparing two values of one type so can be done on their words. It is true of integers.
    AreWords(Comparison),
    /// Every operand is of the class.
    Is(Class),
    /// The first operand mentions one of the others, the names of the innermost `try`.
    Mentions,
}

/// Why a run ends in [`Op::Fail`]. Each has one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Fault {
    /// `error` was applied to the operand.
    Error,
    NoMatch,
    NotABool,
    /// The operand mentions a name of the `try` that it would leave.
    Stuck,
}

/// What an expression does. [`View`](super::View) gives each one's meaning, and names its parts.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Op {
    Atom,
    Force,
    Arithmetic(Arithmetic),
    Attempt(Arithmetic),
    Peek,
    Primitive(Primitive),
    Construct(ConId),
    Cell(ConId),
    Fill(ConId),
    Closure(FunId),
    Thunk(Sharing),
    Suspend(FunId, Sharing),
    Recursive,
    Call(FunId),
    Apply,
    Block,
    If(Test),
    Match(Box<[ConId]>),
    Join,
    Jump,
    Try,
    Throw(NameId),
    Fail(Fault),
    Delimit,
    Capture,
    Abort,
    Resume,
    Residual(ShapeId),
    Origin(OriginId),
}

/// What an operator does with control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// It only makes an object, so it always finishes and has no effect.
    Allocates,
    /// It works on its operands, and runs no other code.
    Computes,
    /// It runs code that is not in its own blocks, and then goes on.
    Calls,
    /// Its value is that of whichever of its blocks ends last, with nothing left to do.
    Branches,
    /// It runs its first block among bindings of its own.
    Encloses,
    /// Control never reaches what follows it.
    Leaves,
}

impl Op {
    pub fn control(&self) -> Control {
        match self {
            Op::Construct(_) | Op::Closure(_) | Op::Thunk(_) | Op::Suspend(..) => {
                Control::Allocates
            }
            // A cell is filled in later, so it cannot be moved or shared as an allocation can.
            Op::Cell(_) | Op::Fill(_) => Control::Computes,
            Op::Atom | Op::Arithmetic(_) | Op::Primitive(_) | Op::Residual(_) | Op::Origin(_) => {
                Control::Computes
            }
            Op::Force | Op::Call(_) | Op::Apply | Op::Delimit | Op::Capture | Op::Resume => {
                Control::Calls
            }
            Op::Block | Op::If(_) | Op::Match(_) | Op::Attempt(_) | Op::Peek | Op::Join => {
                Control::Branches
            }
            Op::Try | Op::Recursive => Control::Encloses,
            Op::Jump | Op::Throw(_) | Op::Fail(_) | Op::Abort => Control::Leaves,
        }
    }

    pub fn allocates(&self) -> bool {
        self.control() == Control::Allocates
    }

    pub fn leaves(&self) -> bool {
        self.control() == Control::Leaves
    }

    pub fn branches(&self) -> bool {
        self.control() == Control::Branches
    }

    /// The function that it calls or allocates.
    pub fn function(&self) -> Option<FunId> {
        match *self {
            Op::Call(function) | Op::Closure(function) | Op::Suspend(function, _) => Some(function),
            Op::Atom
            | Op::Force
            | Op::Arithmetic(_)
            | Op::Attempt(_)
            | Op::Peek
            | Op::Primitive(_)
            | Op::Construct(_)
            | Op::Cell(_)
            | Op::Fill(_)
            | Op::Thunk(_)
            | Op::Recursive
            | Op::Apply
            | Op::Block
            | Op::If(_)
            | Op::Match(_)
            | Op::Join
            | Op::Jump
            | Op::Try
            | Op::Throw(_)
            | Op::Fail(_)
            | Op::Delimit
            | Op::Capture
            | Op::Abort
            | Op::Resume
            | Op::Residual(_)
            | Op::Origin(_) => None,
        }
    }
}
