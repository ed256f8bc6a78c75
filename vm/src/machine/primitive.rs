//! The operations of the run-time system.

use super::Machine;
use super::show::Shown;
use crate::bytecode::{ConId, Dst, Instr, Primitive, Reg};
use crate::failure::{Limit, Stop};
use crate::heap::{Text, View, parse_int, string_fields};
use crate::value::{Header, Immediate, Value, words};
use ltry_frontend::encoding::decode;
use std::io::ErrorKind;

type Computed = Result<Value, Stop>;

/// The room of a longer text of `show` is given back at once.
const LONGEST_KEPT_TEXT: usize = 1 << 20;

impl Machine<'_> {
    /// Runs the current instruction, which is a `Primitive`.
    pub(super) fn step_primitive(&mut self) -> Result<(), Stop> {
        let &Instr::Primitive { primitive, dst: Dst(dst), ref arguments } = self.instr() else {
            unreachable!("{} is no primitive", self.instr().name())
        };
        let result = self.primitive(primitive, arguments)?;
        self.stack.set(dst, result);
        self.go_to(self.pc().next());
        Ok(())
    }

    /// Operands are given as registers, which a collection keeps up to date.
    #[inline]
    fn primitive(&mut self, primitive: Primitive, operands: &[Reg]) -> Computed {
        let operand =
            |index: usize| operands.get(index).map_or(Value::UNIT, |&reg| self.stack.get(reg));
        let (first, second) = (operand(0), operand(1));
        let order = |ordering: Option<_>| {
            ordering.map_or(Value::UNIT, |ordering: std::cmp::Ordering| Value::int(ordering as i64))
        };
        match primitive {
            Primitive::Print => {
                let Some(line) = self.heap.text(first) else {
                    return Err(self.mismatch("a string", first));
                };
                let line = line.whole().map_err(Limit::from)?;
                self.host
                    .as_mut()
                    .map_or(Ok(()), |host| host.print(&line))
                    .map_err(Stop::Output)?;
                Ok(Value::UNIT)
            }
            Primitive::ReadStdin => {
                let bytes =
                    self.host.as_mut().ok_or(Stop::Interrupted)?.read_stdin(self.heap.max_bytes());
                let text = bytes.and_then(|bytes| decode(&bytes));
                self.string(&text.map_err(|cause| self.input_failure(&cause))?)
            }
            Primitive::ReadFile => self.read_file(first),
            Primitive::NewPrompt => {
                self.prompts += 1;
                Ok(Value::immediate(Immediate::Prompt, self.prompts))
            }
            Primitive::Show => self.show(first),
            Primitive::Chars => {
                let count = self.text(first)?.pieces().map(|piece| piece.chars().count());
                self.reserve(count.sum::<usize>().saturating_mul(words(2)))?;
                let string = self.stack.get(operands[0]);
                self.heap.room(|room, heap| {
                    let text = heap.text(string).map(Text::whole).transpose();
                    Ok(room.characters(&text.map_err(Limit::from)?.unwrap_or_default()))
                })
            }
            Primitive::FromChars => {
                let mut text = String::new();
                let end = self.walk_list(first, |element| {
                    text.push(
                        element.as_char().ok_or_else(|| self.mismatch("a character", element))?,
                    );
                    Ok(())
                })?;
                if end == Value::NIL {
                    self.string(&text)
                } else {
                    Err(self.mismatch("a list", end))
                }
            }
            Primitive::Ord => first.code_point().ok_or_else(|| self.mismatch("a character", first)),
            Primitive::Chr => {
                let code = self.int(first)?;
                u32::try_from(code)
                    .ok()
                    .and_then(char::from_u32)
                    .map(Value::char)
                    .ok_or_else(|| self.no_such_character(code))
            }
            Primitive::ParseInt => Ok(parse_int(&self.text(first)?.whole().map_err(Limit::from)?)),
            Primitive::Concat => self.concatenate(operands),
            Primitive::Append => self.append(operands),
            Primitive::Compare | Primitive::ComparePlain => self.compare(first, second).map(order),
            Primitive::CompareHeads => self.compare_heads(first, second).map(order),
            Primitive::SameString => {
                let texts = self.heap.text(first).zip(self.heap.text(second));
                Ok(Value::bool(texts.is_some_and(|(left, right)| {
                    left.len() == right.len() && left.compare(right).is_eq()
                })))
            }
            Primitive::FieldCount => Ok(Value::int(self.fields(first).len() as i64)),
            Primitive::Field => Ok(self.fields(first)[self.field_index(first, second)?]),
            Primitive::WithField => {
                let (index, count) = (self.field_index(first, second)?, self.fields(first).len());
                self.reserve(words(count))?;
                let (data, field) = (self.stack.get(operands[0]), self.stack.get(operands[2]));
                Ok(self.heap.room(|room, heap| {
                    let View::Data(constructor, fields) = heap.view(data) else { return data };
                    let fields = fields
                        .iter()
                        .enumerate()
                        .map(|(at, &old)| if at == index { field } else { old });
                    room.object(Header::data(constructor, count), count, fields)
                }))
            }
        }
    }

    #[inline]
    fn int(&self, value: Value) -> Result<i64, Stop> {
        value.as_int().ok_or_else(|| self.mismatch("a number", value))
    }

    #[inline]
    fn text(&self, value: Value) -> Result<Text<'_>, Stop> {
        self.heap.text(value).ok_or_else(|| self.mismatch("a string", value))
    }

    fn fields(&self, value: Value) -> &[Value] {
        if let View::Data(_, fields) = self.heap.view(value) { fields } else { &[] }
    }

    fn field_index(&self, data: Value, index: Value) -> Result<usize, Stop> {
        let position = usize::try_from(self.int(index)?).ok();
        position
            .filter(|&at| at < self.fields(data).len())
            .ok_or_else(|| self.mismatch("the index of a field", index))
    }

    #[inline]
    fn string(&mut self, text: &str) -> Computed {
        self.reserve(words(string_fields(text)))?;
        Ok(self.heap.room(|room, _| room.string(text)))
    }

    #[inline(never)]
    fn show(&mut self, value: Value) -> Computed {
        let mut writer = std::mem::take(&mut self.writer);
        let shown = match self.write_plain(&mut writer, value)? {
            Shown::Whole => self.string(&writer.text),
            Shown::MetThunk => Ok(Value::UNIT),
            Shown::NotPlain => {
                self.show_as_term(value)?.map_or(Ok(Value::UNIT), |it| self.string(&it))
            }
        };
        if writer.text.capacity() <= LONGEST_KEPT_TEXT {
            self.writer = writer;
        }
        shown
    }

    fn show_as_term(&mut self, value: Value) -> Result<Option<String>, Stop> {
        let mut terms = self
            .scratch
            .take()
            .unwrap_or_else(|| Box::new(self.executable().module().terms.clone()));
        let text = (self.show)(self, &mut terms, value);
        self.scratch = Some(terms);
        text
    }

    fn concatenate(&mut self, operands: &[Reg]) -> Computed {
        let [left, right] = [0, 1].map(|index| self.text(self.stack.get(operands[index])));
        self.reserve(self.heap.words_to_concatenate(left?, right?)?)?;
        let [left, right] = [0, 1].map(|index| self.stack.get(operands[index]));
        Ok(self.heap.room(|room, heap| room.concatenation(heap, left, right)))
    }

    /// Visits the elements of a list, and returns what it ends in.
    fn walk_list(
        &self,
        mut list: Value,
        mut visit: impl FnMut(Value) -> Result<(), Stop>,
    ) -> Computed {
        for _ in 0..=self.heap.words_in_use() {
            let Some([element, rest]) = self.heap.cons(list) else {
                return Ok(list);
            };
            visit(element)?;
            list = rest;
        }
        Err(Limit::Heap.into())
    }

    #[inline(never)]
    fn append(&mut self, operands: &[Reg]) -> Computed {
        let mut length = 0;
        let end = self.walk_list(self.stack.get(operands[0]), |_| {
            length += 1;
            Ok(())
        })?;
        match self.heap.view(end) {
            View::Data(ConId::NIL, _) => {}
            View::FreeVariable(_) => return Ok(Value::UNIT),
            _ => return Err(self.mismatch("a list", end)),
        }
        let tail = self.stack.get(operands[1]);
        if !matches!(
            self.heap.view(tail),
            View::Data(ConId::NIL | ConId::CONS, _) | View::FreeVariable(_)
        ) {
            return Err(self.mismatch("a list", tail));
        }
        self.reserve(length * words(2))?;
        let (mut list, tail) = (self.stack.get(operands[0]), self.stack.get(operands[1]));
        Ok(self.heap.room(|room, heap| {
            let header = Header::data(ConId::CONS, 2);
            let joined = if length == 0 { tail } else { room.preview(0, header, 2) };
            for left in (0..length).rev() {
                let [element, rest] = heap.cons(list).expect("the list was just measured");
                let next = if left == 0 { tail } else { room.preview(words(2), header, 2) };
                room.object(header, 2, [element, next]);
                list = rest;
            }
            joined
        }))
    }

    #[inline(never)]
    fn read_file(&mut self, path: Value) -> Computed {
        let path = self.text(path)?.whole().map_err(Limit::from)?.into_owned();
        let (status, text) = match self
            .host
            .as_mut()
            .ok_or(Stop::Interrupted)?
            .read_file(&path, self.heap.max_bytes())
            .and_then(|bytes| decode(&bytes))
        {
            Ok(text) => (0, text),
            Err(cause) if cause.kind() == ErrorKind::NotFound => (1, path),
            Err(cause) if cause.kind() == ErrorKind::OutOfMemory => return Err(Limit::Heap.into()),
            Err(cause) => (2, format!("{path}: {cause}")),
        };
        self.reserve(words(string_fields(&text)) + words(2))?;
        Ok(self.heap.room(|room, _| {
            let text = room.string(&text);
            room.data(ConId::PAIR, &[Value::int(status), text])
        }))
    }
}
