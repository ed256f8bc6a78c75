//! Arithmetic and comparison on tagged integers. Known bounds save many tests for overflow.

use super::Translator;
use super::state::Bounds;
use crate::peephole;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use ltry_vm::bytecode::{Arithmetic, Comparison, ConId, Constant, Dst, Instr, Label, Pc, Reg, Src};
use ltry_vm::machine::Exit;

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub value: Value,
    pub bounds: Bounds,
}

impl Operand {
    pub fn constant(self) -> Option<i64> {
        self.bounds.only_word()
    }
}

/// A comparison of a result with zero, and where each outcome leads.
#[derive(Clone, Copy)]
pub(super) struct ZeroTest {
    pub comparison: Comparison,
    pub holds: Label,
    pub fails: Label,
}

impl ZeroTest {
    pub fn is_equality(self) -> bool {
        matches!(self.comparison, Comparison::Equal | Comparison::NotEqual)
    }
}

pub(super) fn signed(comparison: Comparison) -> IntCC {
    match comparison {
        Comparison::Equal => IntCC::Equal,
        Comparison::NotEqual => IntCC::NotEqual,
        Comparison::Less => IntCC::SignedLessThan,
        Comparison::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Comparison::Greater => IntCC::SignedGreaterThan,
        Comparison::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
    }
}

fn extremes(left: Bounds, right: Bounds, operate: impl Fn(i128, i128) -> i128) -> (Bounds, bool) {
    let pairs = [
        (left.low, right.low),
        (left.low, right.high),
        (left.high, right.low),
        (left.high, right.high),
    ];
    Bounds::around(pairs.map(|(left, right)| operate(left.into(), right.into())))
}

impl Translator<'_> {
    fn operand(&mut self, src: Src) -> Operand {
        match src {
            Src::Reg(reg) => Operand { value: self.read(reg), bounds: self.state.bounds(reg) },
            Src::Constant(constant) => {
                let word = self.target.image.constant(constant).bits() as i64;
                Operand { value: self.constant(word), bounds: Bounds::exactly(word) }
            }
        }
    }

    /// An operand that is tested to be an integer, unless that is known.
    pub fn integer(&mut self, src: Src, otherwise: Option<Label>) -> Operand {
        let operand = self.operand(src);
        let is_known = match src {
            Src::Reg(reg) => self.state.ints.contains(reg),
            Src::Constant(_) => operand.bounds.low & 1 == 0,
        };
        if self.is_checked() && !is_known {
            let tag = self.masked(operand.value, 1);
            self.fail_if(tag, otherwise);
        }
        if let Src::Reg(reg) = src {
            self.state.ints.insert(reg);
        }
        operand
    }

    pub fn overflow_if(&mut self, condition: Value, otherwise: Option<Label>) {
        match otherwise {
            Some(label) => self.rarely_jump_if(condition, label),
            None => self.rarely(condition, |this| this.leave(Exit::Overflow)),
        }
    }

    pub fn arithmetic(
        &mut self,
        op: Arithmetic,
        dst: Dst,
        left: Reg,
        right: Src,
        otherwise: Option<Label>,
    ) {
        let (left, right) =
            (self.integer(Src::Reg(left), otherwise), self.integer(right, otherwise));
        let (result, bounds) = match op {
            Arithmetic::Add | Arithmetic::Subtract => self.sum(op, left, right, otherwise),
            Arithmetic::Multiply => {
                let (bounds, fits) = extremes(left.bounds, right.bounds, |a, b| a * (b >> 1));
                let one = self.constant(1);
                let factor = self.builder.ins().sshr(right.value, one);
                if fits {
                    (self.builder.ins().imul(left.value, factor), bounds)
                } else {
                    let (product, overflows) = self.builder.ins().smul_overflow(left.value, factor);
                    self.overflow_if(overflows, otherwise);
                    (product, bounds)
                }
            }
            Arithmetic::Remainder if let Some(mask) = self.divisibility_mask(dst, right) => {
                (self.masked(left.value, mask), Bounds::ANY)
            }
            Arithmetic::Divide | Arithmetic::Remainder => self.division(op, left, right, otherwise),
        };
        self.write_known(dst, result, bounds, true);
    }

    fn sum(
        &mut self,
        op: Arithmetic,
        left: Operand,
        right: Operand,
        otherwise: Option<Label>,
    ) -> (Value, Bounds) {
        let adds = op == Arithmetic::Add;
        let (bounds, fits) =
            extremes(left.bounds, right.bounds, |a, b| if adds { a + b } else { a - b });
        let is_signed = right.bounds.low >= 0 || right.bounds.high <= 0;
        if !fits && (!is_signed || peephole::IS_APPLIED) {
            let ins = self.builder.ins();
            let (result, overflows) = if adds {
                ins.sadd_overflow(left.value, right.value)
            } else {
                ins.ssub_overflow(left.value, right.value)
            };
            self.overflow_if(overflows, otherwise);
            return (result, bounds);
        }
        let result = match right.constant() {
            _ if adds => self.builder.ins().iadd(left.value, right.value),
            // Only an addition can leave its operand as it was.
            Some(word) => self.plus(left.value, word.wrapping_neg()),
            None => self.builder.ins().isub(left.value, right.value),
        };
        if !fits {
            // It has moved the wrong way. Cranelift fuses this test with its branch, as only the peephole
            // optimiser does a test of the flag.
            let grows = adds == (right.bounds.low >= 0);
            let wrong_way = if grows { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
            let overflows = self.builder.ins().icmp(wrong_way, result, left.value);
            self.overflow_if(overflows, otherwise);
        }
        (result, bounds)
    }

    /// The next instruction, if that compares this one's result with zero and nothing else reads it.
    pub fn only_test_of(&self, Dst(result): Dst) -> Option<ZeroTest> {
        let next = self.pc.next();
        let &Instr::JumpIf { comparison, left, right: Src::Constant(Constant::Int(0)), target } =
            self.instr_at(next)
        else {
            return None;
        };
        let is_dead = |pc: Pc| !self.site_at(pc).live.contains(result);
        let test = ZeroTest { comparison, holds: target, fails: Label(self.next_label().0 + 1) };
        (left == result && is_dead(next.next()) && is_dead(self.pc_of(target))).then_some(test)
    }

    pub fn compare(&mut self, comparison: Comparison, left: Reg, right: Src, target: Label) {
        let (first, second) = (self.operand(Src::Reg(left)), self.operand(right));
        if let Some(&holds) = self.conditions.get(&first.value)
            && let Src::Constant(Constant::Nullary(truth @ (ConId::TRUE | ConId::FALSE))) = right
            && let Comparison::Equal | Comparison::NotEqual = comparison
        {
            let (mut taken, mut not_taken) = (self.edge(target), self.builder.create_block());
            let next = not_taken;
            if (truth == ConId::TRUE) != (comparison == Comparison::Equal) {
                std::mem::swap(&mut taken, &mut not_taken);
            }
            self.builder.ins().brif(holds, taken, &[], not_taken, &[]);
            return self.enter_block(next);
        }
        let holds = self.builder.ins().icmp(signed(comparison), first.value, second.value);
        let learn = |this: &mut Self, comparison: Comparison| {
            this.narrow(left, first.bounds.given(comparison, second.bounds));
            if let Src::Reg(right) = right {
                this.narrow(right, second.bounds.given(comparison.mirrored(), first.bounds));
            }
        };
        learn(self, comparison);
        self.jump_if(holds, target);
        learn(self, comparison.negated());
    }

    /// Untrusted code may have compared a thunk, which a collection can replace by any number.
    fn narrow(&mut self, reg: Reg, bounds: Bounds) {
        if !self.is_checked() || self.state.ints.contains(reg) {
            self.state.set_bounds(reg, bounds);
        }
    }
}
