//! A whole source, checked and ready for the back end.

use crate::constructor::ConId;
use crate::index::{Id, Table};
use crate::number::Digits;
use crate::primitive::Sort;
use crate::term::{DefId, INT_RANGE, PatternId, TermId, Terms, VarId};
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

/// The ways of books that a term is read by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conventions {
    /// A word that nothing defines is a run of one-letter variables.
    pub letters: bool,
    /// A whole number is its Church numeral.
    pub church: bool,
}

impl Conventions {
    pub const NONE: Conventions = Conventions { letters: false, church: false };
    /// For a term that applies a number.
    pub const CHURCH_HINT: &str = "to read each number as its Church numeral, use `--church`";

    pub fn and(self, other: Conventions) -> Conventions {
        Conventions { letters: self.letters || other.letters, church: self.church || other.church }
    }
}

/// When a value of the wrong type is found out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Checking {
    /// Before the run, so the compiled code may rely on the types.
    Static,
    /// During the run, by the operation that meets the value.
    Dynamic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FreeVariables {
    Allowed,
    Refused,
}

/// What a run gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    /// The term that the rules give, which may be stuck or a throw. It is read back from the
    /// compiled code, so that code must keep the shape of the source.
    NormalForm,
    /// A value, in which a function is opaque. To end stuck or in a throw is to fail.
    Value,
}

/// What a source can mention without defining it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Library {
    None,
    /// The built-in functions that do not throw.
    Builtins,
    /// All built-in functions, and the prelude.
    Prelude,
}

/// How a source is treated. Each stage asks only for the property that it depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mode {
    pub checking: Checking,
    pub free_variables: FreeVariables,
    pub outcome: Outcome,
    pub library: Library,
}

impl Mode {
    /// A bare term, or declarations under `pragma untyped`.
    pub const TERM: Mode = Mode {
        checking: Checking::Dynamic,
        free_variables: FreeVariables::Allowed,
        outcome: Outcome::NormalForm,
        library: Library::None,
    };
    /// Declarations with a `main`.
    pub const PROGRAM: Mode = Mode {
        checking: Checking::Static,
        free_variables: FreeVariables::Refused,
        outcome: Outcome::Value,
        library: Library::Prelude,
    };
    /// A source in one of the other control calculi.
    pub const CONTROL: Mode =
        Mode { checking: Checking::Dynamic, library: Library::Builtins, ..Mode::PROGRAM };

    pub fn is_typed(self) -> bool {
        self.checking == Checking::Static
    }

    pub fn is_open(self) -> bool {
        self.free_variables == FreeVariables::Allowed
    }

    pub fn gives_normal_form(self) -> bool {
        self.outcome == Outcome::NormalForm
    }

    pub fn has_prelude(self) -> bool {
        self.library == Library::Prelude
    }
}

/// How a command-line argument is read for a parameter of `main`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Parameter {
    Int,
    String,
    Float,
    Integer,
    /// A `[String]`, which takes all the arguments that remain.
    Strings,
}

impl Parameter {
    pub fn sort(self) -> Sort {
        match self {
            Parameter::Int => Sort::Int,
            Parameter::String => Sort::String,
            Parameter::Float => Sort::Float,
            Parameter::Integer => Sort::Integer,
            Parameter::Strings => Sort::List(&Sort::String),
        }
    }
}

/// A value for a [`Parameter`].
#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Int(i64),
    String(String),
    Float(f64),
    Integer(Digits),
    Strings(Vec<String>),
}

impl Argument {
    pub fn fits(&self, parameter: Parameter) -> bool {
        match self {
            Argument::Int(number) => parameter == Parameter::Int && INT_RANGE.contains(number),
            Argument::String(_) => parameter == Parameter::String,
            Argument::Float(_) => parameter == Parameter::Float,
            Argument::Integer(_) => parameter == Parameter::Integer,
            Argument::Strings(_) => parameter == Parameter::Strings,
        }
    }
}

/// What the type of a value says of how it is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Representation {
    /// An `Int`, a `Char`, or a type whose constructors have no fields. It takes no room on the
    /// heap, and two of them compare as their machine words do.
    Word,
    /// It holds no other value, and is at most a small object.
    Float,
    /// It holds no other value, and may be of any size.
    Integer,
    /// Any other type. A value is an object on the heap, or a constructor without fields.
    Pointer,
    /// The type is a variable, or was not checked.
    #[default]
    Unknown,
}

/// The [`Representation`] of each term, variable or pattern. It is empty where there are no types.
#[derive(Clone, Debug)]
pub struct Representations<I>(pub Table<I, Representation>);

impl<I> Default for Representations<I> {
    fn default() -> Self {
        Self(Table::default())
    }
}

impl<I: Id> Representations<I> {
    pub fn of(&self, id: I) -> Representation {
        self.0.get(id).copied().unwrap_or_default()
    }
}

/// What has a type that holds no function, `~` field or type variable, and so can mention no name once
/// it is evaluated. It is empty for a whole source with no `try`, and no constant that has names.
#[derive(Clone, Debug, Default)]
pub struct Plain {
    pub(crate) terms: Table<TermId, bool>,
    pub(crate) vars: Table<VarId, bool>,
    /// The fields whose type is that of their own constructor.
    pub(crate) recursive_fields: FxHashSet<(ConId, usize)>,
}

impl Plain {
    pub fn has_term(&self, id: TermId) -> bool {
        self.terms.get(id) == Some(&true)
    }

    pub(crate) fn has_variable(&self, var: VarId) -> bool {
        self.vars.get(var) == Some(&true)
    }
}

/// Whether a unit is all the code that its values can meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum World {
    #[default]
    Closed,
    /// Functions or thunks pass between it and other units of one machine.
    Open,
}

/// What the front end's analyses tell the back end.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Each `try` that is proved never to be stuck.
    pub unstuck_tries: FxHashSet<TermId>,
    pub plain: Plain,
    /// Each function that stands for the arms after a guard. It is only ever called last in its
    /// `let`, so it can be a join point.
    pub later_arms: FxHashSet<VarId>,
    /// Whether any value can be a `Float`, and so two values may have no order.
    pub has_floats: bool,
    /// The definitions whose values other units of the same machine use too.
    pub lasting: FxHashSet<DefId>,
    pub world: World,
    pub terms: Representations<TermId>,
    pub vars: Representations<VarId>,
    pub patterns: Representations<PatternId>,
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
