//! `show` of plain data, written straight from the heap.
//!
//! It gives the text that the printer of terms would, without building a term first.

use super::Machine;
use crate::bytecode::ConId;
use crate::failure::{Limit, Stop};
use crate::heap::{Contents, View};
use crate::value::Value;
use ltry_frontend::constructor::{Container, Notation};
use ltry_frontend::number::Float;
use ltry_frontend::print::quote;
use std::fmt::Write;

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
    /// The field at an index of a record, after its name.
    Labelled(ConId, u32, Value),
    Close(Closer),
}

#[derive(Clone, Copy)]
enum Closer {
    Parenthesis,
    Brace,
    /// Between one entry of a map and the next.
    Entry,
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
        let is_sequence = |id: ConId| constructors[id].container == Some(Container::Seq);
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
            // Each arm copies its own constant, which takes no call.
            let mut after = |separator: &str, value| {
                text.push_str(separator);
                value
            };
            let value = match part {
                Part::Delimited(value) => value,
                Part::Argument(value) => after(" ", value),
                Part::Component(value) => after(", ", value),
                Part::Rest(list) if let Some([element, rest]) = self.heap.cons(list) => {
                    parts.push(Part::Rest(rest));
                    after(", ", element)
                }
                Part::Rest(rest) => match self.heap.view(rest) {
                    View::Data(id, &[element, rest]) if is_sequence(id) => {
                        parts.push(Part::Rest(rest));
                        after(", ", element)
                    }
                    View::Data(id, []) if id == ConId::NIL || is_sequence(id) => {
                        text.push(']');
                        continue;
                    }
                    View::Thunk(_) | View::Running => return Ok(Shown::MetThunk),
                    _ => return Ok(Shown::NotPlain),
                },
                Part::Labelled(id, index, value) => {
                    text.push_str(if index == 0 { " { " } else { ", " });
                    text.push_str(&constructors[id].labels[index as usize]);
                    text.push_str(" = ");
                    value
                }
                Part::Close(closer) => {
                    match closer {
                        Closer::Parenthesis => text.push(')'),
                        Closer::Brace => text.push_str(" }"),
                        Closer::Entry => text.push_str("), ("),
                    }
                    continue;
                }
            };
            let bracket = |text: &mut String, parts: &mut Vec<Part>, is_compound: bool| {
                if is_compound && matches!(part, Part::Argument(_)) {
                    text.push('(');
                    parts.push(Part::Close(Closer::Parenthesis));
                }
            };
            match self.heap.view(value) {
                View::Int(number) => {
                    bracket(text, parts, number < 0);
                    text.push_str(itoa::Buffer::new().format(number));
                }
                View::Float(number) => {
                    bracket(text, parts, number.is_sign_negative() && !number.is_nan());
                    _ = write!(text, "{}", Float::new(number));
                }
                View::Integer(number) => {
                    bracket(text, parts, number.is_negative());
                    text.push_str(self.digits(number)?.as_str());
                }
                View::Array(_) | View::Data(_, [_])
                    if let Some(contents) = self.contents(value) =>
                {
                    bracket(text, parts, true);
                    open_contents(text, parts, contents);
                }
                View::Data(id, fields) if is_sequence(id) => {
                    bracket(text, parts, true);
                    text.push_str("Seq.fromList [");
                    match *fields {
                        [element, rest] => {
                            parts.extend([Part::Rest(rest), Part::Delimited(element)])
                        }
                        _ => text.push(']'),
                    }
                }
                View::Char(character) => quote(text, '\'', [character]),
                View::String(string) => quote(text, '"', string.pieces().flat_map(str::chars)),
                View::Data(ConId::CONS, &[element, rest]) => {
                    text.push('[');
                    parts.extend([Part::Rest(rest), Part::Delimited(element)]);
                }
                View::Data(constructor, fields) => match &constructors[constructor].notation {
                    Notation::Named(spelling) if !constructors[constructor].labels.is_empty() => {
                        bracket(text, parts, true);
                        text.push_str(spelling);
                        parts.push(Part::Close(Closer::Brace));
                        let labelled =
                            |(index, &field)| Part::Labelled(constructor, index as u32, field);
                        parts.extend(fields.iter().enumerate().rev().map(labelled));
                    }
                    Notation::Named(spelling) => {
                        bracket(text, parts, !fields.is_empty());
                        text.push_str(spelling);
                        parts.extend(fields.iter().rev().map(|&field| Part::Argument(field)));
                    }
                    Notation::Tuple => {
                        text.push('(');
                        parts.push(Part::Close(Closer::Parenthesis));
                        parts.extend(fields.iter().skip(1).rev().map(|&it| Part::Component(it)));
                        parts.extend(fields.first().map(|&first| Part::Delimited(first)));
                    }
                    Notation::Nil => text.push_str("[]"),
                    Notation::Cons => return Ok(Shown::NotPlain),
                },
                View::Thunk(_) | View::Running => return Ok(Shown::MetThunk),
                View::Closure(_)
                | View::Array(_)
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

/// Begins `Map.fromList [(k, v), …]` or its like.
fn open_contents(text: &mut String, parts: &mut Vec<Part>, contents: Contents) {
    _ = write!(text, "{:?}.fromList [", contents.container);
    parts.push(Part::Rest(Value::NIL));
    let (first, has_pairs) = (parts.len(), contents.values_per_entry() == 2);
    for (index, value) in contents.enumerate() {
        match (index, has_pairs && index % 2 == 0) {
            (0, _) => parts.push(Part::Delimited(value)),
            (_, true) => parts.extend([Part::Close(Closer::Entry), Part::Delimited(value)]),
            (_, false) => parts.push(Part::Component(value)),
        }
    }
    if has_pairs && parts.len() > first {
        text.push('(');
        parts.push(Part::Close(Closer::Parenthesis));
    }
    parts[first..].reverse();
}
