//! Calls, applications and forcing. Without a destination, each is a tail call.

use super::frame::slot;
use super::objects::field;
use super::{Translator, signature};
use crate::gate::{self, REGISTER_INPUTS};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{BlockArg, FuncRef, InstBuilder, SigRef, Value};
use cranelift_module::Module;
use ltry_vm::bytecode::{Dst, FunId, Reg};
use ltry_vm::heap::value::*;
use ltry_vm::machine::ResumePoint;

#[derive(Clone, Copy)]
enum Callee {
    Compiled(FuncRef),
    /// The index of a function's first instruction.
    Start(Value),
}

impl Translator<'_> {
    pub fn give_back(&mut self, value: Value) {
        let fp = self.fp();
        self.builder.ins().return_(&[value, fp]);
    }

    fn callee(&mut self, function: FunId) -> Callee {
        match self.linkage.compiled.get(&function) {
            Some(&id) => Callee::Compiled(*self.callees.entry(function).or_insert_with(|| {
                self.linkage.module.declare_func_in_func(id, self.builder.func)
            })),
            None => {
                Callee::Start(self.constant(self.target.image.executable.start(function).0.into()))
            }
        }
    }

    /// The callee's frame: this one for a tail call, and otherwise one that returns here.
    fn callee_frame(&mut self, returns: bool) -> Value {
        let (site, fp) = (self.site(), self.fp());
        if !returns {
            return fp;
        }
        self.spill(site.kept);
        let frame = self.plus(fp, slot(Reg(site.frame)).into());
        let resume = self.constant(ResumePoint::of(self.pc.next()).0.into());
        self.store(resume, frame, -(WORD as i32));
        frame
    }

    fn code_of(&mut self, start: Value) -> Value {
        // If the code is the stub, this tells it which function is meant.
        let at = self.shifted_left(start, ResumePoint::SCALE.ilog2());
        self.store_at(at);
        let (entries, offset) =
            (self.address(&*self.linkage.gate.entries), self.shifted_left(start, WORD.ilog2()));
        let entry = self.builder.ins().iadd(entries, offset);
        self.load(entry, 0)
    }

    fn signature_for(&mut self, inputs: usize) -> SigRef {
        *self.signatures[inputs]
            .get_or_insert_with(|| self.builder.import_signature(signature(inputs)))
    }

    /// Passes control, and for a call that comes back, returns its result.
    fn transfer(&mut self, returns: bool, callee: Callee, inputs: &[Value]) -> Option<Value> {
        let (site, frame) = (self.site(), self.callee_frame(returns));
        for (index, &input) in inputs.iter().enumerate().skip(REGISTER_INPUTS) {
            self.store(input, frame, slot(Reg(index as u32)));
        }
        let in_registers = inputs.len().min(REGISTER_INPUTS);
        let arguments = [&[frame], &inputs[..in_registers]].concat();
        let call = match callee {
            Callee::Compiled(function) if returns => self.builder.ins().call(function, &arguments),
            Callee::Compiled(function) => self.builder.ins().return_call(function, &arguments),
            Callee::Start(start) => {
                let (code, signature) = (self.code_of(start), self.signature_for(in_registers));
                let ins = self.builder.ins();
                if returns {
                    ins.call_indirect(signature, code, &arguments)
                } else {
                    ins.return_call_indirect(signature, code, &arguments)
                }
            }
        };
        let &[value, frame] = self.builder.inst_results(call) else { return None };
        self.return_to_frame(frame, site.frame);
        self.state.after_call(site.kept);
        Some(value)
    }

    fn call_with(&mut self, dst: Option<Dst>, callee: Callee, inputs: &[Value]) {
        if let Some((dst, result)) = dst.zip(self.transfer(dst.is_some(), callee, inputs)) {
            self.write(dst, result);
        }
    }

    pub fn call(&mut self, dst: Option<Dst>, function: FunId, arguments: &[Reg]) {
        self.check_stack();
        let (callee, inputs) = (self.callee(function), self.read_all(arguments));
        self.call_with(dst, callee, &inputs);
    }

    pub fn repeat(&mut self) {
        let params: Vec<Reg> = (0..self.function.params).map(Reg).collect();
        let Some(restart) = self.restart else { return self.call(None, self.id, &params) };
        self.check_stack();
        params.into_iter().for_each(|param| self.fetch(param));
        self.builder.ins().jump(restart, &[]);
    }

    pub fn apply(&mut self, dst: Option<Dst>, callee: Reg, arguments: &[Reg]) {
        self.check_stack();
        let (closure, mut inputs) = (self.read(callee), self.read_all(arguments));
        if self.is_checked() {
            let is_no_object = self.lacks_tag(closure, OBJECT_TAG);
            self.bail_if(is_no_object);
        }
        let header = self.load(closure, field(OBJECT_TAG, -1));
        inputs.push(closure);
        let executable = self.target.image.executable;
        let usual = self
            .linkage
            .hints
            .usual_callee(executable, self.pc)
            .filter(|id| self.linkage.compiled.contains_key(id));
        let Some(usual) = usual else { return self.apply_any(dst, header, &inputs) };
        // All of the header but what the escape check remembers.
        let found = self.shifted_left(header, u64::BITS - Header::MEMO_SHIFT);
        let expected =
            self.target.image.code_header(usual).bits() << (u64::BITS - Header::MEMO_SHIFT);
        let (is_other, next) = (self.test(IntCC::NotEqual, found, expected), self.next_label());
        self.rarely(is_other, |this| {
            this.apply_any(dst, header, &inputs);
            dst.into_iter().for_each(|_| this.jump(next));
        });
        inputs.truncate(executable.function(usual).inputs() as usize);
        let usual = self.callee(usual);
        self.call_with(dst, usual, &inputs);
    }

    /// The last input is the closure, whose header is given.
    fn apply_any(&mut self, dst: Option<Dst>, header: Value, inputs: &[Value]) {
        let given = inputs.len() - 1;
        let (chosen, id) = (self.builder.create_block(), self.header_id(header));
        let start = self.builder.append_block_param(chosen, I64);
        let needs_adapter = self.low_byte_is(IntCC::NotEqual, header, Header::closure_byte(given));
        self.rarely(needs_adapter, |this| {
            if this.is_checked() {
                let is_other = this.lacks_kind(header, ObjectKind::Closure);
                this.bail_if(is_other);
            }
            let arity = this.masked(header, 0xff & !Header::KIND_MASK);
            let offset = this.shifted_right(arity, Header::ARITY_SHIFT - size_of::<u32>().ilog2());
            let row = this.address(&this.linkage.gate.adapters[given]);
            let entry = this.builder.ins().iadd(row, offset);
            let adapter = this.load_as(I32, entry, 0);
            let adapter = this.builder.ins().uextend(I64, adapter);
            this.builder.ins().jump(chosen, &[BlockArg::from(adapter)]);
        });
        self.builder.ins().jump(chosen, &[BlockArg::from(id)]);
        self.enter_block(chosen);
        self.call_with(dst, Callee::Start(start), inputs);
    }

    pub fn force(&mut self, dst: Option<Dst>, src: Reg) {
        let value = self.read(src);
        let (before, done) = (self.state.clone(), self.builder.create_block());
        let result = self.builder.append_block_param(done, I64);
        let [suspended, finished, unfinished] =
            std::array::from_fn(|_| self.builder.create_block());
        let is_value = self.lacks_tag(value, THUNK_TAG);
        self.builder.ins().brif(is_value, done, &[BlockArg::from(value)], suspended, &[]);

        self.enter_block(suspended);
        let header = self.load(value, field(THUNK_TAG, -1));
        let is_finished = self.low_byte_is(IntCC::Equal, header, ObjectKind::Indirection as u8);
        self.builder.ins().brif(is_finished, finished, &[], unfinished, &[]);
        self.enter_block(finished);
        let remembered = self.load(value, field(THUNK_TAG, 0));
        self.builder.ins().jump(done, &[BlockArg::from(remembered)]);

        let takes_detour = dst.is_some() && self.linkage.hints.seldom_calls(self.pc);
        self.state.is_cold |= takes_detour;
        self.enter_block(unfinished);
        let is_running = self.low_byte_is(IntCC::NotEqual, header, ObjectKind::Thunk as u8);
        self.bail_if(is_running);
        self.check_stack();
        let start = self.header_id(header);
        if takes_detour {
            let arguments = [
                self.callee_frame(true),
                value,
                self.code_of(start),
                self.address(self.linkage.gate),
            ];
            let (signature, detour) = (
                self.signature_for(arguments.len() - 1),
                self.constant(gate::detour_address() as i64),
            );
            self.builder.ins().return_call_indirect(signature, detour, &arguments);
        } else if let Some(computed) = self.transfer(dst.is_some(), Callee::Start(start), &[value])
        {
            before
                .in_variable
                .intersection(self.site().kept)
                .iter()
                .for_each(|reg| self.fetch(reg));
            self.builder.ins().jump(done, &[BlockArg::from(computed)]);
        }

        self.state = before;
        self.enter_block(done);
        let kept = self.site().kept;
        if !takes_detour {
            self.state.heap_room = 0;
        }
        self.state.in_variable = self.state.in_variable.intersection(kept);
        self.state.in_frame = self.state.in_frame.intersection(kept);
        match dst {
            Some(dst) => self.write(dst, result),
            None => self.give_back(result),
        }
    }
}
