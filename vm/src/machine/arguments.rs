//! The arguments of `main`, as values.

use super::Machine;
use crate::bytecode::Pc;
use crate::failure::Stop;
use crate::options::Argument;
use crate::value::Value;

impl Machine<'_> {
    /// Allocates them, before the first call.
    pub(crate) fn add_arguments(&mut self, arguments: &[Argument]) -> Result<Vec<Value>, Stop> {
        self.go_to(Pc::HALT);
        for argument in arguments.iter().rev() {
            let value = match argument {
                &Argument::Int(number) => Value::int(number),
                &Argument::Float(number) => self.new_float(number)?,
                Argument::Integer(digits) => self.integer_of_digits(digits)?,
                Argument::String(text) => self.string(text)?,
                Argument::Strings(texts) => {
                    self.list_of_strings(texts.iter().map(|text| &**text))?
                }
            };
            self.roots.push(value);
        }
        Ok(arguments.iter().map(|_| self.roots.pop()).collect())
    }
}
