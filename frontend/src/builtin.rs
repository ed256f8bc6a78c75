//! The functions that a source can mention without defining them.

use crate::primitive::{Primitive, Sort, Visibility};
use serde::{Deserialize, Serialize};

/// The name that a division throws to.
pub(crate) const DIV_BY_ZERO: &str = "divByZero";

/// A built-in function. Each takes one argument, and evaluates it. That is a tuple if the primitive
/// has several operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Builtin {
    Primitive(Primitive),
    /// Ends the run.
    Error,
    /// No source mentions it: Control ISWIM turns a misused function or constant into a throw with it.
    IsFunction,
}

impl Builtin {
    pub const SHOW: Builtin = Builtin::Primitive(Primitive::Show);

    /// Those that are at least so visible.
    pub(crate) fn written(least: Visibility) -> impl Iterator<Item = Builtin> {
        let visible = Primitive::ALL.iter().filter(move |it| it.row().visibility <= least);
        visible.copied().map(Builtin::Primitive).chain([Builtin::Error])
    }

    pub fn spelling(self) -> &'static str {
        match self {
            Builtin::Primitive(primitive) => primitive.row().name,
            Builtin::Error => "error",
            Builtin::IsFunction => "isFunction",
        }
    }

    /// The types of its arguments, and of its result.
    pub(crate) fn signature(self) -> (&'static [Sort], Sort) {
        match self {
            Builtin::Primitive(primitive) => (primitive.row().operands, primitive.row().result),
            Builtin::Error => (&[Sort::String], Sort::Any),
            Builtin::IsFunction => (&[Sort::Any], Sort::Bool),
        }
    }

    /// The spellings of the names that it throws to, in alphabetical order.
    pub(crate) fn thrown(self) -> &'static [&'static str] {
        match self {
            Builtin::Primitive(primitive) => primitive.row().throws.names(),
            Builtin::Error | Builtin::IsFunction => &[],
        }
    }
}
