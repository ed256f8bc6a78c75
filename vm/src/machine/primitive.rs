//! The operations of the run-time system.

mod containers;
mod exchange;
mod long_arithmetic;
mod numbers;
mod strings;
mod world;

pub(crate) use numbers::bit_function;
pub use numbers::{FloatFunction, float_function};

use super::Machine;
use super::compare::Ordered;
use super::show::Shown;
use crate::bytecode::{Arithmetic, ConId, Dst, Instr, Primitive, Reg};
use crate::failure::{Limit, Stop};
use crate::heap::{Text, View, parse_int, string_fields};
use crate::options::Writing;
use crate::value::{Header, Immediate, Value, words};
use ltry_frontend::number::{Digits, Float};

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
        use Primitive::*;
        let operand =
            |index: usize| operands.get(index).map_or(Value::UNIT, |&reg| self.stack.get(reg));
        let (first, second, last) =
            (operand(0), operand(1), operand(operands.len().wrapping_sub(1)));
        match primitive {
            Print => self.output(first, |host, line| host.print(line)),
            ReadStdin => self.read_stdin(),
            ReadFile => self.read_file(first),
            Send => self.send(first),
            Receive => self.receive(),
            CallHost => self.call_host(first),
            Link | LinkActing => Err(exchange::unconnected()),
            NewPrompt => {
                self.prompts += 1;
                Ok(Value::immediate(Immediate::Prompt, self.prompts))
            }
            Show => self.show(first),
            Chars => {
                let count = self.text(first)?.pieces().map(|piece| piece.chars().count());
                self.reserve(count.sum::<usize>().saturating_mul(words(2)))?;
                let string = self.stack.get(operands[0]);
                self.heap.room(|room, heap| {
                    let text = heap.text(string).map(Text::whole).transpose();
                    Ok(room.characters(&text.map_err(Limit::from)?.unwrap_or_default()))
                })
            }
            FromChars => {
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
            Ord => first.code_point().ok_or_else(|| self.mismatch("a character", first)),
            Chr => {
                let code = self.int(first)?;
                u32::try_from(code)
                    .ok()
                    .and_then(char::from_u32)
                    .map(Value::char)
                    .ok_or_else(|| self.no_such_character(code))
            }
            ParseInt => Ok(parse_int(&self.whole_text(first)?)),
            Concat => self.concatenate(operands),
            Append => self.append(operands),
            Compare | ComparePlain => self.compare(first, second, Ordered::Partially),
            Order => self.compare(first, second, Ordered::Totally),
            CompareHeads => self.compare_heads(first, second, Ordered::Partially),
            OrderHeads => self.compare_heads(first, second, Ordered::Totally),
            SameString => {
                let texts = self.heap.text(first).zip(self.heap.text(second));
                Ok(Value::bool(texts.is_some_and(|(left, right)| {
                    left.len() == right.len() && left.compare(right).is_eq()
                })))
            }
            FieldCount => Ok(Value::int(self.field_count(first) as i64)),
            Field => self.field(operands),
            WithField => self.with_field(operands),

            FloatAdd | FloatSubtract | FloatMultiply | FloatDivide | FloatNegate | Sqrt | Exp
            | Log | Sin | Cos | Tan | Asin | Acos | Atan | Sinh | Cosh | Tanh | Pow | Atan2
            | Floor | Round => {
                let function = float_function(primitive).expect("each of these has a function");
                self.new_float(function(self.float(first)?, self.float(last)?))
            }
            FloatEqual => Ok(Value::bool(self.float(first)? == self.float(second)?)),
            FloatLess => Ok(Value::bool(self.float(first)? < self.float(second)?)),
            FloatLessOrEqual => Ok(Value::bool(self.float(first)? <= self.float(second)?)),
            Fixed => self.fixed(first, second),
            ParseFloat => {
                let number = Float::parse(&self.whole_text(first)?);
                number.map_or(Ok(Value::UNIT), |number| self.new_float(number.value()))
            }

            IntegerAdd => self.integer_arithmetic(Arithmetic::Add, operands),
            IntegerSubtract => self.integer_arithmetic(Arithmetic::Subtract, operands),
            IntegerMultiply => self.integer_arithmetic(Arithmetic::Multiply, operands),
            IntegerDivide => self.integer_arithmetic(Arithmetic::Divide, operands),
            IntegerRemainder => self.integer_arithmetic(Arithmetic::Remainder, operands),
            NearestInt => self.nearest_int(first),
            ParseInteger => {
                let digits = Digits::parse(&self.whole_text(first)?);
                digits.map_or(Ok(Value::UNIT), |digits| self.integer_of_digits(&digits))
            }
            ToFloat => self.convert_to_float(first),
            ToInteger => self.convert_to_integer(first),
            ToInt => self.convert_to_int(first),

            BitAnd | BitOr | BitXor | WrappingAdd | WrappingMultiply | ShiftLeft | ShiftRight
            | BitCount => {
                let function = bit_function(primitive).expect("each of these has a function");
                Ok(Value::int(function(self.int(first)?, self.int(last)?)))
            }

            NewArray => self.new_array(self.count(first)?, operands[1]),
            EmptyArray => self.new_array(0, operands[0]),
            ArrayLength => Ok(Value::int(self.array(first)?.len() as i64)),
            ArrayGet => self.array_get(operands),
            ArraySet => self.array_set(operands),
            ArrayOverwrite => self.array_overwrite(operands),

            StringLength => Ok(Value::int(self.string_length(first)? as i64)),
            Slice => self.slice(self.int(first)?, self.int(second)?, last),
            Find => self.find(first, second),
            Split => self.split(operands),
            Words => self.split_words(first),
            Trim => self.trim(first),
            Join => self.join(first, second),
            Uppercase => self.convert_case(first, str::to_uppercase),
            Lowercase => self.convert_case(first, str::to_lowercase),

            Write => self.output(first, |host, text| host.write(text)),
            PrintError => self.output(first, |host, line| host.print_error(line)),
            ReadLine => self.read_line(),
            WriteFile => self.write_file(first, second, Writing::Replace),
            AppendFile => self.write_file(first, second, Writing::Append),
            Exit => {
                let code = self.int(first)?;
                Err(u8::try_from(code).map_or_else(|_| self.no_such_exit_code(code), Stop::Exit))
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

    #[inline]
    pub(super) fn string(&mut self, text: &str) -> Computed {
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
            let header = Header::CONS;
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
}
