//! What each operator means, with its operands and blocks by name.

use super::atom::{Atom, FunId, Var};
use super::expr::{Block, Expr};
use super::op::{Class, Fault, Op, Sharing, Test};
use crate::origin::{OriginId, ShapeId};
use ltry_frontend::constructor::ConId;
use ltry_frontend::primitive::{Cost, Effect, Primitive};
use ltry_frontend::term::{Arithmetic, Comparison, NameId};
use ltry_frontend::unit::Mode;

/// An operand is a value, and no thunk, unless its variant says otherwise or only passes it on.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Atom(Atom),
    /// The value of what may be a thunk.
    Force(Atom),
    Arithmetic {
        operator: Arithmetic,
        left: Atom,
        right: Atom,
    },
    /// Arithmetic that cannot fail. `succeeded` takes the result; `failed` runs after an overflow,
    /// or for an operand that is no `Int`.
    Attempt {
        operator: Arithmetic,
        left: Atom,
        right: Atom,
        succeeded: &'a Block,
        failed: &'a Block,
    },
    /// Looks at what may be a thunk without running it. `finished` takes the value.
    Peek {
        subject: Atom,
        finished: &'a Block,
        unfinished: &'a Block,
    },
    Primitive {
        primitive: Primitive,
        operands: &'a [Atom],
    },
    Construct {
        constructor: ConId,
        fields: &'a [Atom],
    },
    /// `Construct` without the last field.
    Cell {
        constructor: ConId,
        fields: &'a [Atom],
    },
    /// Gives a cell its last field.
    Fill {
        constructor: ConId,
        cell: Atom,
        value: Atom,
    },
    /// A function with its leading arguments.
    Closure {
        function: FunId,
        captured: &'a [Atom],
    },
    Thunk {
        sharing: Sharing,
        body: &'a Block,
    },
    /// A thunk after lifting: a function with all its arguments.
    Suspend {
        function: FunId,
        sharing: Sharing,
        captured: &'a [Atom],
    },
    /// Binds thunks that see each other. The tail of each target is its `Thunk` or `Suspend`.
    Recursive(Scope<'a>),
    /// Calls a known function with exactly its arguments.
    Call {
        function: FunId,
        arguments: &'a [Atom],
    },
    /// Applies any function to any number of arguments.
    Apply {
        function: Atom,
        arguments: &'a [Atom],
    },
    /// Runs a block at once.
    Block(&'a Block),
    If {
        condition: Condition<'a>,
        then: &'a Block,
        otherwise: &'a Block,
    },
    /// An arm for each constructor, which takes its fields, and perhaps one for all other values.
    Match {
        value: Atom,
        constructors: &'a [ConId],
        arms: &'a [Block],
        default: Option<&'a Block>,
    },
    /// Binds labels, whose targets are join points.
    Join(Scope<'a>),
    /// It may leave any number of blocks, but never a thunk.
    Jump {
        label: Var,
        arguments: &'a [Atom],
    },
    /// Binds fresh names, whose targets are handlers and take the payload.
    Try(Scope<'a>),
    Throw {
        spelling: NameId,
        name: Atom,
        payload: Atom,
    },
    /// Ends the run.
    Fail {
        fault: Fault,
        value: Atom,
    },
    /// Forces the thunk `body` under the prompt.
    Delimit {
        prompt: Atom,
        body: Atom,
    },
    /// Removes the continuation up to the prompt, and applies the receiver to it.
    Capture {
        prompt: Atom,
        receiver: Atom,
    },
    /// `Capture` for a receiver that ignores its argument.
    Abort {
        prompt: Atom,
        receiver: Atom,
    },
    /// Forces the thunk `body` inside the continuation.
    Resume {
        continuation: Atom,
        body: Atom,
    },
    /// A normal form that waits, from its parts.
    Residual {
        shape: ShapeId,
        parts: &'a [Atom],
    },
    /// Opens a function or thunk of a term, with what its source mentions.
    Origin {
        origin: OriginId,
        mentioned: &'a [Atom],
    },
}

/// A [`Test`] with its operands.
#[derive(Clone, Copy)]
pub enum Condition<'a> {
    Compare { comparison: Comparison, left: Atom, right: Atom },
    AreWords { comparison: Comparison, left: Atom, right: Atom },
    Is { class: Class, values: &'a [Atom] },
    Mentions { value: Atom, names: &'a [Atom] },
}

/// A body whose parameters are bound, each to one of the targets.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub body: &'a Block,
    pub targets: &'a [Block],
}

impl<'a> Scope<'a> {
    fn of(blocks: &'a [Block]) -> Option<Scope<'a>> {
        let (body, targets) = blocks.split_first()?;
        (body.params.len() == targets.len()).then_some(Scope { body, targets })
    }

    pub fn bindings(self) -> impl DoubleEndedIterator<Item = (Var, &'a Block)> {
        self.body.params.iter().copied().zip(self.targets)
    }
}

impl<'a> Condition<'a> {
    pub fn of(test: Test, operands: &'a [Atom]) -> Option<Condition<'a>> {
        Some(match (test, operands) {
            (Test::Compare(comparison), &[left, right]) => {
                Condition::Compare { comparison, left, right }
            }
            (Test::AreWords(comparison), &[left, right]) => {
                Condition::AreWords { comparison, left, right }
            }
            (Test::Is(class), values) => Condition::Is { class, values },
            (Test::Mentions, &[value, ref names @ ..]) => Condition::Mentions { value, names },
            _ => return None,
        })
    }
}

impl Expr {
    #[inline]
    pub fn view(&self) -> View<'_> {
        self.try_view().expect("an expression has the operands and blocks of its operator")
    }

    /// `None` if the operator has the wrong number of operands or blocks.
    #[inline]
    pub fn try_view(&self) -> Option<View<'_>> {
        Some(match (&self.op, &self.operands[..], &self.blocks[..]) {
            (Op::Atom, &[atom], []) => View::Atom(atom),
            (Op::Force, &[atom], []) => View::Force(atom),
            (&Op::Arithmetic(operator), &[left, right], []) => {
                View::Arithmetic { operator, left, right }
            }
            (&Op::Attempt(operator), &[left, right], [succeeded, failed]) => {
                View::Attempt { operator, left, right, succeeded, failed }
            }
            (Op::Peek, &[subject], [finished, unfinished]) => {
                View::Peek { subject, finished, unfinished }
            }
            (&Op::Primitive(primitive), operands, []) => View::Primitive { primitive, operands },
            (&Op::Construct(constructor), fields, []) => View::Construct { constructor, fields },
            (&Op::Cell(constructor), fields, []) => View::Cell { constructor, fields },
            (&Op::Fill(constructor), &[cell, value], []) => View::Fill { constructor, cell, value },
            (&Op::Closure(function), captured, []) => View::Closure { function, captured },
            (&Op::Thunk(sharing), [], [body]) => View::Thunk { sharing, body },
            (&Op::Suspend(function, sharing), captured, []) => {
                View::Suspend { function, sharing, captured }
            }
            (Op::Recursive, [], blocks) => View::Recursive(Scope::of(blocks)?),
            (&Op::Call(function), arguments, []) => View::Call { function, arguments },
            (Op::Apply, &[function, ref arguments @ ..], []) => View::Apply { function, arguments },
            (Op::Block, [], [block]) => View::Block(block),
            (&Op::If(test), operands, [then, otherwise]) => {
                View::If { condition: Condition::of(test, operands)?, then, otherwise }
            }
            (Op::Match(constructors), &[value], blocks) => {
                let (arms, rest @ ([] | [_])) = blocks.split_at_checked(constructors.len())? else {
                    return None;
                };
                View::Match { value, constructors, arms, default: rest.first() }
            }
            (Op::Join, [], blocks) => View::Join(Scope::of(blocks)?),
            (Op::Jump, &[Atom::Var(label), ref arguments @ ..], []) => {
                View::Jump { label, arguments }
            }
            (Op::Try, [], blocks) => View::Try(Scope::of(blocks)?),
            (&Op::Throw(spelling), &[name, payload], []) => View::Throw { spelling, name, payload },
            (&Op::Fail(fault), &[value], []) => View::Fail { fault, value },
            (Op::Delimit, &[prompt, body], []) => View::Delimit { prompt, body },
            (Op::Capture, &[prompt, receiver], []) => View::Capture { prompt, receiver },
            (Op::Abort, &[prompt, receiver], []) => View::Abort { prompt, receiver },
            (Op::Resume, &[continuation, body], []) => View::Resume { continuation, body },
            (&Op::Residual(shape), parts, []) => View::Residual { shape, parts },
            (&Op::Origin(origin), mentioned, []) => View::Origin { origin, mentioned },
            _ => return None,
        })
    }

    /// The body of a thunk.
    pub fn suspended(&self) -> Option<&Block> {
        self.blocks.first().filter(|_| matches!(self.op, Op::Thunk(_)))
    }

    /// Whether it always finishes at once, with no effect.
    pub fn is_total(&self, mode: Mode) -> bool {
        match self.op {
            Op::Atom | Op::Construct(_) | Op::Closure(_) | Op::Thunk(_) | Op::Suspend(..) => true,
            Op::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder) => {
                let divisor = self.operands.last().and_then(|divisor| divisor.as_int());
                mode.is_typed() && divisor.is_some_and(|divisor| divisor > 0)
            }
            Op::Primitive(primitive) => {
                let row = primitive.row();
                mode.is_typed() && (row.effect, row.cost) == (Effect::Total, Cost::Constant)
            }
            Op::Force
            | Op::Arithmetic(_)
            | Op::Attempt(_)
            | Op::Peek
            | Op::Cell(_)
            | Op::Fill(_)
            | Op::Recursive
            | Op::Call(_)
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
            | Op::Origin(_) => false,
        }
    }
}
