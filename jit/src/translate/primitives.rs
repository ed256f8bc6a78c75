//! The operations of the run-time system: inline, by a direct call, or else through the machine.

use super::Translator;
use super::floats::works_on_floats;
use super::frame::register;
use super::state::Bounds;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use ltry_vm::bytecode::{Arithmetic, ConId, Constant, Dst, Primitive, Reg, Src};
use ltry_vm::heap::{Shortcut, shortcut};
use ltry_vm::value::{IMMEDIATE_SHIFT, Immediate};

fn integer_arithmetic(primitive: Primitive) -> Option<Arithmetic> {
    match primitive {
        Primitive::IntegerAdd => Some(Arithmetic::Add),
        Primitive::IntegerSubtract => Some(Arithmetic::Subtract),
        Primitive::IntegerMultiply => Some(Arithmetic::Multiply),
        Primitive::IntegerDivide => Some(Arithmetic::Divide),
        Primitive::IntegerRemainder => Some(Arithmetic::Remainder),
        _ => None,
    }
}

impl Translator<'_> {
    pub fn primitive(&mut self, primitive: Primitive, dst: Dst, arguments: &[Reg]) {
        match primitive {
            Primitive::Ord => {
                let character = self.read(arguments[0]);
                if self.is_checked() {
                    let is_other =
                        self.low_byte_is(IntCC::NotEqual, character, Immediate::Char as u8);
                    self.bail_if(is_other);
                }
                // The top bit of the tag becomes that of an integer.
                const { assert!(Immediate::Char as u8 >> (IMMEDIATE_SHIFT - 1) == 0) };
                let code = self.shifted_right(character, IMMEDIATE_SHIFT - 1);
                self.write_known(dst, code, Bounds { low: 0, high: 2 * char::MAX as i64 }, true);
            }
            Primitive::Chr => {
                const FIRST_SURROGATE: u64 = 0xd800;
                let code = self.integer(Src::Reg(arguments[0]), None).value;
                let is_high =
                    self.test(IntCC::UnsignedGreaterThanOrEqual, code, 2 * FIRST_SURROGATE);
                self.step_if(is_high);
                let payload = self.shifted_left(code, IMMEDIATE_SHIFT - 1);
                let character = self.plus(payload, Immediate::Char as i64);
                self.write(dst, character);
            }
            _ if works_on_floats(primitive) => self.float_primitive(primitive, dst, arguments),
            Primitive::ToFloat => self.int_to_float(dst, arguments[0]),
            Primitive::ToInt => self.float_to_int(dst, arguments[0]),
            Primitive::ArrayLength => self.array_length(dst, arguments[0]),
            Primitive::ArrayGet => self.array_get(dst, arguments[0], arguments[1]),
            Primitive::ArrayOverwrite => {
                self.array_overwrite(dst, [0, 1, 2].map(|it| arguments[it]))
            }
            _ if self.bit_primitive(primitive, dst, arguments) => {}
            _ if let Some(known) = self.target.image.comparands(primitive) => {
                self.order(dst, arguments[0], arguments[1], known)
            }
            _ => match shortcut(primitive) {
                Some(shortcut) => {
                    if let Some(arithmetic) = integer_arithmetic(primitive) {
                        self.small_integer_arithmetic(arithmetic, dst, arguments);
                    }
                    self.take_shortcut(shortcut, dst, arguments)
                }
                None => self.step(),
            },
        }
    }

    fn take_shortcut(&mut self, shortcut: Shortcut, dst: Dst, arguments: &[Reg]) {
        let [first, second, third] =
            [0, 1, 2].map(|index| self.read(arguments[index.min(arguments.len() - 1)]));
        let (registers, hp) =
            (self.address(self.target.registers), self.builder.ins().get_pinned_reg(I64));
        self.set(register!(hp), hp);
        let call = self.call_native(shortcut as usize, &[registers, first, second, third], &[I64]);
        let (result, hp) = (self.builder.inst_results(call)[0], self.get(register!(hp)));
        self.builder.ins().set_pinned_reg(hp);
        self.state.heap_room = 0;
        let unit = self.target.image.constant(Constant::Nullary(ConId::UNIT)).bits();
        let has_declined = self.test(IntCC::Equal, result, unit);
        self.step_if_declined(has_declined);
        self.write(dst, result);
    }
}
