//! What a compiled term keeps of its source, so that its result can be turned back into one.

use ltry_frontend::constructor::{ConId, Constructors};
use ltry_frontend::ids;
use ltry_frontend::term::{Demand, NameId, Operator, PatternId, TermId, VarId};
use serde::{Deserialize, Serialize};

ids! {
    OriginId;
    ShapeId;
}

impl ShapeId {
    /// [`Shape::Apply`], which the machine builds when a free variable is applied.
    pub const APPLY: ShapeId = ShapeId(0);
}

/// Something free in a piece of source, and bound further out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Mention {
    Var(VarId),
    Name(NameId),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Body {
    Term(TermId),
    /// `let rec … in x`, for one variable of the `let rec` at this id.
    Recursive(TermId, VarId),
}

/// The source of a closure or thunk: `λbinders. body`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub binders: Box<[VarId]>,
    pub body: Body,
    pub mentions: Box<[Mention]>,
}

/// The form of a normal form that waits. Each line lists the parts that it is built from; a part
/// under binders is a closure over them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    /// function, argument
    Apply,
    /// value, body
    Let(Demand),
    /// condition, consequent, alternative
    If,
    /// scrutinee, arms…
    Case(Box<[PatternId]>),
    /// fields…
    Construct(ConId),
    /// left, right, and the name if it mentions one
    Binary(Operator, Option<NameId>),
    /// operand
    Negate,
    /// payload, name
    Throw(NameId),
    /// body, handlers…, names…
    Try(Box<[NameId]>),
}

impl Shape {
    pub fn parts(&self, constructors: &Constructors) -> usize {
        self.names().len()
            + match self {
                Shape::Negate | Shape::Throw(_) => 1,
                Shape::Apply | Shape::Let(_) | Shape::Binary(..) => 2,
                Shape::If => 3,
                Shape::Case(arms) => 1 + arms.len(),
                Shape::Try(names) => 1 + names.len(),
                Shape::Construct(constructor) => constructors[*constructor].fields.len(),
            }
    }

    /// The names that are its last parts.
    pub fn names(&self) -> &[NameId] {
        match self {
            Shape::Binary(_, name) => name.as_slice(),
            Shape::Throw(name) => std::slice::from_ref(name),
            Shape::Try(names) => names,
            _ => &[],
        }
    }
}
