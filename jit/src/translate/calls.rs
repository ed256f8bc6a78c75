//! Calls and applications. Without a destination, each is a tail call.

use super::Translator;
use super::frame::{register, slot};
use super::objects::field;
use crate::fragment::signature;
use crate::gate::REGISTER_INPUTS;
use crate::peephole;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    Block, BlockArg, ExceptionTableData, FuncRef, InstBuilder, SigRef, Value,
};
use cranelift_module::{FuncId, Module};
use ltry_vm::bytecode::{Dst, Flow, FunId, Instr, Reg, RegSet};
use ltry_vm::machine::{Exit, ResumePoint};
use ltry_vm::value::*;

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Compiled(FuncId),
    /// The index of a function's first instruction.
    Start(Value),
}

#[derive(Clone, Copy)]
pub(super) enum Code {
    Direct(FuncId),
    At(Value),
}

impl Translator<'_> {
    pub fn give_back(&mut self, value: Value) {
        if let Some(call) = self.body().waiting {
            return self.go_back(call, |this, dst| this.write(dst, value));
        }
        self.unless_nested(|_| value);
        let fields = self.publish_fields();
        self.unless_unwinding(value);
        let results = [vec![value, self.fp()], fields].concat();
        self.calling(peephole::Callee::Caller(results.len()), |builder| {
            builder.ins().return_(&results)
        });
    }

    fn callee(&mut self, function: FunId) -> Callee {
        match self.linkage.compiled.get(&function) {
            Some(&id) => Callee::Compiled(id),
            None => {
                Callee::Start(self.constant(self.target.image.executable.start(function).0.into()))
            }
        }
    }

    /// Whether the fragment goes on after a call. It does after a tail call of an inlined callee.
    pub fn waits(&self, dst: Option<Dst>) -> bool {
        dst.is_some() || self.body().waiting.is_some()
    }

    /// The callee's frame: the body's own for a tail call, and otherwise one that returns here.
    pub fn callee_frame(&mut self, dst: Option<Dst>) -> Value {
        let site = self.site();
        self.spill(site.kept);
        if dst.is_none() {
            return self.own_frame();
        }
        let fp = self.fp();
        let frame = self.plus(fp, slot(Reg(site.frame)).into());
        let resume = self.constant(ResumePoint::of(self.pc.next()).0.into());
        self.store(resume, frame, -(WORD as i32));
        frame
    }

    pub fn code_of(&mut self, start: Value) -> Value {
        let (entries, offset) =
            (self.get(register!(entries)), self.shifted_left(start, WORD.ilog2()));
        let entry = self.builder.ins().iadd(entries, offset);
        self.load(entry, 0)
    }

    fn signature_for(&mut self, arguments: &[Value], fields: usize) -> SigRef {
        let inputs = arguments.len() - 1;
        let import = || self.builder.import_signature(signature(inputs, fields));
        *self.signatures.entry((inputs, fields)).or_insert_with(import)
    }

    fn import(&mut self, function: FuncId, signature: SigRef) -> FuncRef {
        *self.callees.entry((function, signature)).or_insert_with(|| {
            let imported = self.linkage.module.declare_func_in_func(function, self.builder.func);
            self.builder.func.dfg.ext_funcs[imported].signature = signature;
            imported
        })
    }

    /// Passes control, and for a call that comes back, returns its result.
    pub fn transfer(
        &mut self,
        dst: Option<Dst>,
        callee: Callee,
        inputs: &[Value],
    ) -> Option<Value> {
        let frame = self.callee_frame(dst);
        for (index, &input) in inputs.iter().enumerate().skip(REGISTER_INPUTS) {
            self.store(input, frame, slot(Reg(index as u32)));
        }
        let in_registers = inputs.len().min(REGISTER_INPUTS);
        let arguments = [&[frame], &inputs[..in_registers]].concat();
        let code = match callee {
            Callee::Compiled(function) => Code::Direct(function),
            Callee::Start(start) => Code::At(self.code_of(start)),
        };
        if !self.waits(dst) {
            self.tail_call_code(code, &arguments);
            return None;
        }
        let (value, frame) = self.call_code(code, &arguments);
        self.come_back(frame);
        Some(value)
    }

    /// Takes up the frame again after the current instruction's call, given the callee's.
    pub fn come_back(&mut self, callee: Value) {
        self.return_to_frame(callee, self.site().frame);
        self.state.after_call(self.site().kept);
        self.state.floats = RegSet::default();
    }

    /// Returns the result, and the frame that it is returned from.
    fn call_code(&mut self, code: Code, arguments: &[Value]) -> (Value, Value) {
        let signature = self.signature_for(arguments, self.result_variables.len());
        let results = if peephole::IS_APPLIED {
            self.call_keeping_nothing(code, signature, arguments)
        } else {
            let call = match code {
                Code::Direct(function) => {
                    let function = self.import(function, signature);
                    self.builder.ins().call(function, arguments)
                }
                Code::At(address) => {
                    self.builder.ins().call_indirect(signature, address, arguments)
                }
            };
            self.builder.inst_results(call).to_vec()
        };
        for (&variable, &field) in self.result_variables.iter().zip(&results[2..]) {
            self.builder.def_var(variable, field);
        }
        (results[0], results[1])
    }

    /// Across such a call Cranelift keeps no value in a machine register.
    fn call_keeping_nothing(
        &mut self,
        code: Code,
        signature: SigRef,
        arguments: &[Value],
    ) -> Vec<Value> {
        let (back, dfg) = (self.builder.create_block(), &mut self.builder.func.dfg);
        let count = dfg.signatures[signature].returns.len() as u32;
        let normal_return =
            dfg.block_call(back, &Vec::from_iter((0..count).map(BlockArg::TryCallRet)));
        let table =
            dfg.exception_tables.push(ExceptionTableData::new(signature, normal_return, []));
        let results = (0..count).map(|_| self.builder.append_block_param(back, I64)).collect();
        let callee = peephole::Callee::Compiled(arguments.len());
        match code {
            Code::Direct(function) => {
                let function = self.import(function, signature);
                self.calling(callee, |builder| builder.ins().try_call(function, arguments, table))
            }
            Code::At(address) => {
                self.calling(callee, |it| it.ins().try_call_indirect(address, arguments, table))
            }
        };
        self.enter_block(back);
        results
    }

    /// Leaves the rest of this function's work to other code.
    pub fn tail_call_code(&mut self, code: Code, arguments: &[Value]) {
        self.unless_nested(|this| {
            let (value, frame) = this.call_code(code, arguments);
            this.return_to_frame(frame, 0);
            value
        });
        let signature = self.signature_for(arguments, self.returned_fields);
        let callee = peephole::Callee::Compiled(arguments.len());
        match code {
            Code::Direct(function) => {
                let function = self.import(function, signature);
                self.calling(callee, |builder| builder.ins().return_call(function, arguments))
            }
            Code::At(address) => self
                .calling(callee, |it| it.ins().return_call_indirect(signature, address, arguments)),
        };
    }

    fn call_known(&mut self, dst: Option<Dst>, function: FunId, inputs: &[Value]) {
        if function != self.host() || !self.recur(dst, inputs) {
            let callee = self.callee(function);
            self.call_with(dst, callee, inputs);
        }
    }

    fn call_with(&mut self, dst: Option<Dst>, callee: Callee, inputs: &[Value]) {
        if let Some(result) = self.transfer(dst, callee, inputs) {
            self.deliver(dst, result);
        }
    }

    pub fn call(&mut self, dst: Option<Dst>, function: FunId, arguments: &[Reg]) {
        if let Some(fate) = self.fate() {
            self.follow(fate, arguments);
            self.state.has_ended = true;
            return;
        }
        // Every cycle of tail calls has one that goes to an earlier function, or to the same one.
        let is_harmless =
            if self.waits(dst) { self.is_leaf(function) } else { function > self.host() };
        if !is_harmless || self.recursion.is_some() {
            self.check_stack();
        }
        let inputs = self.read_all(arguments);
        self.call_known(dst, function, &inputs);
    }

    /// Whether a function runs no other code, so that the slack above the stack limit can hold its
    /// frame. A long one is not looked at.
    fn is_leaf(&self, id: FunId) -> bool {
        const LONGEST: usize = 64;
        let function = self.target.image.executable.function(id);
        let stays = |instr: &Instr| match instr.flow() {
            Flow::Calls => false,
            Flow::Returns => matches!(instr, Instr::Return { .. } | Instr::ReturnFields { .. }),
            Flow::Next | Flow::Jumps | Flow::Throws | Flow::Fails => true,
        };
        !function.is_wide() && function.code.len() <= LONGEST && function.code.iter().all(stays)
    }

    pub fn apply(&mut self, dst: Option<Dst>, callee: Reg, arguments: &[Reg]) {
        let executable = self.target.image.executable;
        let usual = self.plan.hints.usual_callee(executable, self.pc);
        if self.fate().is_none() {
            self.check_stack();
        }
        let (closure, mut inputs) = (self.read(callee), self.read_all(arguments));
        if self.is_checked() {
            let is_no_object = self.lacks_tag(closure, OBJECT_TAG);
            self.bail_if(is_no_object);
        }
        inputs.push(closure);
        let Some(usual) = usual else { return self.apply_any(dst, &inputs) };

        let (unusual, before) = (self.builder.create_block(), self.state.clone());
        let is_other = self.is_not_of(closure, usual);
        self.branch(is_other, unusual);
        if let Some(fate) = self.fate() {
            self.follow(fate, &[arguments, &[callee]].concat());
        } else {
            self.call_known(dst, usual, &inputs[..executable.function(usual).inputs() as usize]);
            let next = self.next_label();
            dst.into_iter().for_each(|_| self.jump(next));
        }

        self.state = before;
        if !self.enter_unusual(unusual, self.plan.hints.counts(self.pc).visits) {
            self.hand_over(Exit::Surprise);
            self.state.has_ended = true;
            return;
        }
        self.check_stack();
        self.apply_any(dst, &inputs);
    }

    /// Goes on with any callee but the usual one, and answers whether the profile's `calls` give
    /// reason to expect one.
    pub fn enter_unusual(&mut self, unusual: Block, calls: u32) -> bool {
        let lead = self.plan.hints.counts(self.pc).lead;
        self.state.is_cold |= lead > calls / 2;
        self.enter_block(unusual);
        !self.plan.hints.rules_out(calls.wrapping_sub(lead), calls)
    }

    /// For a closure, or for a thunk that has not been entered.
    pub fn is_not_of(&mut self, object: Value, function: FunId) -> Value {
        let header = self.target.image.code_header(function);
        let (expected, at) = (header.bits(), field(header.tag(), -1));
        if self.ids_are_short() {
            let found = self.load_as(I32, object, at);
            return self.test(IntCC::NotEqual, found, (expected as u32).into());
        }
        let memo_bits = u64::BITS - Header::MEMO_SHIFT;
        let header = self.load(object, at);
        let found = self.shifted_left(header, memo_bits);
        self.test(IntCC::NotEqual, found, expected << memo_bits)
    }

    pub fn deliver(&mut self, dst: Option<Dst>, result: Value) {
        match dst {
            Some(dst) => self.write(dst, result),
            None => self.give_back(result),
        }
    }

    /// The last input is the closure.
    fn apply_any(&mut self, dst: Option<Dst>, inputs: &[Value]) {
        let given = inputs.len() - 1;
        let header = self.load(inputs[given], field(OBJECT_TAG, -1));
        let (id, counts) = (self.header_id(header), self.plan.hints.counts(self.pc));
        let needs_adapter = self.low_byte_is(IntCC::NotEqual, header, Header::closure_byte(given));
        if self.plan.hints.rules_out(counts.adapted, counts.visits) {
            self.surprise_if(needs_adapter);
            return self.call_with(dst, Callee::Start(id), inputs);
        }
        let chosen = self.builder.create_block();
        let start = self.builder.append_block_param(chosen, I64);
        self.rarely(needs_adapter, |this| {
            if this.is_checked() {
                let is_other = this.lacks_kind(header, ObjectKind::Closure);
                this.bail_if(is_other);
            }
            let arity = this.masked(header, Header::ARITY_MASK);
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
}
