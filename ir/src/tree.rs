//! The form that the optimiser works on: first-order, with every evaluation step named.
//!
//! Every `λ` is a top-level [`Function`] whose leading parameters are what it captures, so a
//! closure is a partial application. Patterns are decision trees, and laziness is explicit in
//! [`Op::Thunk`] and [`Op::Force`].
#![deny(clippy::wildcard_enum_match_arm)]

mod atom;
mod expr;
mod op;
mod program;
mod view;
mod walk;

pub use atom::{Atom, Constant, FunId, Static, StaticId, Var, Vars, atoms};
pub use expr::{Block, Expr, Let, Stamp};
pub use ltry_frontend::primitive::Primitive;
pub use ltry_frontend::unit::Representation;
pub use op::{Class, Control, Fault, Op, Sharing, Test};
pub use program::{Budget, BudgetId, Function, Program};
pub use view::{Condition, Scope, View};
pub use walk::UseCounts;

/// The most arguments that a closure takes at once; a longer `λ` is curried.
pub const MAX_ARITY: usize = 15;
/// The most fields that a function returns at once.
pub const MAX_RESULTS: usize = 8;
