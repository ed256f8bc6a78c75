//! The interpreter, which runs its own form of the bytecode: one operation of fixed width for each
//! instruction, with its constants, headers and distances worked out.
//!
//! An operation covers only the common case, and leaves the rest to [`super::step`]. Each is one row
//! of the table in [`operations`]. A run that only needs its answer is [`threaded`], and one with
//! further duties goes round a loop.

mod operands;
mod operations;
mod processor;
mod table;
mod threaded;

pub(super) use processor::{Meters, duty};

use super::{Exit, Image};
use crate::bytecode::{Executable, Pc, Reg};
use crate::registers::Registers;
use operands::{Back, Operands, Quickener, Slot};
use operations::{Opcode, op, select};
use processor::{Context, Done, Operation, Processor, Transfer};
use std::sync::atomic::Ordering;
use table::Action;

#[derive(Default)]
pub(super) struct Code {
    /// By [`Pc`].
    ops: Vec<Slot>,
    /// The type of each of those.
    opcodes: Vec<Opcode>,
    /// The lists of operands that do not fit in their operations.
    pool: Vec<u32>,
    /// How many functions it has.
    functions: usize,
    /// How many of the operations have their routines.
    threaded: usize,
    /// The operations for throws depend on this.
    throws_leave_thunks: bool,
}

impl Code {
    /// Adds the functions that it does not have yet.
    pub fn quicken(&mut self, image: &Image) {
        let (executable, module) = (image.executable, image.executable.module());
        let throws_leave_thunks = executable.throws_leave_thunks();
        if self.ops.is_empty() || self.throws_leave_thunks != throws_leave_thunks {
            let ops = Vec::with_capacity(executable.extent());
            *self = Code { ops, throws_leave_thunks, ..Code::default() };
            let back = Back { dst: Reg(0), frame: 1 };
            self.push(Opcode::Resumable, Operands::of(op::Resumable { back }));
            self.push(Opcode::Halt, Operands::of(op::Halt {}));
        }
        for (id, function) in
            module.functions_from(std::mem::replace(&mut self.functions, module.functions.len()))
        {
            let start = executable.start(id);
            for (pc, instr) in (start.0..).map(Pc).zip(&function.code) {
                let pool = &mut self.pool;
                let (opcode, operands) =
                    select(&mut Quickener { image, function, instr, start, pc, pool });
                self.push(opcode, operands);
            }
        }
    }

    fn push(&mut self, opcode: Opcode, operands: Operands) {
        self.ops.push(Slot { routine: std::ptr::null(), operands });
        self.opcodes.push(opcode);
    }

    fn context<'a>(
        &'a self,
        executable: &'a Executable,
        registers: &'a Registers,
        meters: &mut Meters,
    ) -> Context<'a> {
        let (ops, records) = (self.ops.as_ptr(), meters.records.as_mut_ptr());
        Context { executable, registers, pool: &self.pool, records, ops }
    }
}

/// Is given only to the opcode of the operation at which its processor stands.
struct Perform<'a, 'p, const DUTY: u8>(&'a mut Processor<'p, DUTY>);

impl<const DUTY: u8> Action for Perform<'_, '_, DUTY> {
    type Outcome = Done;

    #[inline(always)]
    fn on<Op: Operation>(self) -> Done {
        // SAFETY: that opcode stands for `Op`.
        unsafe { self.0.perform::<Op>() }
    }
}

/// Runs from the instruction that the registers give. `None` is a pause before that instruction.
///
/// # Safety
/// `code` and `meters` are made from `executable`, and the registers meet the invariant of
/// [`processor`].
pub(super) unsafe fn interpret<const DUTY: u8>(
    executable: &Executable,
    code: &mut Code,
    registers: &Registers,
    meters: &mut Meters,
) -> Option<Exit> {
    let context = code.context(executable, registers, meters);
    // SAFETY: as the caller promises.
    let mut cpu = unsafe { Processor::<DUTY>::new(&context) };
    let exit = loop {
        // SAFETY: by the processor's invariant, it stands at one of the operations.
        let opcode = unsafe { *code.opcodes.get_unchecked(cpu.index()) };
        if DUTY >= duty::COSTS
            && let Some(centre) = meters.centres.get(cpu.index())
        {
            registers.centre.store(centre.0, Ordering::Relaxed);
        }
        if DUTY >= duty::COUNT && opcode != Opcode::Halt {
            if meters.instructions == meters.pause_at {
                break None;
            }
            meters.instructions += 1;
        }
        if let Err(Transfer::Leave(exit)) = opcode.act(Perform(&mut cpu)) {
            break Some(exit);
        }
    };
    cpu.save();
    exit
}

/// [`interpret`] without any duty, and quicker.
///
/// # Safety
/// As for that.
pub(super) unsafe fn interpret_threaded(
    executable: &Executable,
    code: &mut Code,
    registers: &Registers,
    meters: &mut Meters,
) -> Option<Exit> {
    for index in std::mem::replace(&mut code.threaded, code.ops.len())..code.ops.len() {
        // SAFETY: `push` has kept each operation with its opcode.
        unsafe { threaded::thread(&mut code.ops, &code.opcodes, index) };
    }
    // SAFETY: as the caller promises, and every operation has its routine.
    Some(unsafe { threaded::run(&code.context(executable, registers, meters)) })
}
