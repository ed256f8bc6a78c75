//! A whole source, checked and ready for the back end.

use crate::term::{TermId, Terms};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Strategy {
    Name,
    Need,
    Value,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Calculus {
    #[default]
    Try,
    LambdaMu,
    Cdc,
    Iswim,
    Modal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    /// Unchecked, perhaps open, never optimised; its result is a normal form.
    Term,
    /// Closed and well typed; its result is a value.
    Program,
    /// Closed, but checked only as it runs; its result is a value. The other calculi run so.
    Dynamic,
}

/// How a command-line argument is read for a parameter of `main`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Parameter {
    Int,
    String,
}

/// What type inference tells the back end.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Each `try` whose type holds no function, `~` field or type variable: it is never stuck.
    pub plain_tries: FxHashSet<TermId>,
    /// Each comparison of `Int`s, `Char`s, or a type whose constructors have no fields.
    pub word_comparisons: FxHashSet<TermId>,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub terms: Terms,
    /// The bare term, or a mention of `main` whose names are free.
    pub root: TermId,
    pub mode: Mode,
    pub calculus: Calculus,
    pub strategy: Strategy,
    /// What `root` is applied to when it runs.
    pub parameters: Vec<Parameter>,
    /// How many of them `def main` names. The others may go without an argument, and the result
    /// is then a function.
    pub required_parameters: usize,
    pub facts: Facts,
}
