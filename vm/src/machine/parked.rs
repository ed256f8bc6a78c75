//! A machine between two runs, when it borrows nothing.

use super::interpreter::{Code, Meters};
use super::stack::Stack;
use super::{Image, Machine, Roots, Show, Tier, image, show};
use crate::bytecode::{Executable, Instr, Pc};
use crate::costs::Centre;
use crate::failure::Limit;
use crate::heap::{Damage, Heap};
use crate::message::Correspondent;
use crate::options::{Host, Observe, Options};
use crate::registers::Registers;
use crate::value::Value;
use std::sync::Arc;

pub(crate) struct Parked {
    pub(super) constants: image::Constants,
    pub(super) heap: Box<Heap>,
    pub(super) stack: Stack,
    pub(super) registers: Arc<Registers>,
    pub(super) code: Code,
    pub(super) instrs: Vec<*const Instr>,
    pub(super) meters: Meters,
    pub(super) pending_values: Vec<Value>,
    pub(super) has_machine_code: bool,
}

/// What a machine has for one run.
pub(crate) struct Surroundings<'a> {
    pub executable: &'a Executable,
    pub host: &'a mut dyn Host,
    pub correspondent: Option<&'a mut dyn Correspondent>,
    pub tier: Option<&'a mut dyn Tier>,
    pub native_frames_bytes: usize,
    pub show: Show,
}

impl Parked {
    /// A machine that has no code yet, and room for so many words of static objects.
    pub fn new(options: &Options, static_words: usize) -> Result<Parked, Limit> {
        let registers = Arc::new(Registers::new());
        Ok(Parked {
            constants: image::Constants::default(),
            heap: Heap::new(registers.clone(), options.collection, options.max_heap, static_words)?
                .into(),
            stack: Stack::new(registers.clone(), options.max_stack, options.collection)?,
            registers,
            code: Code::default(),
            instrs: Vec::new(),
            meters: Meters {
                records: Vec::new(),
                centres: Vec::new(),
                instructions: 0,
                pause_at: 0,
            },
            pending_values: Vec::new(),
            has_machine_code: false,
        })
    }

    pub fn heap(&mut self) -> &mut Heap {
        &mut self.heap
    }

    /// Loads whatever the executable has gained, and gives the run its fuel.
    ///
    /// # Safety
    /// The executable and the tier are those of every earlier run, though the former may have grown.
    /// If it has not, the options are the same too. Those for the heap and the stack always are.
    #[inline]
    pub unsafe fn resume<'a>(self, options: &Options, given: Surroundings<'a>) -> Machine<'a> {
        let Surroundings { executable, host, correspondent, tier, native_frames_bytes, show } =
            given;
        self.registers.fuel.set(options.fuel.unwrap_or(u64::MAX));
        let pause_at = if options.observe == Observe::Trace { 0 } else { u64::MAX };
        let mut machine = Machine {
            image: Image { executable, constants: self.constants },
            heap: self.heap,
            roots: Roots::default(),
            stack: self.stack,
            registers: self.registers,
            code: self.code,
            instrs: self.instrs,
            meters: Meters { pause_at, ..self.meters },
            accountant: None,
            charged_centre: Centre::RUN_TIME_SYSTEM,
            host: Some(host),
            correspondent,
            pending_values: self.pending_values,
            tier: tier.filter(|_| options.observe == Observe::Nothing),
            has_machine_code: self.has_machine_code,
            native_frames_bytes,
            interrupt: options.interrupt.clone(),
            observe: options.observe,
            metered: options.fuel.is_some(),
            prompts: 0,
            show,
            writer: show::Writer::default(),
            scratch: None,
            escaped: None,
            pending: None,
            damage: None,
            alarm: None,
        };
        if machine.meters.records.len() < executable.extent() {
            machine.interrupt.watch(&machine.registers);
            machine.load_new_code();
        }
        machine
    }
}

impl Machine<'_> {
    /// Ends a run, however that went. It fails only if the system refuses memory.
    #[inline]
    pub(crate) fn park(mut self) -> Result<Parked, Limit> {
        self.go_to(Pc::HALT);
        self.stack.shrink()?;
        if self.damage.is_some() || self.heap.is_crowded() {
            self.heap.recover(self.image.executable, self.damage.unwrap_or(Damage::None))?;
        }
        Ok(Parked {
            constants: self.image.constants,
            heap: self.heap,
            stack: self.stack,
            registers: self.registers,
            code: self.code,
            instrs: self.instrs,
            meters: self.meters,
            pending_values: self.pending_values,
            has_machine_code: self.has_machine_code,
        })
    }
}
