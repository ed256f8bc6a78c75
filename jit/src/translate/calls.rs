//! Calls, applications and forcing. Without a destination, each is a tail call.

use super::Translator;
use super::frame::slot;
use super::objects::field;
use crate::fragment::signature;
use crate::gate::{self, REGISTER_INPUTS};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, FuncRef, InstBuilder, SigRef, Value};
use cranelift_module::Module;
use ltry_vm::bytecode::{Dst, FunId, Label, Reg};
use ltry_vm::machine::{Exit, ResumePoint};
use ltry_vm::value::*;

#[derive(Clone, Copy)]
enum Callee {
    Compiled(FuncRef),
    /// The index of a function's first instruction.
    Start(Value),
}

#[derive(Clone, Copy)]
enum Code {
    Direct(FuncRef),
    At(Value),
}

impl Translator<'_> {
    pub fn give_back(&mut self, value: Value) {
        if let Some(inlined) = self.inlined {
            self.builder.ins().jump(inlined.done, &[BlockArg::from(value)]);
            return;
        }
        self.unless_nested(|_| value);
        self.unless_unwinding(value);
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
    pub fn callee_frame(&mut self, returns: bool) -> Value {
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
        let frame = self.callee_frame(returns);
        for (index, &input) in inputs.iter().enumerate().skip(REGISTER_INPUTS) {
            self.store(input, frame, slot(Reg(index as u32)));
        }
        let in_registers = inputs.len().min(REGISTER_INPUTS);
        let arguments = [&[frame], &inputs[..in_registers]].concat();
        let code = match callee {
            Callee::Compiled(function) => Code::Direct(function),
            Callee::Start(start) => Code::At(self.code_of(start)),
        };
        if !returns {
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
    }

    /// Returns the result, and the frame that it is returned from.
    fn call_code(&mut self, code: Code, arguments: &[Value]) -> (Value, Value) {
        let call = match code {
            Code::Direct(function) => self.builder.ins().call(function, arguments),
            Code::At(address) => {
                let signature = self.signature_for(arguments.len() - 1);
                self.builder.ins().call_indirect(signature, address, arguments)
            }
        };
        let results = self.builder.inst_results(call);
        (results[0], results[1])
    }

    /// Leaves the rest of this function's work to other code.
    fn tail_call_code(&mut self, code: Code, arguments: &[Value]) {
        self.unless_nested(|this| {
            let (value, frame) = this.call_code(code, arguments);
            this.return_to_frame(frame, 0);
            value
        });
        match code {
            Code::Direct(function) => self.builder.ins().return_call(function, arguments),
            Code::At(address) => {
                let signature = self.signature_for(arguments.len() - 1);
                self.builder.ins().return_call_indirect(signature, address, arguments)
            }
        };
    }

    fn call_known(&mut self, dst: Option<Dst>, function: FunId, inputs: &[Value]) {
        if function != self.id || !self.recur(dst, inputs) {
            let callee = self.callee(function);
            self.call_with(dst, callee, inputs);
        }
    }

    fn call_with(&mut self, dst: Option<Dst>, callee: Callee, inputs: &[Value]) {
        if let Some((dst, result)) = dst.zip(self.transfer(dst.is_some(), callee, inputs)) {
            self.write(dst, result);
        }
    }

    pub fn call(&mut self, dst: Option<Dst>, function: FunId, arguments: &[Reg]) {
        self.check_stack();
        let inputs = self.read_all(arguments);
        self.call_known(dst, function, &inputs);
    }

    pub fn repeat(&mut self) {
        let params: Vec<Reg> = (0..self.function.params).map(Reg).collect();
        let Some(restart) = self.restart else { return self.call(None, self.id, &params) };
        self.check_stack();
        params.into_iter().for_each(|param| self.fetch(param));
        self.builder.ins().jump(restart, &[]);
    }

    pub fn apply(&mut self, dst: Option<Dst>, callee: Reg, arguments: &[Reg]) {
        let executable = self.target.image.executable;
        let usual = self.linkage.hints.usual_callee(executable, self.pc);
        let leaf = usual.filter(|&id| self.is_small_leaf(id));
        if leaf.is_none() {
            self.check_stack();
        }
        let (closure, mut inputs) = (self.read(callee), self.read_all(arguments));
        if self.is_checked() {
            let is_no_object = self.lacks_tag(closure, OBJECT_TAG);
            self.bail_if(is_no_object);
        }
        inputs.push(closure);
        let Some(usual) = leaf.or(usual.filter(|id| self.linkage.compiled.contains_key(id))) else {
            return self.apply_any(dst, &inputs);
        };

        let (unusual, before) = (self.builder.create_block(), self.state.clone());
        let is_other = self.is_not_closure_of(closure, usual);
        self.branch(is_other, unusual);
        let own_inputs = &inputs[..executable.function(usual).inputs() as usize];
        if leaf.is_some() {
            let result = self.inline(usual, own_inputs, unusual);
            self.deliver(dst, result);
        } else {
            self.call_known(dst, usual, own_inputs);
        }
        let next = self.next_label();
        dst.into_iter().for_each(|_| self.jump(next));

        self.state = before;
        self.state.is_cold = true;
        self.enter_block(unusual);
        self.check_stack();
        self.apply_any(dst, &inputs);
    }

    fn is_not_closure_of(&mut self, object: Value, function: FunId) -> Value {
        let expected = self.target.image.code_header(function).bits();
        if self.target.image.executable.extent() <= 1 << (u32::BITS - Header::ID_SHIFT) {
            // The low half tells all functions apart.
            let found = self.load_as(I32, object, field(OBJECT_TAG, -1));
            return self.test(IntCC::NotEqual, found, (expected as u32).into());
        }
        let memo_bits = u64::BITS - Header::MEMO_SHIFT;
        let header = self.load(object, field(OBJECT_TAG, -1));
        let found = self.shifted_left(header, memo_bits);
        self.test(IntCC::NotEqual, found, expected << memo_bits)
    }

    fn deliver(&mut self, dst: Option<Dst>, result: Value) {
        match dst {
            Some(dst) => self.write(dst, result),
            None => self.give_back(result),
        }
    }

    /// The last input is the closure.
    fn apply_any(&mut self, dst: Option<Dst>, inputs: &[Value]) {
        let given = inputs.len() - 1;
        let header = self.load(inputs[given], field(OBJECT_TAG, -1));
        let (chosen, id) = (self.builder.create_block(), self.header_id(header));
        let start = self.builder.append_block_param(chosen, I64);
        let needs_adapter = self.low_byte_is(IntCC::NotEqual, header, Header::closure_byte(given));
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

    /// Ends the path. Returns a block that gets the value if that takes no code to find, and the
    /// header of the thunk with which it otherwise goes to `unfinished`.
    fn look_into(&mut self, value: Value, unfinished: Block) -> (Block, Value) {
        let [suspended, finished, done] = std::array::from_fn(|_| self.builder.create_block());
        self.builder.append_block_param(done, I64);
        let is_value = self.lacks_tag(value, THUNK_TAG);
        self.builder.ins().brif(is_value, done, &[BlockArg::from(value)], suspended, &[]);

        self.enter_block(suspended);
        let header = self.load(value, field(THUNK_TAG, -1));
        let is_finished = self.low_byte_is(IntCC::Equal, header, ObjectKind::Indirection as u8);
        self.builder.ins().brif(is_finished, finished, &[], unfinished, &[]);
        self.enter_block(finished);
        let remembered = self.load(value, field(THUNK_TAG, 0));
        self.builder.ins().jump(done, &[BlockArg::from(remembered)]);
        (done, header)
    }

    pub fn peek(&mut self, dst: Dst, src: Reg, otherwise: Label) {
        let (value, unfinished) = (self.read(src), self.rare_edge(otherwise));
        let (done, _) = self.look_into(value, unfinished);
        self.enter_block(done);
        self.write(dst, self.builder.block_params(done)[0]);
    }

    pub fn force(&mut self, dst: Option<Dst>, src: Reg) {
        let (value, unfinished) = (self.read(src), self.builder.create_block());
        let (before, (done, header)) = (self.state.clone(), self.look_into(value, unfinished));
        let takes_detour = dst.is_some() && self.linkage.hints.seldom_calls(self.pc);
        self.state.is_cold |= takes_detour || self.inlined.is_some();
        self.enter_block(unfinished);
        if self.inlined.is_some() {
            self.hand_over(Exit::Step);
        } else {
            let is_running = self.low_byte_is(IntCC::NotEqual, header, ObjectKind::Thunk as u8);
            self.bail_if(is_running);
            self.check_stack();
            let start = self.header_id(header);
            if takes_detour {
                self.detour(value, start);
            } else if let Some(computed) =
                self.transfer(dst.is_some(), Callee::Start(start), &[value])
            {
                let restored = before.in_variable.intersection(self.site().kept);
                restored.iter().for_each(|reg| self.fetch(reg));
                self.builder.ins().jump(done, &[BlockArg::from(computed)]);
            }
        }

        self.state = before;
        self.enter_block(done);
        let kept = self.site().kept;
        if !takes_detour {
            (self.state.heap_room, self.state.centre) = (0, None);
        }
        self.state.in_variable = self.state.in_variable.intersection(kept);
        self.state.in_frame = self.state.in_frame.intersection(kept);
        self.deliver(dst, self.builder.block_params(done)[0]);
    }

    /// Runs a thunk, and leaves the rest of the function to its resume point.
    fn detour(&mut self, thunk: Value, start: Value) {
        let arguments =
            [self.callee_frame(true), thunk, self.code_of(start), self.address(self.linkage.gate)];
        let detour = self.constant(gate::detour_address() as i64);
        self.tail_call_code(Code::At(detour), &arguments);
    }
}
