//! Registers and the frame, the machine's own state, and leaving machine code.

use super::Translator;
use super::state::Bounds;
use crate::gate;
use crate::inlining::BodyId;
use crate::peephole::Callee;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, BlockArg, Inst, InstBuilder, MemFlagsData, Signature, TrapCode, Type, Value,
};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::Module;
use ltry_vm::bytecode::{Constant, Dst, Reg, RegSet};
use ltry_vm::costs::Centre;
use ltry_vm::machine::{Exit, Machine, ResumePoint};
use ltry_vm::value::WORD;

/// The offset of a field of [`Registers`](ltry_vm::machine::Registers).
macro_rules! register {
    ($field:ident) => {
        std::mem::offset_of!(ltry_vm::machine::Registers, $field) as i32
    };
}
pub(super) use register;

pub(super) const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

/// Far more than the processor has registers for.
const MOST_UNSAVED: usize = 32;

pub(super) fn slot(reg: Reg) -> i32 {
    (reg.0 as usize * WORD) as i32
}

/// What a register holds, and what is known of it. It has a word or a number, or both.
pub(super) struct Content {
    word: Option<Value>,
    number: Option<Value>,
    bounds: Bounds,
    is_int: bool,
}

impl Translator<'_> {
    pub fn constant(&mut self, word: i64) -> Value {
        self.builder.ins().iconst(I64, word)
    }

    pub fn word_of(&mut self, constant: Constant) -> Value {
        self.constant(self.target.image.constant(constant).bits() as i64)
    }

    /// The address of something that outlives the machine code.
    pub fn address<T: ?Sized>(&mut self, place: &T) -> Value {
        self.constant(std::ptr::from_ref(place).cast::<u8>() as i64)
    }

    pub fn plus(&mut self, value: Value, word: i64) -> Value {
        let word = self.constant(word);
        self.builder.ins().iadd(value, word)
    }

    pub fn masked(&mut self, value: Value, mask: u64) -> Value {
        let mask = self.constant(mask as i64);
        self.builder.ins().band(value, mask)
    }

    pub fn shifted_right(&mut self, value: Value, bits: u32) -> Value {
        let bits = self.constant(bits.into());
        self.builder.ins().ushr(value, bits)
    }

    pub fn shifted_left(&mut self, value: Value, bits: u32) -> Value {
        let bits = self.constant(bits.into());
        self.builder.ins().ishl(value, bits)
    }

    /// Compares a value of any width with a constant.
    pub fn test(&mut self, condition: IntCC, value: Value, word: u64) -> Value {
        let width = self.builder.func.dfg.value_type(value);
        let word = self.builder.ins().iconst(width, word as i64);
        self.builder.ins().icmp(condition, value, word)
    }

    pub fn load_as(&mut self, width: Type, base: Value, offset: i32) -> Value {
        self.builder.ins().load(width, MemFlagsData::trusted(), base, offset)
    }

    pub fn load(&mut self, base: Value, offset: i32) -> Value {
        self.load_as(I64, base, offset)
    }

    pub fn store(&mut self, value: Value, base: Value, offset: i32) {
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    /// The address of the machine's [`Registers`](ltry_vm::machine::Registers), for a load or a store alone.
    fn registers(&mut self) -> Value {
        match self.registers_slot {
            Some(slot) => self.builder.ins().stack_addr(I64, slot, 0),
            None => self.address(self.target.registers),
        }
    }

    /// A field of the machine's [`Registers`](ltry_vm::machine::Registers).
    pub fn get(&mut self, field: i32) -> Value {
        self.get_as(I64, field)
    }

    pub fn get_as(&mut self, width: Type, field: i32) -> Value {
        let registers = self.registers();
        self.load_as(width, registers, field)
    }

    pub fn set(&mut self, field: i32, value: Value) {
        let registers = self.registers();
        self.store(value, registers, field);
    }

    pub fn load_at(&mut self) -> Value {
        let at = self.get_as(I32, register!(at));
        self.builder.ins().uextend(I64, at)
    }

    pub fn store_at(&mut self, at: Value) {
        let at = self.builder.ins().ireduce(I32, at);
        self.set(register!(at), at);
    }

    pub fn here(&mut self) -> Value {
        self.constant(ResumePoint::of(self.pc).0.into())
    }

    pub fn fp(&mut self) -> Value {
        self.builder.use_var(self.fp)
    }

    /// The frame of the current body, which is the one that the run-time system knows.
    pub fn own_frame(&mut self) -> Value {
        let fp = self.fp();
        match self.body().base {
            0 => fp,
            base => self.plus(fp, slot(Reg(base)).into()),
        }
    }

    /// Goes back from the frame of a callee, which is so many words higher.
    pub fn return_to_frame(&mut self, callee: Value, words: u32) {
        let fp = self.plus(callee, -i64::from(slot(Reg(words))));
        self.builder.def_var(self.fp, fp);
    }

    /// Brings a register into its variable, unless it is there or is a constant resume point.
    pub fn fetch(&mut self, reg: Reg) {
        if self.plan.resume_point_in(self.current, reg).is_some() {
            return;
        }
        if self.state.bare().contains(reg) {
            self.tag_float(reg);
        } else if !self.state.in_variable.contains(reg) {
            let fp = self.fp();
            let value = self.load(fp, slot(reg));
            self.builder.def_var(self.variables[reg.0 as usize], value);
            self.state.in_variable.insert(reg);
        }
    }

    pub fn read(&mut self, reg: Reg) -> Value {
        if let Some(pc) = self.plan.resume_point_in(self.current, reg) {
            return self.constant(ResumePoint::of(pc).0.into());
        }
        self.fetch(reg);
        self.builder.use_var(self.variables[reg.0 as usize])
    }

    pub fn read_all(&mut self, regs: &[Reg]) -> Vec<Value> {
        regs.iter().map(|&reg| self.read(reg)).collect()
    }

    pub fn write(&mut self, Dst(reg): Dst, value: Value) {
        self.builder.def_var(self.variables[reg.0 as usize], value);
        self.state.overwrite(reg);
    }

    pub fn write_known(&mut self, dst: Dst, value: Value, bounds: Bounds, is_int: bool) {
        self.write(dst, value);
        self.state.set_bounds(dst.0, bounds);
        if is_int {
            self.state.ints.insert(dst.0);
        }
    }

    pub fn content(&mut self, reg: Reg) -> Content {
        let is_float = self.state.floats.contains(reg);
        Content {
            word: (!is_float || self.state.in_variable.contains(reg)).then(|| self.read(reg)),
            number: is_float.then(|| self.read_float(reg)),
            bounds: self.state.bounds(reg),
            is_int: self.state.ints.contains(reg),
        }
    }

    pub fn put(&mut self, dst: Dst, Content { word, number, bounds, is_int }: Content) {
        match word {
            Some(word) => self.write_known(dst, word, bounds, is_int),
            None => self.state.forget(dst.0),
        }
        number.into_iter().for_each(|number| self.learn_float(dst.0, number));
    }

    pub fn copy(&mut self, dst: Dst, src: Reg) {
        let content = self.content(src);
        self.put(dst, content);
    }

    /// Makes the frame hold these registers.
    pub fn spill(&mut self, regs: RegSet) {
        for reg in regs.without(self.state.in_frame).iter() {
            let (value, fp) = (self.read(reg), self.fp());
            self.store(value, fp, slot(reg));
            self.state.in_frame.insert(reg);
        }
    }

    /// Every rare case stores the registers that the frame lacks, and every join loads them. So when
    /// they are very many they are stored once, here, and stay in the frame.
    pub fn relieve_pressure(&mut self) {
        let live = self.site().live;
        if live.without(self.state.in_frame).iter().count() > MOST_UNSAVED {
            self.spill(live);
            (self.state.in_variable, self.state.floats) = Default::default();
        }
    }

    /// Leaves machine code before the current instruction, with the frame up to date.
    pub fn hand_over(&mut self, exit: Exit) {
        let values = self.store_bare_floats(self.site().live);
        self.spill(values);
        if exit == Exit::Surprise && self.current != BodyId::HOST {
            let (place, host) = (
                self.address(&self.linkage.gate.surprised_host),
                self.constant(self.host().0.into()),
            );
            self.store(host, place, 0);
        }
        self.leave(exit);
    }

    /// Leaves machine code at the current instruction, with the values in the frame as they are.
    pub fn leave(&mut self, exit: Exit) {
        self.spill(self.body().links);
        // As an argument of the way out, the frame would be tied to one machine register throughout.
        let (fp, departure) =
            (self.own_frame(), self.constant(gate::departure(self.pc, exit).into()));
        self.set(register!(fp), fp);
        self.builder.ins().jump(self.way_out, &[BlockArg::from(departure)]);
    }

    /// Adds a call, and tells the peephole optimiser what it goes to.
    pub fn calling(
        &mut self,
        callee: Callee,
        call: impl FnOnce(&mut FunctionBuilder) -> Inst,
    ) -> Inst {
        self.builder.set_srcloc(callee.into());
        let inst = call(&mut self.builder);
        self.builder.set_srcloc(Default::default());
        inst
    }

    pub fn call_native(&mut self, address: usize, arguments: &[Value], results: &[Type]) -> Inst {
        self.call_address(Callee::Native(arguments.len()), address, arguments, results)
    }

    fn call_address(
        &mut self,
        callee: Callee,
        address: usize,
        arguments: &[Value],
        results: &[Type],
    ) -> Inst {
        let types = arguments.iter().map(|&it| self.builder.func.dfg.value_type(it));
        let signature = self.builder.import_signature(Signature {
            params: types.map(AbiParam::new).collect(),
            returns: results.iter().map(|&result| AbiParam::new(result)).collect(),
            call_conv: self.linkage.module.isa().default_call_conv(),
        });
        let address = self.constant(address as i64);
        self.calling(callee, |builder| builder.ins().call_indirect(signature, address, arguments))
    }

    /// For a routine of the gate.
    pub fn call_and_never_return(&mut self, address: usize, arguments: &[Value]) {
        self.call_address(Callee::Compiled(arguments.len()), address, arguments, &[]);
        self.builder.ins().trap(UNREACHABLE);
    }

    /// Brings the frame and the machine's registers up to date, for the run-time system.
    pub fn publish_state(&mut self) {
        self.spill(self.site().live);
        let (fp, hp, at) = (self.own_frame(), self.builder.ins().get_pinned_reg(I64), self.here());
        self.set(register!(fp), fp);
        self.set(register!(hp), hp);
        self.store_at(at);
    }

    /// Takes back the frame and the heap pointer, as the run-time system has left them.
    pub fn take_state(&mut self) {
        let (hp, fp) = (self.get(register!(hp)), self.get(register!(fp)));
        self.builder.ins().set_pinned_reg(hp);
        self.return_to_frame(fp, self.body().base);
    }

    /// Calls into the machine with the current instruction, and returns the `Exit` that it gives.
    pub fn call_machine(&mut self, function: unsafe extern "C" fn(*mut Machine) -> Exit) -> Value {
        self.publish_state();
        let machine = self.address(&self.linkage.gate.machine);
        let machine = self.load(machine, 0);
        let call = self.call_native(function as usize, &[machine], &[I32]);
        self.take_state();
        self.builder.inst_results(call)[0]
    }

    /// Has the run-time system do the current instruction, which must keep to the frame. Afterwards
    /// the frame alone holds the registers.
    pub fn step(&mut self) {
        let exit = self.call_machine(Machine::step_for_tier);
        let has_failed = self.test(IntCC::NotEqual, exit, Exit::Step as u64);
        self.rarely(has_failed, |this| this.leave(Exit::Failed));
        let mut written = self.site().live;
        self.instr_at(self.pc).writes(|reg| {
            self.state.overwrite(reg);
            written.insert(reg);
        });
        self.state.after_call(written);
    }

    /// Has the run-time system do the current instruction if the condition is not zero, and rejoins
    /// at the next.
    pub fn step_if(&mut self, condition: Value) {
        self.rarely(condition, |this| {
            this.step();
            this.jump(this.next_label());
        });
    }

    /// In a run that is being profiled, tells the sampler whose code the current instruction is.
    pub fn enter_centre(&mut self) {
        let centre = self.target.centres.get(self.pc.0 as usize).copied();
        if let Some(Centre(id)) = centre
            && std::mem::replace(&mut self.state.centre, centre) != centre
        {
            let id = self.builder.ins().iconst(I32, i64::from(id));
            self.set(register!(centre), id);
        }
    }

    pub fn pay_fuel(&mut self) {
        let fuel = self.get(register!(fuel));
        let is_spent = self.test(IntCC::Equal, fuel, 0);
        self.rarely(is_spent, |this| this.hand_over(Exit::Enter));
        let left = self.plus(fuel, -1);
        self.set(register!(fuel), left);
    }

    /// Before a call or a turn of a loop, which is also where an interrupt is noticed.
    pub fn check_stack(&mut self) {
        self.is_past_stack_limit().into_iter().for_each(|is_past| self.bail_if(is_past));
    }

    /// Unless this path has looked already.
    pub fn is_past_stack_limit(&mut self) -> Option<Value> {
        (!std::mem::replace(&mut self.state.stack_checked, true)).then(|| {
            let (fp, limit) = (self.fp(), self.get(register!(stack_limit)));
            self.builder.ins().icmp(IntCC::UnsignedGreaterThan, fp, limit)
        })
    }
}
