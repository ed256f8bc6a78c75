//! The form that the optimiser works on: first-order, with every evaluation step named.
//!
//! Every `λ` is a top-level [`Function`] whose leading parameters are what it captures, so a
//! closure is a partial application. Patterns are decision trees, and laziness is explicit in
//! [`Op::Thunk`] and [`Op::Force`]. Every expression has one shape, operands and nested blocks,
//! so that a pass spells out only the operators it cares about.

use crate::read_back::{Origin, OriginId, Shape, ShapeId};
use ltry_frontend::constructor::{ConId, Constructors};
use ltry_frontend::index::Table;
use ltry_frontend::native_stack::try_descend;
pub use ltry_frontend::primitive::Primitive;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Arithmetic, Comparison, NameId, Spelling, VarId};
use ltry_frontend::unit::{Mode, Strategy};
use ltry_frontend::{descend, ids};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

ids! {
    /// A value or a jump target, bound once in its function.
    Var;
    FunId;
    StaticId;
}

/// The most arguments that a closure takes at once; a longer `λ` is curried.
pub const MAX_ARITY: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Constant {
    Int(i64),
    Char(char),
    Nullary(ConId),
    FreeVariable(VarId),
    /// A name that no `try` binds: a throw to it ends the run.
    FreeName(NameId),
    Static(StaticId),
}

/// An object that is allocated once, when the program is loaded.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Static {
    String(Arc<str>),
    /// The thunk of a shared definition, whose function has no parameters.
    Thunk(FunId),
    Construct(ConId, Box<[Constant]>),
    Closure(FunId, Box<[Constant]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    Constant(Constant),
}

impl Atom {
    pub const UNIT: Atom = Atom::nullary(ConId::UNIT);

    pub const fn int(value: i64) -> Atom {
        Atom::Constant(Constant::Int(value))
    }

    pub const fn nullary(constructor: ConId) -> Atom {
        Atom::Constant(Constant::Nullary(constructor))
    }

    pub const fn bool(value: bool) -> Atom {
        Atom::nullary(if value { ConId::TRUE } else { ConId::FALSE })
    }

    pub fn var(self) -> Option<Var> {
        match self {
            Atom::Var(var) => Some(var),
            Atom::Constant(_) => None,
        }
    }

    pub fn constant(self) -> Option<Constant> {
        match self {
            Atom::Var(_) => None,
            Atom::Constant(constant) => Some(constant),
        }
    }

    pub fn as_int(self) -> Option<i64> {
        match self {
            Atom::Constant(Constant::Int(value)) => Some(value),
            _ => None,
        }
    }
}

impl From<Var> for Atom {
    fn from(var: Var) -> Atom {
        Atom::Var(var)
    }
}

/// Whether a thunk remembers its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sharing {
    Shared,
    Repeated,
}

/// A kind of value that can be tested for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Class {
    Int,
    Function,
    /// A function of one argument, which it begins by forcing.
    Strict,
    /// A normal form that is no value: it waits on a free variable or a stuck `try`.
    Waiting,
    /// A free variable, or `Waiting`.
    Open,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fault {
    /// `error` was applied to the operand.
    Error,
    NoMatch,
    NotABool,
    /// The operand mentions a name of the `try` that it would leave.
    Stuck,
}

/// What an [`Expr`] does, with `operands` and `blocks` in the order that each line gives.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// `value`
    Atom,
    /// `value or thunk`
    Force,
    /// `left, right`
    Arithmetic(Arithmetic),
    /// `left, right`; blocks `result -> …`, and one for overflow or an operand that is no `Int`.
    Attempt(Arithmetic),
    /// `value or thunk`; blocks `value -> …`, and one for a thunk that has not finished.
    Peek,
    Primitive(Primitive),
    Construct(ConId),
    /// `Construct` without the last field.
    Cell(ConId),
    /// `cell, value`: gives a cell its last field.
    Fill(ConId),
    /// The function's leading arguments.
    Closure(FunId),
    /// One block.
    Thunk(Sharing),
    /// A thunk after lifting: all of the function's arguments.
    Suspend(FunId, Sharing),
    /// Blocks `thunks -> …`, then one for each of those, which see each other, and whose tail is
    /// its `Thunk` or `Suspend`.
    Recursive,
    /// Exactly the function's arguments.
    Call(FunId),
    /// `function, arguments…`
    Apply,
    /// One block, run at once.
    Block,
    /// Blocks for true and false.
    If(Test),
    /// `value`; a block `fields -> …` for each constructor, and perhaps one for the rest.
    Match(Box<[ConId]>),
    /// Blocks `labels -> …`, then the target of each label.
    Join,
    /// `label, arguments…`. It may leave any number of blocks, but never a thunk.
    Jump,
    /// Blocks `names -> …`, then `payload -> …` for each name.
    Try,
    /// `name, payload`. The id gives the spelling.
    Throw(NameId),
    Fail(Fault),
    /// `prompt, thunk`: forces the thunk under the prompt.
    Delimit,
    /// `prompt, function`: removes the continuation up to the prompt and applies the function to it.
    Capture,
    /// `Capture` for a function that ignores its argument.
    Abort,
    /// `continuation, thunk`: forces the thunk inside the continuation.
    Resume,
    /// A normal form that waits, from its parts.
    Residual(ShapeId),
    /// Opens a function or thunk of a term: the operands are what its [`Origin`] mentions.
    Origin(OriginId),
}

impl Op {
    /// Whether it only allocates: it always finishes and has no effect.
    pub fn allocates(&self) -> bool {
        matches!(self, Op::Construct(_) | Op::Closure(_) | Op::Thunk(_) | Op::Suspend(..))
    }

    /// Whether control never reaches what follows it.
    pub fn leaves(&self) -> bool {
        matches!(self, Op::Jump | Op::Throw(_) | Op::Fail(_) | Op::Abort)
    }

    /// Whether its value is that of whichever of its blocks ends last, with nothing left to do.
    pub fn branches(&self) -> bool {
        matches!(self, Op::Block | Op::If(_) | Op::Match(_) | Op::Attempt(_) | Op::Peek | Op::Join)
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub op: Op,
    pub operands: Vec<Atom>,
    pub blocks: Vec<Block>,
    pub span: Span,
}

impl Expr {
    pub fn new(op: Op, operands: impl Into<Vec<Atom>>, span: Span) -> Expr {
        Expr { op, operands: operands.into(), blocks: Vec::new(), span }
    }

    pub fn atom(atom: impl Into<Atom>) -> Expr {
        Expr::new(Op::Atom, [atom.into()], Span::NOWHERE)
    }

    pub fn jump(label: Var, arguments: impl IntoIterator<Item = Atom>) -> Expr {
        let operands: Vec<Atom> = std::iter::once(label.into()).chain(arguments).collect();
        Expr::new(Op::Jump, operands, Span::NOWHERE)
    }

    /// An expression with blocks and no operands.
    pub fn nest(op: Op, blocks: impl Into<Vec<Block>>, span: Span) -> Expr {
        Expr::new(op, [], span).with(blocks)
    }

    pub fn with(mut self, blocks: impl Into<Vec<Block>>) -> Expr {
        self.blocks = blocks.into();
        self
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.operands.iter().filter_map(|atom| atom.var())
    }

    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::new(Op::Atom, [], Span::NOWHERE))
    }
}

#[derive(Clone, Debug)]
pub struct Let {
    pub var: Var,
    pub value: Expr,
}

#[derive(Debug)]
pub struct Block {
    pub params: Vec<Var>,
    pub lets: Vec<Let>,
    pub tail: Expr,
}

impl Block {
    pub fn new(params: impl Into<Vec<Var>>, lets: Vec<Let>, tail: Expr) -> Block {
        Block { params: params.into(), lets, tail }
    }

    /// Without parameters. `x = f a; x` becomes `f a`, which is then a tail call.
    pub fn ending(mut lets: Vec<Let>, mut tail: Expr) -> Block {
        if tail.op == Op::Atom
            && let Some(last) = lets.pop_if(|last| tail.operands[0] == last.var.into())
        {
            tail = last.value;
        }
        Block::new([], lets, tail)
    }

    pub fn of(tail: Expr) -> Block {
        Block::new([], Vec::new(), tail)
    }

    pub fn take(&mut self) -> Block {
        let (params, lets) = (std::mem::take(&mut self.params), std::mem::take(&mut self.lets));
        Block { params, lets, tail: self.tail.take() }
    }
}

impl Clone for Block {
    fn clone(&self) -> Block {
        descend(|| Block::new(self.params.clone(), self.lets.clone(), self.tail.clone()))
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if self.exprs().any(|expr| !expr.blocks.is_empty()) {
            let clear = || self.exprs_mut().for_each(|expr| expr.blocks.clear());
            if try_descend(clear).is_err() {
                // A destructor cannot fail, so without stack to free the rest it is left.
                self.exprs_mut()
                    .for_each(|expr| std::mem::forget(std::mem::take(&mut expr.blocks)));
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Spelling,
    pub span: Span,
    pub body: Block,
    /// Every [`Var`] of the body is below this.
    pub var_count: u32,
}

impl Function {
    pub fn arity(&self) -> usize {
        self.body.params.len()
    }

    /// Every variable of the body has an index below this.
    pub fn var_count(&self) -> usize {
        self.var_count as usize
    }

    /// A function that only passes its arguments on to this one, whose id is given.
    pub fn forwarder(&self, id: FunId) -> Function {
        let params = &self.body.params;
        let arguments: Vec<Atom> = params.iter().map(|&param| param.into()).collect();
        let body =
            Block::new(params.clone(), Vec::new(), Expr::new(Op::Call(id), arguments, self.span));
        Function { name: self.name.clone(), span: self.span, body, var_count: self.var_count }
    }
}

/// Makes a variable above all that `var_count` counts.
pub fn fresh(var_count: &mut u32) -> Var {
    *var_count += 1;
    Var(*var_count - 1)
}

#[derive(Clone, Debug)]
pub struct Program {
    pub functions: Table<FunId, Function>,
    /// Takes the command line's arguments.
    pub entry: FunId,
    pub statics: Table<StaticId, Static>,
    pub constructors: Constructors,
    pub origins: Table<OriginId, Origin>,
    pub shapes: Table<ShapeId, Shape>,
    pub mode: Mode,
    pub strategy: Strategy,
    /// The prelude's part of the sources.
    pub prelude: Span,
}
