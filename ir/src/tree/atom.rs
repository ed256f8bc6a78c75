//! Variables and constants, which are the only operands that the tree has.

use ltry_frontend::constructor::ConId;
use ltry_frontend::ids;
use ltry_frontend::index::Table;
use ltry_frontend::number::{Digits, Float};
use ltry_frontend::term::{NameId, VarId};
use ltry_frontend::unit::Representation;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

ids! {
    /// A value or a jump target, bound once in its function.
    Var;
    FunId;
    StaticId;
}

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
    Float(Float),
    Integer(Digits),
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
            Atom::Var(_) | Atom::Constant(_) => None,
        }
    }
}

impl From<Var> for Atom {
    fn from(var: Var) -> Atom {
        Atom::Var(var)
    }
}

/// The variables of a function, each with what its type says of its value. A variable that holds a
/// thunk has the representation of the value that forcing it gives.
#[derive(Clone, Debug, Default)]
pub struct Vars(Table<Var, Representation>);

impl Vars {
    pub fn fresh(&mut self, representation: Representation) -> Var {
        self.0.push(representation)
    }

    /// A variable of whose value nothing is known.
    pub fn unknown(&mut self) -> Var {
        self.fresh(Representation::Unknown)
    }

    pub fn like(&mut self, var: Var) -> Var {
        self.fresh(self.0[var])
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Var> + use<> {
        self.0.ids()
    }

    /// A table with an entry for each variable.
    pub fn table<T: Clone>(&self, entry: T) -> Table<Var, T> {
        Table::filled(self.count(), entry)
    }

    pub fn representation(&self, atom: impl Into<Atom>) -> Representation {
        match atom.into() {
            Atom::Var(var) => self.0[var],
            Atom::Constant(Constant::Int(_) | Constant::Char(_)) => Representation::Word,
            Atom::Constant(
                Constant::Nullary(_)
                | Constant::FreeVariable(_)
                | Constant::FreeName(_)
                | Constant::Static(_),
            ) => Representation::Unknown,
        }
    }

    pub fn is_word(&self, atom: impl Into<Atom>) -> bool {
        self.representation(atom) == Representation::Word
    }

    /// Records what a use of a variable says of it, as when polymorphic code is inlined at a known
    /// type. A variable has one type on all paths, so this holds wherever it has a value.
    pub fn refine(&mut self, atom: Atom, representation: Representation) {
        if let Atom::Var(var) = atom
            && self.0[var] == Representation::Unknown
        {
            self.0[var] = representation;
        }
    }
}

pub fn atoms(vars: &[Var]) -> Vec<Atom> {
    vars.iter().map(|&var| var.into()).collect()
}
