//! Quotients and remainders. Both operands are doubled, so the remainder comes out tagged and the
//! quotient does not.
//!
//! Natural numbers with bits to spare have quicker ways. Where the profile has shown only such
//! operands, the code tests for them, and has the general way out of line.

use super::Translator;
use super::arithmetic::Operand;
use super::state::Bounds;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value};
use ltry_vm::bytecode::{Arithmetic, Dst, Label};

/// What the quick way depends on.
#[derive(Clone, Copy)]
enum Divisor {
    PowerOfTwo(u64),
    /// Any other that is positive and even.
    Constant(u64),
    Other,
}

impl Divisor {
    fn of(operand: Operand) -> Divisor {
        match operand.constant().and_then(|word| u64::try_from(word).ok()) {
            Some(word) if word.is_power_of_two() => Divisor::PowerOfTwo(word),
            Some(word) if word > 0 && word % 2 == 0 => Divisor::Constant(word),
            _ => Divisor::Other,
        }
    }

    /// How many bits the operands of the quick way may have.
    fn quick_bits(self, op: Arithmetic) -> u32 {
        match self {
            Divisor::Constant(word) if op == Arithmetic::Remainder => word.leading_zeros(),
            Divisor::Constant(_) | Divisor::PowerOfTwo(_) => i64::BITS - 1,
            Divisor::Other => u32::BITS,
        }
    }
}

impl Translator<'_> {
    /// A remainder by a power of two that is only tested for zero needs no sign.
    pub fn divisibility_mask(&self, remainder: Dst, divisor: Operand) -> Option<u64> {
        self.only_test_of(remainder).filter(|test| test.is_equality())?;
        let word = divisor.constant()? as u64;
        word.is_power_of_two().then(|| word - 1)
    }

    pub fn division(
        &mut self,
        op: Arithmetic,
        left: Operand,
        right: Operand,
        otherwise: Option<Label>,
    ) -> (Value, Bounds) {
        if right.bounds.low <= 0 && right.bounds.high >= 0 {
            let is_zero = self.test(IntCC::Equal, right.value, 0);
            self.fail_if(is_zero, otherwise);
        }
        let result = self.divide(op, left, right);
        if op == Arithmetic::Remainder {
            let most = right.bounds.high.max(right.bounds.low.saturating_neg());
            let (low, high) =
                (left.bounds.low.clamp(-most.max(0), 0), left.bounds.high.clamp(0, most.max(0)));
            return (result, Bounds { low, high });
        }
        if let Some(divisor) = right.constant().filter(|&divisor| divisor > 1) {
            let bounds =
                Bounds { low: left.bounds.low / divisor * 2, high: left.bounds.high / divisor * 2 };
            return (self.builder.ins().iadd(result, result), bounds);
        }
        let (result, overflows) = self.builder.ins().sadd_overflow(result, result);
        self.overflow_if(overflows, otherwise);
        (result, Bounds::ANY)
    }

    /// On words, of which the divisor is not zero.
    fn divide(&mut self, op: Arithmetic, left: Operand, right: Operand) -> Value {
        let divisor = Divisor::of(right);
        let bits = divisor.quick_bits(op);
        let fits = |Operand { bounds, .. }| bounds.low >= 0 && bounds.high >> bits == 0;
        let needs_right = matches!(divisor, Divisor::Other) && !fits(right);
        if fits(left) && !needs_right {
            return self.divide_quickly(op, left.value, right.value, divisor);
        }
        // Correcting for a sign alone costs no more than testing it.
        if bits == i64::BITS - 1 || !self.plan.hints.stays_within(self.pc, bits) {
            return self.divide_any(op, left, right, divisor);
        }
        let tested =
            if needs_right { self.builder.ins().bor(left.value, right.value) } else { left.value };
        let is_outside = self.test(IntCC::UnsignedGreaterThanOrEqual, tested, 1 << bits);
        let done = self.builder.create_block();
        let joined = self.builder.append_block_param(done, I64);
        self.rarely(is_outside, |this| {
            let result = this.divide_any(op, left, right, divisor);
            this.builder.ins().jump(done, &[BlockArg::from(result)]);
        });
        let result = self.divide_quickly(op, left.value, right.value, divisor);
        self.builder.ins().jump(done, &[BlockArg::from(result)]);
        self.enter_block(done);
        joined
    }

    /// For operands within [`Divisor::quick_bits`].
    fn divide_quickly(&mut self, op: Arithmetic, left: Value, right: Value, by: Divisor) -> Value {
        match (by, op == Arithmetic::Remainder) {
            (Divisor::PowerOfTwo(word), true) => self.masked(left, word - 1),
            (Divisor::PowerOfTwo(word), false) => self.shifted_right(left, word.ilog2()),
            // The fraction of the quotient, times the divisor: Lemire, Kaser and Kurz, 2019.
            (Divisor::Constant(word), true) => {
                let reciprocal = self.constant((u64::MAX / word + 1) as i64);
                let fraction = self.builder.ins().imul(left, reciprocal);
                self.builder.ins().umulhi(fraction, right)
            }
            (Divisor::Constant(word), false) => self.rounded_down(left, word),
            (Divisor::Other, is_remainder) => {
                let [left, right] = [left, right].map(|it| self.builder.ins().ireduce(I32, it));
                let ins = self.builder.ins();
                let result =
                    if is_remainder { ins.urem(left, right) } else { ins.udiv(left, right) };
                self.builder.ins().uextend(I64, result)
            }
        }
    }

    fn divide_any(&mut self, op: Arithmetic, left: Operand, right: Operand, by: Divisor) -> Value {
        let Divisor::Constant(word) = by else {
            let ins = self.builder.ins();
            return match op {
                Arithmetic::Remainder => ins.srem(left.value, right.value),
                _ => ins.sdiv(left.value, right.value),
            };
        };
        let mut quotient = self.rounded_down(left.value, word);
        if left.bounds.low < 0 {
            let is_negative = self.shifted_right(left.value, u64::BITS - 1);
            quotient = self.builder.ins().iadd(quotient, is_negative);
        }
        if op != Arithmetic::Remainder {
            return quotient;
        }
        let multiple = self.builder.ins().imul(quotient, right.value);
        self.builder.ins().isub(left.value, multiple)
    }

    /// The quotient by a [`Divisor::Constant`], which is one too low for a negative dividend. Both words
    /// are even, so a reciprocal with one bit less than usual needs none of Cranelift's corrections.
    fn rounded_down(&mut self, dividend: Value, divisor: u64) -> Value {
        let shift = divisor.ilog2() - 1;
        let reciprocal = (1_u128 << (u64::BITS + shift)).div_ceil(divisor.into());
        let (reciprocal, shift) = (self.constant(reciprocal as i64), self.constant(shift.into()));
        let high = self.builder.ins().smulhi(dividend, reciprocal);
        self.builder.ins().sshr(high, shift)
    }
}
