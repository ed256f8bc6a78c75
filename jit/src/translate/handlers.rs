//! The handler stack: push, pop, throw and the escape check.

use super::Translator;
use super::frame::register;
use crate::gate;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value};
use ltry_vm::bytecode::{Dst, Label, Reg};
use ltry_vm::machine::{Exit, Handler, Machine, NEXT_NAME, ResumePoint};
use ltry_vm::value::*;
use std::mem::offset_of;

const KEY: i32 = offset_of!(Handler, key) as i32;
const FRAME: i32 = offset_of!(Handler, frame) as i32;
const RESUME: i32 = offset_of!(Handler, resume) as i32;

impl Translator<'_> {
    fn resume_point(&self, label: Label) -> ResumePoint {
        ResumePoint::of(self.pc_of(label))
    }

    fn handler_at(&mut self, offset: Value) -> Value {
        let handlers = self.get(register!(handlers));
        self.builder.ins().iadd(handlers, offset)
    }

    /// Pushes a handler under a prompt, or else under the new name, which it returns.
    fn push(&mut self, prompt: Option<Value>, landing: Label) -> Value {
        let name = self.get(register!(next_name));
        let (offset, capacity) =
            (self.masked(name, HANDLER_OFFSET_MASK), self.get(register!(handlers_bytes)));
        let is_full = self.builder.ins().icmp(IntCC::Equal, offset, capacity);
        self.bail_if(is_full);
        let (handler, fp, base) =
            (self.handler_at(offset), self.own_frame(), self.get(register!(stack_base)));
        let frame = self.builder.ins().isub(fp, base);
        let frame = self.shifted_right(frame, WORD.ilog2());
        let frame = self.builder.ins().ireduce(I32, frame);
        let resume = self.resume_point(Label(landing.0 + 1));
        let resume = self.builder.ins().iconst(I32, i64::from(resume.0));
        self.store(prompt.unwrap_or(name), handler, KEY);
        self.store(frame, handler, FRAME);
        self.store(resume, handler, RESUME);
        let next = self.plus(name, NEXT_NAME as i64);
        self.set(register!(next_name), next);
        name
    }

    pub fn push_handler(&mut self, name: Dst, landing: Label) {
        let fresh = self.push(None, landing);
        self.write(name, fresh);
    }

    pub fn push_prompt(&mut self, prompt: Reg, landing: Label) {
        let prompt = self.read(prompt);
        let is_other = self.low_byte_is(IntCC::NotEqual, prompt, Immediate::Prompt as u8);
        self.bail_if(is_other);
        self.push(Some(prompt), landing);
    }

    pub fn pop(&mut self, count: u32) {
        let name = self.get(register!(next_name));
        let name = self.plus(name, -i64::from(count) * size_of::<Handler>() as i64);
        self.set(register!(next_name), name);
    }

    pub fn throw(&mut self, name: Reg, payload: Reg) {
        let (name, payload, next) =
            (self.read(name), self.read(payload), self.get(register!(next_name)));
        let (offset, top) =
            (self.masked(name, HANDLER_OFFSET_MASK), self.masked(next, HANDLER_OFFSET_MASK));
        let is_popped = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, offset, top);
        self.bail_if(is_popped);
        let handler = self.handler_at(offset);
        let key = self.load(handler, KEY);
        let is_replaced = self.builder.ins().icmp(IntCC::NotEqual, key, name);
        self.bail_if(is_replaced);
        if self.target.image.executable.throws_leave_thunks() {
            let may_hold_thunk = self.is_pointer(payload);
            self.rarely(may_hold_thunk, Self::control);
        }
        self.spill(self.site().kept);
        let stamp = self.masked(next, !HANDLER_OFFSET_MASK);
        let next = self.builder.ins().bor(stamp, offset);
        self.set(register!(next_name), next);
        let [frame, resume] = [FRAME, RESUME].map(|field| {
            let half = self.load_as(I32, handler, field);
            self.builder.ins().uextend(I64, half)
        });
        let (base, frame) =
            (self.get(register!(stack_base)), self.shifted_left(frame, WORD.ilog2()));
        let frame = self.builder.ins().iadd(base, frame);
        let gate = self.address(self.linkage.gate);
        self.call_and_never_return(gate::land_address(), &[gate, payload, resume, frame]);
    }

    /// The run-time system cuts or extends the stack, after which the native one is of no use.
    pub fn control(&mut self) {
        let image = self.target.image;
        if let Some((routine, operands)) = image.quick_control(self.instr_at(self.pc)) {
            let mut arguments =
                vec![self.address(self.target.registers), self.address(image.waiting_frames())];
            arguments.extend(self.read_all(&operands));
            self.publish_state();
            let call = self.call_native(routine as usize, &arguments, &[I8]);
            let (is_done, declined) =
                (self.builder.inst_results(call)[0], self.builder.create_block());
            let has_declined = self.test(IntCC::Equal, is_done, 0);
            self.take_state();
            self.branch(has_declined, declined);
            self.land_as_told();
            self.state.is_cold = true;
            self.enter_block(declined);
        }
        let exit = self.call_machine(Machine::control_for_tier);
        let needs_driver = self.test(IntCC::NotEqual, exit, Exit::Return as u64);
        self.rarely(needs_driver, |this| {
            let (at, exit) = (this.load_at(), this.builder.ins().uextend(I64, exit));
            let departure = this.builder.ins().bor(at, exit);
            this.builder.ins().jump(this.way_out, &[BlockArg::from(departure)]);
        });
        self.land_as_told();
    }

    /// Goes on at the resume point in the registers, with the value there.
    fn land_as_told(&mut self) {
        let (at, fp) = (self.load_at(), self.own_frame());
        let (gate, value) = (self.address(self.linkage.gate), self.get(register!(value)));
        self.call_and_never_return(gate::land_address(), &[gate, value, at, fp]);
    }

    pub fn escape_check(&mut self, src: Reg, target: Label) {
        let value = self.read(src);
        let tag = self.masked(value, POINTER_MASK);
        let is_no_pointer = self.test(IntCC::NotEqual, tag, OBJECT_TAG);
        self.jump_if(is_no_pointer, target);
        self.step();
        let at = self.load_at();
        let is_clean = self.test(IntCC::Equal, at, self.resume_point(target).0.into());
        self.jump_if(is_clean, target);
    }
}
