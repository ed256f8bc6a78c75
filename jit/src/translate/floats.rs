//! `Float`s, which stay in the processor's floating-point registers until they are needed as values.
//!
//! A register whose `Float` has not been made a value is *bare*. It is tagged before an instruction
//! that reads it as a word, and when it is stored in the frame for a call. On a way out it is stored
//! as it is, and the driver tags it.

use super::Translator;
use super::frame::{register, slot};
use super::objects::field;
use super::state::Bounds;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::Variable;
use ltry_vm::bytecode::{ConId, Constant, Dst, Instr, Primitive, Reg, RegSet};
use ltry_vm::machine::float_function;
use ltry_vm::value::*;

fn comparison(primitive: Primitive) -> Option<FloatCC> {
    match primitive {
        Primitive::FloatEqual => Some(FloatCC::Equal),
        Primitive::FloatLess => Some(FloatCC::LessThan),
        Primitive::FloatLessOrEqual => Some(FloatCC::LessThanOrEqual),
        _ => None,
    }
}

/// Whether every operand is a `Float`, and machine code does all the work.
pub(crate) fn works_on_floats(primitive: Primitive) -> bool {
    float_function(primitive).is_some() || comparison(primitive).is_some()
}

impl Translator<'_> {
    fn float_variable(&mut self, reg: Reg) -> Variable {
        *self.float_variables.entry(reg).or_insert_with(|| self.builder.declare_var(F64))
    }

    fn known_float(&mut self, reg: Reg) -> Value {
        let variable = self.float_variable(reg);
        self.builder.use_var(variable)
    }

    /// Records the number that a register holds.
    pub fn learn_float(&mut self, reg: Reg, number: Value) {
        let variable = self.float_variable(reg);
        self.builder.def_var(variable, number);
        self.state.floats.insert(reg);
    }

    fn write_float(&mut self, Dst(reg): Dst, number: Value) {
        self.state.forget(reg);
        self.learn_float(reg, number);
    }

    /// The number of a word that has the tag.
    pub fn untagged_float(&mut self, word: Value) -> Value {
        let rotation = self.constant(FLOAT_ROTATION.into());
        let biased = self.builder.ins().rotr(word, rotation);
        let bits = self.plus(biased, (FLOAT_BIAS as i64).wrapping_neg());
        self.builder.ins().bitcast(F64, MemFlagsData::new(), bits)
    }

    pub fn read_float(&mut self, reg: Reg) -> Value {
        if !self.state.floats.contains(reg) {
            let (word, done) = (self.read(reg), self.builder.create_block());
            let number = self.builder.append_block_param(done, F64);
            let is_boxed = self.lacks_tag(word, FLOAT_TAG);
            self.rarely(is_boxed, |this| {
                if this.is_checked() {
                    this.bail_unless_kind(word, ObjectKind::Float);
                }
                let boxed = this.load_as(F64, word, field(OBJECT_TAG, 0));
                this.builder.ins().jump(done, &[BlockArg::from(boxed)]);
            });
            let untagged = self.untagged_float(word);
            self.builder.ins().jump(done, &[BlockArg::from(untagged)]);
            self.enter_block(done);
            self.learn_float(reg, number);
        }
        self.known_float(reg)
    }

    /// Makes a value of a bare register. A box leaves the slack above the heap limit untouched.
    pub fn tag_float(&mut self, reg: Reg) {
        let (number, done) = (self.known_float(reg), self.builder.create_block());
        let value = self.builder.append_block_param(done, I64);
        let bits = self.builder.ins().bitcast(I64, MemFlagsData::new(), number);
        let (biased, rotation) =
            (self.plus(bits, FLOAT_BIAS as i64), self.constant(FLOAT_ROTATION.into()));
        let word = self.builder.ins().rotl(biased, rotation);
        let needs_box = self.lacks_tag(word, FLOAT_TAG);
        self.rarely(needs_box, |this| {
            let (hp, limit) =
                (this.builder.ins().get_pinned_reg(I64), this.get(register!(heap_limit)));
            let top = this.plus(hp, 2 * WORD as i64);
            let is_full = this.builder.ins().icmp(IntCC::UnsignedGreaterThan, top, limit);
            this.bail_if(is_full);
            let (header, object) =
                (this.constant(Header::FLOAT.bits() as i64), this.plus(hp, OBJECT_TAG as i64));
            this.store(header, hp, 0);
            this.store(number, hp, field(0, 0));
            this.builder.ins().set_pinned_reg(top);
            this.builder.ins().jump(done, &[BlockArg::from(object)]);
        });
        self.builder.ins().jump(done, &[BlockArg::from(word)]);
        self.enter_block(done);
        self.builder.def_var(self.variables[reg.0 as usize], value);
        self.state.in_variable.insert(reg);
    }

    /// Before an instruction begins its work, since tagging may have to leave it to the interpreter.
    pub fn tag_operands(&mut self, instr: &Instr) {
        let takes_bare = match *instr {
            Instr::Primitive { primitive, .. } => {
                works_on_floats(primitive) || primitive == Primitive::ToInt
            }
            Instr::Call { .. } | Instr::TailCall { .. } => self.passes_bare(),
            Instr::Return { .. } => self.body().waiting.is_some(),
            _ => matches!(instr, Instr::Move { .. } | Instr::Force { .. } | Instr::Peek { .. }),
        };
        if !takes_bare && self.state.bare() != RegSet::default() {
            instr.reads(|reg| {
                if self.state.bare().contains(reg) {
                    self.tag_float(reg)
                }
            });
        }
    }

    /// Stores the bare registers among some, for the driver, and gives the others.
    pub fn store_bare_floats(&mut self, regs: RegSet) -> RegSet {
        let bare = self.state.bare().intersection(regs);
        for reg in bare.iter() {
            let (number, fp) = (self.known_float(reg), self.fp());
            self.store(number, fp, slot(reg));
        }
        let halves = bare.shifted_down(self.body().base).halves();
        for (offset, half) in [0, WORD as i32].into_iter().zip(halves).filter(|it| it.1 != 0) {
            let half = self.constant(half as i64);
            self.set(register!(bare_floats) + offset, half);
        }
        regs.without(bare)
    }

    pub fn float_primitive(&mut self, primitive: Primitive, dst: Dst, arguments: &[Reg]) {
        let [left, right] = [0, arguments.len() - 1].map(|index| self.read_float(arguments[index]));
        if let Some(comparison) = comparison(primitive) {
            let holds = self.builder.ins().fcmp(comparison, left, right);
            let [yes, no] =
                [ConId::TRUE, ConId::FALSE].map(|it| self.word_of(Constant::Nullary(it)));
            let truth = self.builder.ins().select(holds, yes, no);
            self.conditions.insert(truth, holds);
            return self.write(dst, truth);
        }
        let ins = self.builder.ins();
        let result = match primitive {
            Primitive::FloatAdd => ins.fadd(left, right),
            Primitive::FloatSubtract => ins.fsub(left, right),
            Primitive::FloatMultiply => ins.fmul(left, right),
            Primitive::FloatDivide => ins.fdiv(left, right),
            Primitive::FloatNegate => ins.fneg(left),
            Primitive::Sqrt => ins.sqrt(left),
            _ => {
                let function = float_function(primitive).expect("it works on `Float`s");
                let call = self.call_native(function as usize, &[left, right], &[F64]);
                self.builder.inst_results(call)[0]
            }
        };
        self.write_float(dst, result);
    }

    /// The common case of `toFloat`.
    pub fn int_to_float(&mut self, dst: Dst, src: Reg) {
        let word = self.read(src);
        if !self.state.ints.contains(src) {
            let is_other = self.masked(word, 1);
            self.step_if_ever(is_other);
        }
        let one = self.constant(1);
        let number = self.builder.ins().sshr(word, one);
        let number = self.builder.ins().fcvt_from_sint(F64, number);
        self.write_float(dst, number);
    }

    /// The common case of `toInt`.
    pub fn float_to_int(&mut self, dst: Dst, src: Reg) {
        if !self.state.floats.contains(src) {
            let word = self.read(src);
            let is_other = self.lacks_tag(word, FLOAT_TAG);
            self.step_if_ever(is_other);
        }
        let (number, limit) =
            (self.read_float(src), self.builder.ins().f64const((1_u64 << 62) as f64));
        let magnitude = self.builder.ins().fabs(number);
        let is_too_large =
            self.builder.ins().fcmp(FloatCC::UnorderedOrGreaterThanOrEqual, magnitude, limit);
        self.step_if_ever(is_too_large);
        let whole = self.builder.ins().fcvt_to_sint_sat(I64, number);
        let word = self.shifted_left(whole, 1);
        self.write_known(dst, word, Bounds::ANY, true);
    }
}
