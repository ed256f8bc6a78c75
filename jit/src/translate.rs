//! Bytecode to Cranelift's IR.
//!
//! Each instruction's common case is inline, and a rare case takes one of four ways:
//!
//! - Most leave. The code writes its live registers to the frame and drops the native stack, and the
//!   driver does the instruction (`bail_if`). Nothing comes back, so the common path keeps its values
//!   in machine registers. An overflow leaves without writing them, since it ends the run.
//! - A case that the profile has never shown leaves in the same way, and is counted as a *surprise*.
//!   After too many of those the function is compiled again.
//! - Some rejoin. The code calls the run-time system for one instruction (`step`), or does a little
//!   more work in a cold block, and then goes on with the next instruction.
//!
//! This file has the translator's fields and the choice by instruction. Each file below it adds the
//! methods for one kind of instruction.

mod arithmetic;
mod arrays;
mod calls;
mod division;
mod floats;
mod flow;
mod force;
mod foresight;
mod frame;
mod handlers;
mod inline;
mod integers;
mod objects;
mod order;
mod primitives;
mod recursion;
mod results;
mod resume;
mod speculation;
mod state;
mod switch;

use crate::fragment::{Fragment, signature};
use crate::gate::{self, Gate};
use crate::inlining::{BodyId, Call, Plan};
use crate::peephole::{self, REGISTERS_SLOT_BYTES};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block, InstBuilder, SigRef};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use ltry_vm::bytecode::{Dst, FunId, Instr, Label, Pc, Reg, RegSet, Site, Trust};
use ltry_vm::machine::{Exit, ResumePoint, Target};
use results::ResultShape;
use rustc_hash::FxHashMap;
use state::{Bounds, State};

/// What a fragment can refer to.
pub(crate) struct Linkage<'a> {
    pub module: &'a mut JITModule,
    pub compiled: &'a FxHashMap<FunId, FuncId>,
    pub gate: &'a Gate,
}

/// The start of a body that is a loop.
struct Header {
    block: Block,
    /// The registers that go round it, and those of them that do so as bare `Float`s.
    inputs: RegSet,
    floats: RegSet,
    /// The `Loop`s that need not look for an interrupt, since they descend.
    descending: Vec<Label>,
}

/// The two loops of a function that calls itself mostly in one place.
#[derive(Clone, Copy)]
struct Recursion {
    call: Call,
    depth: Variable,
    /// Takes the result of the call, in the callee's frame.
    after_call: Block,
}

/// The loop that pops frames, in a fragment that resumes after the function's call of itself.
#[derive(Clone, Copy)]
struct Unwinding {
    resumes_at: ResumePoint,
    /// Takes the result of the call, in the callee's frame.
    after_call: Block,
}

struct Translator<'a> {
    target: &'a Target<'a>,
    linkage: Linkage<'a>,
    builder: FunctionBuilder<'a>,
    plan: &'a Plan<'a>,
    current: BodyId,
    pc: Pc,
    state: State,
    fp: Variable,
    /// What stands for the machine's registers, where the peephole optimiser is applied.
    registers_slot: Option<ir::StackSlot>,
    variables: Vec<Variable>,
    /// The fields after the first of the last result, as far as they travel in machine registers.
    result_variables: Vec<Variable>,
    /// How many of those the fragment returns.
    returned_fields: usize,
    float_variables: FxHashMap<Reg, Variable>,
    /// The condition from which each `Bool` of a comparison of `Float`s was made.
    conditions: FxHashMap<ir::Value, ir::Value>,
    /// The jumps to instructions that are yet to come: each an empty block, and the state there.
    arrivals: FxHashMap<(BodyId, Label), Vec<(Block, State)>>,
    headers: FxHashMap<BodyId, Header>,
    recursion: Option<Recursion>,
    unwinding: Option<Unwinding>,
    /// Leaves machine code, given the place and the exit.
    way_out: Block,
    /// By the number of inputs and of further fields.
    signatures: FxHashMap<(usize, usize), SigRef>,
    callees: FxHashMap<(FuncId, SigRef), ir::FuncRef>,
}

pub(crate) fn fragment(
    plan: &Plan,
    target: &Target,
    linkage: Linkage,
    func: &mut ir::Function,
    context: &mut FunctionBuilderContext,
) {
    let fragment = plan.fragment;
    let shape = ResultShape::of(plan, target.trust);
    func.signature = signature(fragment.inputs(target.image.executable), shape.returned);
    let (pc, config) = (fragment.first(target.image.executable), linkage.module.target_config());
    let mut builder = FunctionBuilder::new(func, context);
    let (entry, way_out) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    let inputs = builder.block_params(entry).to_vec();
    let fp = builder.declare_var(I64);
    builder.def_var(fp, inputs[0]);
    let slot = ir::StackSlotData::new(ir::StackSlotKind::ExplicitSlot, REGISTERS_SLOT_BYTES, 3);
    let mut translator = Translator {
        registers_slot: peephole::IS_APPLIED.then(|| builder.create_sized_stack_slot(slot)),
        target,
        linkage: Linkage { module: linkage.module, ..linkage },
        variables: (0..plan.registers()).map(|_| builder.declare_var(I64)).collect(),
        result_variables: (0..shape.received).map(|_| builder.declare_var(I64)).collect(),
        returned_fields: shape.returned,
        float_variables: FxHashMap::default(),
        conditions: FxHashMap::default(),
        builder,
        plan,
        current: BodyId::HOST,
        pc,
        state: State::default(),
        fp,
        arrivals: FxHashMap::default(),
        headers: FxHashMap::default(),
        recursion: None,
        unwinding: None,
        way_out,
        signatures: Default::default(),
        callees: FxHashMap::default(),
    };
    translator.open_way_out();
    match fragment {
        Fragment::Function(_) => translator.start(&inputs[1..]),
        Fragment::Resume(_) => translator.resume(inputs[1]),
        Fragment::AnyResume(_) => translator.resume_anywhere(inputs[1], inputs[2]),
    }
    translator.close_recursion();
    translator.close_way_out();
    translator.builder.seal_all_blocks();
    translator.builder.finalize(config);
}

impl<'a> Translator<'a> {
    fn site(&self) -> Site {
        self.site_at(self.pc)
    }

    /// For a place in the current body. Here and in its instructions, registers are the fragment's.
    fn site_at(&self, pc: Pc) -> Site {
        self.body().shifted(*self.target.image.executable.site(pc))
    }

    fn instr_at(&self, pc: Pc) -> &'a Instr {
        &self.body().code[self.target.image.executable.offset(pc)]
    }

    fn pc_of(&self, Label(offset): Label) -> Pc {
        Pc(self.target.image.executable.start(self.body().id).0 + offset)
    }

    /// The fragment's own function.
    fn host(&self) -> FunId {
        self.plan.body(BodyId::HOST).id
    }

    fn next_label(&self) -> Label {
        Label(self.target.image.executable.offset(self.pc) as u32 + 1)
    }

    fn is_checked(&self) -> bool {
        self.target.trust == Trust::Checked
    }

    fn has_floats(&self) -> bool {
        self.target.image.executable.module().has_floats
    }

    fn start(&mut self, inputs: &[ir::Value]) {
        self.state.in_frame = RegSet::below(self.body().function.inputs());
        (0..).map(Reg).zip(inputs).for_each(|(reg, &input)| self.write(Dst(reg), input));
        self.open_recursion();
        self.begin_body();
    }

    /// Translates every instruction, from the current one on, that a jump reaches or that control
    /// falls into.
    fn instructions(&mut self, mut falls_in: bool) {
        let first = self.target.image.executable.offset(self.pc);
        for (label, instr) in (0..).map(Label).zip(self.body().code.iter()).skip(first) {
            if self.arrive(label, falls_in) {
                if self.leave_if_unforeseen() {
                    (falls_in, self.pc) = (false, self.pc.next());
                    continue;
                }
                self.relieve_pressure();
                self.enter_centre();
                self.state.evidence = self.evidence_after(instr);
                self.tag_operands(instr);
                self.instr(instr);
                falls_in = !std::mem::take(&mut self.state.has_ended) && instr.falls_through();
            }
            self.pc = self.pc.next();
        }
    }

    fn instr(&mut self, instr: &Instr) {
        match *instr {
            Instr::Move { dst, src } => self.copy(dst, src),
            Instr::Force { dst, src } | Instr::Peek { dst, src, .. }
                if self.state.floats.contains(src) =>
            {
                self.copy(dst, src)
            }
            Instr::Load { dst, value: constant } => {
                let word = self.target.image.constant(constant).bits() as i64;
                let value = self.constant(word);
                self.write_known(dst, value, Bounds::exactly(word), word & 1 == 0);
                if let Some(number) = self.target.image.float(constant) {
                    let number = self.builder.ins().f64const(number);
                    self.learn_float(dst.0, number);
                }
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
            Instr::JumpUnlessEager { target } | Instr::JumpIfUndone { target } => {
                self.jump_unless_eager(target)
            }
            Instr::Switch { src, first, ref targets } => self.switch(src, first, targets),
            Instr::Unpack { constructor, src, ref fields, otherwise } => {
                self.unpack(constructor, src, fields, otherwise)
            }

            Instr::Construct { dst, constructor, ref fields }
                if self.hand_to_match(dst, constructor, fields) =>
            {
                self.state.has_ended = true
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
            Instr::Return { src } => self.return_register(src),
            Instr::ReturnFields { src, ref others } => self.return_fields(src, others),
            Instr::Receive { ref fields } => self.receive(fields),
            Instr::Finish { thunk, src } => self.finish(thunk, src),

            Instr::PushHandler { name, landing } => self.push_handler(name, landing),
            Instr::PushPrompt { prompt, landing } => self.push_prompt(prompt, landing),
            Instr::Pop { count } => self.pop(count),
            Instr::Throw { name, payload, .. } => self.throw(name, payload),
            Instr::JumpUnlessMentions { src, target, .. } => self.escape_check(src, target),

            Instr::Capture { .. }
            | Instr::Abort { .. }
            | Instr::Resume { .. }
            | Instr::TailResume { .. } => {
                self.control();
                self.state.has_ended = true;
            }
            Instr::Fail { .. } => self.hand_over(Exit::Step),
            Instr::Reserve {} | Instr::Catch { .. } => {
                unreachable!("no wide function is compiled, and no path leads to a `Catch`")
            }
        }
    }

    fn open_way_out(&mut self) {
        self.builder.set_cold_block(self.way_out);
        self.builder.append_block_param(self.way_out, I64);
    }

    fn close_way_out(&mut self) {
        self.enter_block(self.way_out);
        let mut arguments = vec![self.address(self.linkage.gate)];
        arguments.extend(self.builder.block_params(self.way_out));
        self.call_and_never_return(gate::leave_address(), &arguments);
    }
}
