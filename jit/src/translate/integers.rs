//! Arithmetic on `Integer`s that fit in a word, and the operations on the bits of an `Int`.

use super::Translator;
use super::state::Bounds;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use ltry_vm::bytecode::{Arithmetic, Dst, Primitive, Reg, Src};
use ltry_vm::value::{IMMEDIATE_SHIFT, Immediate};

impl Translator<'_> {
    /// Goes on to the next instruction if the operands and the result are small. Otherwise control
    /// stays here, with nothing done.
    pub fn small_integer_arithmetic(&mut self, arithmetic: Arithmetic, dst: Dst, operands: &[Reg]) {
        const TAG: i64 = Immediate::Integer as i64;
        let operands = self.read_all(operands);
        let (large, before) = (self.builder.create_block(), self.state.clone());
        let [left, right] = [0, 1].map(|index| {
            let is_large = self.low_byte_is(IntCC::NotEqual, operands[index], TAG as u8);
            self.branch(is_large, large);
            self.plus(operands[index], -TAG)
        });
        let shift = self.constant(IMMEDIATE_SHIFT.into());
        let (result, overflows) = match arithmetic {
            Arithmetic::Add => self.builder.ins().sadd_overflow(left, right),
            Arithmetic::Subtract => self.builder.ins().ssub_overflow(left, right),
            Arithmetic::Multiply => {
                let factor = self.builder.ins().sshr(right, shift);
                self.builder.ins().smul_overflow(left, factor)
            }
            Arithmetic::Divide | Arithmetic::Remainder => {
                let is_unusual = self.test(IntCC::SignedLessThanOrEqual, right, 0);
                self.branch(is_unusual, large);
                let result = if arithmetic == Arithmetic::Divide {
                    let quotient = self.builder.ins().sdiv(left, right);
                    self.builder.ins().ishl(quotient, shift)
                } else {
                    self.builder.ins().srem(left, right)
                };
                (result, self.constant(0))
            }
        };
        self.branch(overflows, large);
        let result = self.plus(result, TAG);
        self.write(dst, result);
        self.jump(self.next_label());
        self.state = before;
        self.enter_block(large);
    }

    /// Answers whether the primitive is one on bits.
    pub fn bit_primitive(&mut self, primitive: Primitive, dst: Dst, operands: &[Reg]) -> bool {
        use Primitive::{
            BitAnd, BitCount, BitOr, BitXor, ShiftLeft, ShiftRight, WrappingAdd, WrappingMultiply,
        };
        if !matches!(
            primitive,
            BitAnd
                | BitOr
                | BitXor
                | WrappingAdd
                | WrappingMultiply
                | ShiftLeft
                | ShiftRight
                | BitCount
        ) {
            return false;
        }
        let operands = [operands[0], operands[operands.len() - 1]];
        let [left, right] = operands.map(|reg| self.integer(Src::Reg(reg), None).value);
        let (one, most) = (self.constant(1), self.constant(63));
        let number = self.builder.ins().sshr(right, one);
        let count = self.builder.ins().umin(number, most);
        let ins = self.builder.ins();
        let result = match primitive {
            BitAnd => ins.band(left, right),
            BitOr => ins.bor(left, right),
            BitXor => ins.bxor(left, right),
            WrappingAdd => ins.iadd(left, right),
            WrappingMultiply => ins.imul(left, number),
            ShiftLeft => ins.ishl(left, count),
            ShiftRight => {
                let shifted = ins.sshr(left, count);
                self.masked(shifted, !1)
            }
            _ => {
                let ones = ins.popcnt(left);
                self.shifted_left(ones, 1)
            }
        };
        // A mask that is not negative bounds the result.
        let masks = operands.map(|reg| self.state.bounds(reg)).into_iter().filter(|it| it.low >= 0);
        let bound = masks.map(|bounds| bounds.high).min().filter(|_| primitive == BitAnd);
        self.write_known(
            dst,
            result,
            bound.map_or(Bounds::ANY, |high| Bounds { low: 0, high }),
            true,
        );
        true
    }
}
