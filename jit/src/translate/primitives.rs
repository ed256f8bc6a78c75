//! The operations of the run-time system: inline, by a direct call, or else through the machine.

use super::Translator;
use super::frame::register;
use super::state::Bounds;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use ltry_vm::bytecode::{ConId, Constant, Dst, Primitive, Reg, Src};
use ltry_vm::heap::{Shortcut, shortcut};
use ltry_vm::value::{IMMEDIATE_SHIFT, Immediate};

impl Translator<'_> {
    pub fn primitive(&mut self, primitive: Primitive, dst: Dst, arguments: &[Reg]) {
        match primitive {
            Primitive::Ord if !self.is_checked() => {
                let character = self.read(arguments[0]);
                let code = self.shifted_right(character, IMMEDIATE_SHIFT);
                let code = self.shifted_left(code, 1);
                self.write_known(dst, code, Bounds { low: 0, high: 2 * char::MAX as i64 }, true);
            }
            Primitive::Chr => {
                const FIRST_SURROGATE: u64 = 0xd800;
                let (code, next) =
                    (self.integer(Src::Reg(arguments[0]), None).value, self.next_label());
                let is_high =
                    self.test(IntCC::UnsignedGreaterThanOrEqual, code, 2 * FIRST_SURROGATE);
                self.rarely(is_high, |this| {
                    this.step();
                    this.jump(next);
                });
                let payload = self.shifted_left(code, IMMEDIATE_SHIFT - 1);
                let character = self.plus(payload, Immediate::Char as i64);
                self.write(dst, character);
            }
            _ if let Some(known) = self.target.image.comparands(primitive) => {
                self.order(dst, arguments[0], arguments[1], known)
            }
            _ => match shortcut(primitive) {
                Some(shortcut) => self.take_shortcut(shortcut, dst, arguments),
                None => self.step(),
            },
        }
    }

    fn take_shortcut(&mut self, shortcut: Shortcut, dst: Dst, arguments: &[Reg]) {
        let [first, second] = [0, arguments.len() - 1].map(|index| self.read(arguments[index]));
        let (registers, hp) =
            (self.address(self.target.registers), self.builder.ins().get_pinned_reg(I64));
        self.set(register!(hp), hp);
        let call = self.call_native(shortcut as usize, &[registers, first, second], &[I64]);
        let (result, hp) = (self.builder.inst_results(call)[0], self.get(register!(hp)));
        self.builder.ins().set_pinned_reg(hp);
        self.state.heap_room = 0;
        let unit = self.target.image.constant(Constant::Nullary(ConId::UNIT)).bits();
        let (has_declined, next) = (self.test(IntCC::Equal, result, unit), self.next_label());
        self.rarely(has_declined, |this| {
            this.step();
            this.jump(next);
        });
        self.write(dst, result);
    }
}
