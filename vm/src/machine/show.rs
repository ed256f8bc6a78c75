//! `show` of plain data, written straight from the heap.
//!
//! It gives the text that the printer of terms would, without building a term first.

use super::Machine;
use crate::bytecode::ConId;
use crate::failure::{Limit, Stop};
use crate::heap::View;
use crate::value::Value;
use ltry_frontend::constructor::Notation;
use ltry_frontend::print::quote;

/// The parts that one unit of fuel pays for.
const PARTS_PER_UNIT: usize = 4096;

pub(super) enum Shown {
    Whole,
    /// A `~` field is yet to be evaluated.
    MetThunk,
    /// It holds a function, or something that only a term can.
    NotPlain,
}

enum Part {
    /// Between delimiters, where nothing needs brackets.
    Delimited(Value),
    /// After a space, as the argument of a constructor.
    Argument(Value),
    /// After a comma, in a tuple.
    Component(Value),
    /// What follows an element of a list.
    Rest(Value),
    Close,
}

/// The text, and the parts that remain to be written. Both keep their room from one call to the next.
#[derive(Default)]
pub(super) struct Writer {
    pub text: String,
    parts: Vec<Part>,
}

impl Machine<'_> {
    pub(super) fn write_plain(&self, writer: &mut Writer, value: Value) -> Result<Shown, Stop> {
        let (Writer { text, parts }, mut steps) = (writer, 0_usize);
        let constructors = &self.executable().module().terms.constructors;
        text.clear();
        parts.clear();
        parts.push(Part::Delimited(value));
        while let Some(part) = parts.pop() {
            steps += 1;
            if steps.is_multiple_of(PARTS_PER_UNIT) {
                self.pay(1)?;
            }
            if text.len() + parts.len() * size_of::<Part>() > self.heap.max_bytes() {
                return Err(Limit::Heap.into());
            }
            let (before, value) = match part {
                Part::Delimited(value) => ("", value),
                Part::Argument(value) => (" ", value),
                Part::Component(value) => (", ", value),
                Part::Rest(list) if let Some([element, rest]) = self.heap.cons(list) => {
                    parts.push(Part::Rest(rest));
                    (", ", element)
                }
                Part::Rest(Value::NIL) => {
                    text.push(']');
                    continue;
                }
                Part::Rest(_) => return Ok(Shown::NotPlain),
                Part::Close => {
                    text.push(')');
                    continue;
                }
            };
            text.push_str(before);
            let bracket = |text: &mut String, parts: &mut Vec<Part>, is_compound: bool| {
                if is_compound && matches!(part, Part::Argument(_)) {
                    text.push('(');
                    parts.push(Part::Close);
                }
            };
            match self.heap.view(value) {
                View::Int(number) => {
                    bracket(text, parts, number < 0);
                    text.push_str(itoa::Buffer::new().format(number));
                }
                View::Char(character) => quote(text, '\'', [character]),
                View::String(string) => quote(text, '"', string.pieces().flat_map(str::chars)),
                View::Data(ConId::CONS, &[element, rest]) => {
                    text.push('[');
                    parts.extend([Part::Rest(rest), Part::Delimited(element)]);
                }
                View::Data(constructor, fields) => match &constructors[constructor].notation {
                    Notation::Named(spelling) => {
                        bracket(text, parts, !fields.is_empty());
                        text.push_str(spelling);
                        parts.extend(fields.iter().rev().map(|&field| Part::Argument(field)));
                    }
                    Notation::Tuple => {
                        text.push('(');
                        parts.push(Part::Close);
                        parts.extend(fields.iter().skip(1).rev().map(|&it| Part::Component(it)));
                        parts.extend(fields.first().map(|&first| Part::Delimited(first)));
                    }
                    Notation::Nil => text.push_str("[]"),
                    Notation::Cons => return Ok(Shown::NotPlain),
                },
                View::Thunk(_) | View::Running => return Ok(Shown::MetThunk),
                View::Closure(_)
                | View::Residual(..)
                | View::Continuation
                | View::FreeVariable(_)
                | View::Prompt(_)
                | View::Name => return Ok(Shown::NotPlain),
            }
        }
        Ok(Shown::Whole)
    }
}
