//! Arguments for `main`, and how they are matched with its parameters.

use crate::error::{Error, ErrorKind};
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::term::INT_RANGE;
use ltry_frontend::unit::{Mode, Parameter, Unit};
use ltry_vm::bytecode::Module;
use std::num::IntErrorKind;

/// A value for a parameter of `main`, made from an integer or a string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Argument(Given);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Given {
    Int(i64),
    String(String),
    Word(String),
}

impl Argument {
    /// Text that is read as the parameter's type asks, like a word of the command line.
    pub fn word(text: impl Into<String>) -> Argument {
        Argument(Given::Word(text.into()))
    }

    /// The argument as `parameter` takes it, or what it would have to be.
    fn fit(&self, parameter: Parameter) -> Result<ltry_vm::Argument, String> {
        let out_of_range =
            || format!("an `Int`, from {} to {}", INT_RANGE.start(), INT_RANGE.end());
        let number = match (&self.0, parameter) {
            (Given::String(text) | Given::Word(text), Parameter::String) => {
                return Ok(ltry_vm::Argument::String(text.clone()));
            }
            (Given::Int(_), Parameter::String) => return Err("a `String`".into()),
            (Given::String(_), Parameter::Int) => return Err("an `Int`".into()),
            (Given::Int(number), Parameter::Int) => *number,
            (Given::Word(text), Parameter::Int) => {
                let plain = text.trim().replace('_', "").replace('−', "-");
                plain.parse().map_err(|error: std::num::ParseIntError| match error.kind() {
                    IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => out_of_range(),
                    _ => "an `Int`".into(),
                })?
            }
        };
        INT_RANGE
            .contains(&number)
            .then_some(ltry_vm::Argument::Int(number))
            .ok_or_else(out_of_range)
    }

    fn quoted(&self) -> String {
        match &self.0 {
            Given::Int(number) => format!("`{number}`"),
            Given::String(text) => format!("`{text:?}`"),
            Given::Word(text) if text.is_empty() => "empty".into(),
            Given::Word(text) => format!("`{text}`"),
        }
    }
}

impl From<i64> for Argument {
    fn from(number: i64) -> Argument {
        Argument(Given::Int(number))
    }
}

impl From<i32> for Argument {
    fn from(number: i32) -> Argument {
        Argument(Given::Int(number.into()))
    }
}

impl From<String> for Argument {
    fn from(text: String) -> Argument {
        Argument(Given::String(text))
    }
}

impl From<&str> for Argument {
    fn from(text: &str) -> Argument {
        Argument(Given::String(text.into()))
    }
}

/// What a source takes from outside.
pub struct Signature<'a> {
    mode: Mode,
    parameters: &'a [Parameter],
    /// The others may go without an argument.
    required: usize,
}

impl<'a> Signature<'a> {
    /// That of a source that has been analysed.
    pub fn of(unit: &'a Unit) -> Self {
        let Unit { mode, parameters, required_parameters, .. } = unit;
        Signature { mode: *mode, parameters, required: *required_parameters }
    }

    pub(crate) fn of_module(module: &'a Module) -> Self {
        let Module { mode, parameters, .. } = module;
        Signature { mode: *mode, parameters, required: module.required_parameters() }
    }

    /// Checks arguments against the parameters.
    pub fn fit(&self, arguments: &[Argument]) -> Result<Vec<ltry_vm::Argument>, Error> {
        let refuse = |title| Error::sourceless(ErrorKind::Arguments, Diagnostic::error(title));
        if !(self.required..=self.parameters.len()).contains(&arguments.len()) {
            return Err(refuse(self.miscount(arguments.len())));
        }
        let fit_one = |(index, (argument, &parameter)): (usize, (&Argument, _))| {
            argument.fit(parameter).map_err(|wanted| {
                let (position, given) = (index + 1, argument.quoted());
                refuse(format!("argument {position} of `main` must be {wanted}, but is {given}"))
            })
        };
        arguments.iter().zip(self.parameters).enumerate().map(fit_one).collect()
    }

    fn miscount(&self, given: usize) -> String {
        let subject = if self.mode.is_typed() { "`main`" } else { "a term" };
        let types: Vec<String> = self.parameters.iter().map(|it| format!("{it:?}")).collect();
        let takes = match types.len() {
            0 => "no arguments".into(),
            1 => format!("1 argument ({})", types[0]),
            count => format!("{count} arguments ({})", types.join(", ")),
        };
        let given = match given {
            0 => "none was given".into(),
            1 => "1 was given".into(),
            count => format!("{count} were given"),
        };
        format!("{subject} takes {takes}, but {given}")
    }
}
