//! Bytecode to Cranelift's IR.
//!
//! Each instruction's common case is inline. For a rare one the code writes its registers to the
//! frame and leaves, and the interpreter does the instruction, so slow paths never rejoin.

mod arithmetic;
mod calls;
mod frame;
mod handlers;
mod inline;
mod objects;
mod order;
mod primitives;
mod recursion;
mod state;

use crate::gate::{self, Gate, REGISTER_INPUTS};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, AbiParam, Block, InstBuilder, SigRef, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use inline::Inlined;
use ltry_vm::bytecode::{Dst, FunId, Function, Instr, Label, Pc, Reg, RegSet, Site, Trust};
use ltry_vm::machine::{Exit, Target};
use recursion::{Recursion, Unwinding};
use rustc_hash::FxHashMap;
use state::{Bounds, State};

/// A piece of machine code with one entry.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Function(FunId),
    /// What follows a call or a `Catch`, for when the function's native frame has been dropped.
    Resume(Pc),
    /// Stands in for every function that is not compiled.
    Stub,
}

impl Unit {
    pub fn pc(self, target: &Target) -> Pc {
        match self {
            Unit::Function(id) => target.image.executable.start(id),
            Unit::Resume(pc) => pc,
            Unit::Stub => Pc::HALT,
        }
    }

    pub fn signature(self, target: &Target) -> Signature {
        signature(match self {
            Unit::Function(id) => target.image.executable.function(id).inputs() as usize,
            Unit::Resume(_) => 1,
            Unit::Stub => REGISTER_INPUTS,
        })
    }
}

fn signature(inputs: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature {
        params: words(1 + inputs.min(REGISTER_INPUTS)),
        returns: words(2),
        call_conv: CallConv::Tail,
    }
}

/// What a unit can refer to.
pub(crate) struct Linkage<'a> {
    pub module: &'a mut JITModule,
    pub compiled: &'a FxHashMap<FunId, FuncId>,
    pub gate: &'a Gate,
    pub hints: crate::hints::Hints<'a>,
}

struct Translator<'a> {
    target: &'a Target<'a>,
    linkage: Linkage<'a>,
    builder: FunctionBuilder<'a>,
    id: FunId,
    function: &'a Function,
    pc: Pc,
    state: State,
    fp: Variable,
    variables: Vec<Variable>,
    /// For each instruction, the jumps to it: each an empty block, and the state there.
    arrivals: Vec<Vec<(Block, State)>>,
    /// Where `Loop` and recursion go, in a unit that has the function's start.
    restart: Option<Block>,
    recursion: Option<Recursion>,
    unwinding: Option<Unwinding>,
    inlined: Option<Inlined>,
    /// Leaves machine code, given the frame, the place and the exit.
    way_out: Block,
    signatures: [Option<SigRef>; REGISTER_INPUTS + 1],
    callees: FxHashMap<FunId, ir::FuncRef>,
}

pub(crate) fn unit(
    unit: Unit,
    target: &Target,
    linkage: Linkage,
    func: &mut ir::Function,
    context: &mut FunctionBuilderContext,
) {
    func.signature = unit.signature(target);
    let (pc, config) = (unit.pc(target), linkage.module.target_config());
    let id = target.image.executable.site(pc).function;
    let function = target.image.executable.function(id);
    let mut builder = FunctionBuilder::new(func, context);
    let (entry, way_out) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    let inputs = builder.block_params(entry).to_vec();
    let fp = builder.declare_var(I64);
    builder.def_var(fp, inputs[0]);
    let mut translator = Translator {
        target,
        linkage: Linkage { module: linkage.module, ..linkage },
        variables: (0..function.registers).map(|_| builder.declare_var(I64)).collect(),
        builder,
        id,
        function,
        pc,
        state: State::default(),
        fp,
        arrivals: vec![Vec::new(); function.code.len()],
        restart: None,
        recursion: None,
        unwinding: None,
        inlined: None,
        way_out,
        signatures: Default::default(),
        callees: FxHashMap::default(),
    };
    translator.open_way_out();
    match unit {
        Unit::Function(_) => translator.start(&inputs[1..]),
        Unit::Resume(_) => translator.resume(inputs[1]),
        Unit::Stub => translator.stub(&inputs[1..]),
    }
    translator.close_recursion();
    translator.close_way_out();
    translator.builder.seal_all_blocks();
    translator.builder.finalize(config);
}

impl Translator<'_> {
    fn site(&self) -> Site {
        *self.target.image.executable.site(self.pc)
    }

    fn next_label(&self) -> Label {
        Label(self.target.image.executable.offset(self.pc) as u32 + 1)
    }

    fn is_checked(&self) -> bool {
        self.target.image.executable.trust() == Trust::Checked
    }

    fn start(&mut self, inputs: &[ir::Value]) {
        self.state.in_frame = RegSet::below(self.function.inputs());
        (0..).map(Reg).zip(inputs).for_each(|(reg, &input)| self.write(Dst(reg), input));
        self.open_recursion();
        if self.recursion.is_some() || self.function.code.contains(&Instr::Loop {}) {
            self.site().live.iter().for_each(|reg| _ = self.read(reg));
            let restart = self.builder.create_block();
            self.builder.ins().jump(restart, &[]);
            self.builder.switch_to_block(restart);
            (self.restart, self.state.in_frame) = (Some(restart), RegSet::default());
        }
        if self.target.metered {
            self.pay_fuel();
        }
        self.body();
    }

    fn resume(&mut self, value: ir::Value) {
        let executable = self.target.image.executable;
        let (call, value) = (self.pc.previous(), self.open_unwinding(value));
        let callee = self.fp();
        self.return_to_frame(callee, executable.site(call).frame);
        self.state.in_frame = self.site().live;
        executable.instr(call).writes(|dst| self.write(Dst(dst), value));
        self.body();
    }

    fn stub(&mut self, inputs: &[ir::Value]) {
        let fp = self.fp();
        (0..).zip(inputs).for_each(|(index, &input)| self.store(input, fp, index * 8));
        let at = self.load_at();
        self.leave_at(at, Exit::Enter);
    }

    /// Translates every instruction that can be reached from the current one.
    fn body(&mut self) {
        let first = self.target.image.executable.offset(self.pc);
        let mut falls_in = true;
        for (index, instr) in self.function.code.iter().enumerate().skip(first) {
            if self.arrive(index, falls_in) {
                self.instr(instr);
                falls_in = instr.falls_through()
                    && !matches!(instr, Instr::Capture { .. } | Instr::Resume { .. });
            }
            self.pc = self.pc.next();
        }
    }

    /// Joins the paths to an instruction, if there are any.
    fn arrive(&mut self, index: usize, falls_in: bool) -> bool {
        if self.arrivals[index].is_empty() {
            return falls_in;
        }
        if falls_in {
            self.jump(Label(index as u32));
        }
        let mut arrivals = std::mem::take(&mut self.arrivals[index]);
        if arrivals.len() == 1
            && let Some((block, state)) = arrivals.pop()
        {
            self.state = state;
            self.enter_block(block);
            return true;
        }
        let (live, meeting) = (self.site().live, self.builder.create_block());
        let joined = arrivals[1..]
            .iter()
            .fold(arrivals[0].1.clone(), |joined, (_, state)| joined.join(state, live));
        for (block, state) in arrivals {
            self.state = state;
            self.enter_block(block);
            joined.in_variable.iter().for_each(|reg| self.fetch(reg));
            self.builder.ins().jump(meeting, &[]);
        }
        self.state = joined;
        self.enter_block(meeting);
        true
    }

    fn enter_block(&mut self, block: Block) {
        if self.state.is_cold {
            self.builder.set_cold_block(block);
        }
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    /// A block that goes on at a label, in the current state.
    fn edge(&mut self, label: Label) -> Block {
        let block = self.builder.create_block();
        self.arrivals[label.0 as usize].push((block, self.state.clone()));
        block
    }

    fn jump(&mut self, label: Label) {
        let edge = self.edge(label);
        self.builder.ins().jump(edge, &[]);
    }

    /// Goes to a block if the condition is not zero, and otherwise on.
    fn branch(&mut self, condition: ir::Value, taken: Block) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, taken, &[], next, &[]);
        self.enter_block(next);
    }

    fn jump_if(&mut self, condition: ir::Value, label: Label) {
        let edge = self.edge(label);
        self.branch(condition, edge);
    }

    fn rare_edge(&mut self, label: Label) -> Block {
        let was_cold = std::mem::replace(&mut self.state.is_cold, true);
        let edge = self.edge(label);
        self.state.is_cold = was_cold;
        edge
    }

    fn rarely_jump_if(&mut self, condition: ir::Value, label: Label) {
        let edge = self.rare_edge(label);
        self.branch(condition, edge);
    }

    /// Ends the path with a few instructions of its own if the condition is not zero.
    fn rarely(&mut self, condition: ir::Value, rare: impl FnOnce(&mut Self)) {
        let (cold, next, state) =
            (self.builder.create_block(), self.builder.create_block(), self.state.clone());
        self.state.is_cold = true;
        self.builder.ins().brif(condition, cold, &[], next, &[]);
        self.enter_block(cold);
        rare(self);
        self.state = state;
        self.enter_block(next);
    }

    /// Leaves the instruction to the interpreter if the condition is not zero.
    fn bail_if(&mut self, condition: ir::Value) {
        self.rarely(condition, |this| this.hand_over(Exit::Step));
    }

    fn fail_if(&mut self, condition: ir::Value, otherwise: Option<Label>) {
        match otherwise {
            Some(label) => self.jump_if(condition, label),
            None => self.bail_if(condition),
        }
    }

    fn instr(&mut self, instr: &Instr) {
        match *instr {
            Instr::Move { dst, src } => {
                let (value, bounds, is_int) =
                    (self.read(src), self.state.bounds(src), self.state.ints.contains(src));
                self.write_known(dst, value, bounds, is_int);
            }
            Instr::Load { dst, value } => {
                let word = self.target.image.constant(value).bits() as i64;
                let value = self.constant(word);
                self.write_known(dst, value, Bounds::exactly(word), word & 1 == 0);
            }
            Instr::Arithmetic { op, dst, left, right, otherwise } => {
                self.arithmetic(op, dst, left, right, otherwise)
            }
            Instr::Primitive { primitive, dst, ref arguments } => {
                self.primitive(primitive, dst, arguments)
            }

            Instr::Jump { target } => self.jump(target),
            Instr::JumpIf { comparison, left, right, target } => {
                self.compare(comparison, left, right, target)
            }
            Instr::JumpUnless { class, src, target } => self.classify(class, src, target),
            Instr::Switch { src, first, ref targets } => self.switch(src, first, targets),
            Instr::Unpack { constructor, src, ref fields, otherwise } => {
                self.unpack(constructor, src, fields, otherwise)
            }

            Instr::Construct { .. }
            | Instr::Closure { .. }
            | Instr::Thunk { .. }
            | Instr::Residual { .. }
            | Instr::Recursive { .. } => {
                self.allocate(instr);
            }

            Instr::Fill { constructor, cell, src } => self.fill(constructor, cell, src),

            Instr::Enter { this, ref captures } => self.enter(this, captures),
            Instr::Call { dst, function, ref arguments } => {
                self.call(Some(dst), function, arguments)
            }
            Instr::TailCall { function, ref arguments } => self.call(None, function, arguments),
            Instr::Loop {} => self.repeat(),
            Instr::Apply { dst, callee, ref arguments } => self.apply(Some(dst), callee, arguments),
            Instr::TailApply { callee, ref arguments } => self.apply(None, callee, arguments),
            Instr::Force { dst, src } => self.force(Some(dst), src),
            Instr::Peek { dst, src, otherwise } => self.peek(dst, src, otherwise),
            Instr::TailForce { src } => self.force(None, src),
            Instr::Return { src } => {
                let value = self.read(src);
                self.give_back(value);
            }
            Instr::Finish { thunk, src } => self.finish(thunk, src),

            Instr::PushHandler { name, landing } => self.push_handler(name, landing),
            Instr::PushPrompt { prompt, landing } => self.push_prompt(prompt, landing),
            Instr::Pop { count } => self.pop(count),
            Instr::Throw { name, payload, .. } => self.throw(name, payload),
            Instr::JumpUnlessMentions { src, target, .. } => self.escape_check(src, target),

            Instr::Capture { .. }
            | Instr::Abort { .. }
            | Instr::Resume { .. }
            | Instr::TailResume { .. } => self.control(),
            Instr::Fail { .. } => self.hand_over(Exit::Step),
            Instr::Reserve {} | Instr::Catch { .. } => {
                unreachable!("no wide function is compiled, and no path leads to a `Catch`")
            }
        }
    }

    fn open_way_out(&mut self) {
        self.builder.set_cold_block(self.way_out);
        (0..3).for_each(|_| _ = self.builder.append_block_param(self.way_out, I64));
    }

    fn close_way_out(&mut self) {
        self.enter_block(self.way_out);
        let mut arguments = vec![self.address(self.linkage.gate)];
        arguments.extend(self.builder.block_params(self.way_out));
        self.call_and_never_return(gate::leave_address(), &arguments);
    }
}
