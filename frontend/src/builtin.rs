//! How the built-in functions are spelt, and what they throw.

use crate::term::Builtin;

/// The name that a division throws to.
pub(crate) const DIV_BY_ZERO: &str = "divByZero";

impl Builtin {
    /// Those that a source can mention.
    pub(crate) const WRITTEN: [Builtin; 10] = {
        use Builtin::*;
        [Print, Show, Error, Chars, FromChars, Ord, Chr, ParseInt, ReadStdin, ReadFile]
    };

    pub(crate) fn spelling(self) -> &'static str {
        match self {
            Builtin::Print => "print",
            Builtin::Show => "show",
            Builtin::Error => "error",
            Builtin::Chars => "chars",
            Builtin::FromChars => "fromChars",
            Builtin::Ord => "ord",
            Builtin::Chr => "chr",
            Builtin::ParseInt => "parseInt",
            Builtin::ReadStdin => "readStdin",
            Builtin::ReadFile => "readFile",
            Builtin::IsFunction => "isFunction",
        }
    }

    /// The spellings of the names that it throws to, in alphabetical order.
    pub(crate) fn thrown(self) -> &'static [&'static str] {
        match self {
            Builtin::ParseInt => &["notANumber"],
            Builtin::ReadFile => &["fileNotFound", "ioError"],
            _ => &[],
        }
    }
}
