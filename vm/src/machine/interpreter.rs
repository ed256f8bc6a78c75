//! The interpreter, which runs its own form of the bytecode: one operation of fixed width for each
//! instruction, with its constants, headers and distances worked out.
//!
//! An operation covers only the common case, and leaves the rest to [`super::step`]. Each is one row
//! of the table in [`operations`].

mod operands;
mod operations;
mod processor;
mod table;

pub(super) use processor::{Meters, duty};

use super::{Exit, Image};
use crate::bytecode::{Executable, Flow, Instr, Pc, Reg};
use crate::registers::Registers;
use operands::{Back, Quickener, Slot};
use operations::Op;
use processor::Processor;
use std::sync::atomic::Ordering;

const _: () = assert!(size_of::<Op>() == size_of::<Slot>());

/// Whether an operation may do the work of two instructions. Counting and tracing forbid that, and
/// so does the JIT's profile, which must tell whether the second was reached.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Superinstructions {
    On,
    Off,
}

#[derive(Default)]
pub(super) struct Code {
    /// By [`Pc`].
    ops: Vec<Op>,
    /// The lists of operands that do not fit in their operations.
    pool: Vec<u32>,
    /// How many functions it has.
    functions: usize,
    /// The operations for throws depend on this.
    throws_leave_thunks: bool,
}

impl Code {
    /// Adds the functions that it does not have yet.
    pub fn quicken(&mut self, image: &Image, superinstructions: Superinstructions) {
        let (executable, module) = (image.executable, image.executable.module());
        let throws_leave_thunks = executable.throws_leave_thunks();
        if self.ops.is_empty() || self.throws_leave_thunks != throws_leave_thunks {
            let mut ops = Vec::with_capacity(executable.extent());
            ops.extend([Op::Resumable { back: Back { dst: Reg(0), frame: 1 } }, Op::Halt]);
            *self = Code { ops, pool: Vec::new(), functions: 0, throws_leave_thunks };
        }
        let Code { ops, pool, functions, .. } = self;
        for (id, function) in
            module.functions_from(std::mem::replace(functions, module.functions.len()))
        {
            let start = executable.start(id);
            for (index, instr) in function.code.iter().enumerate() {
                let pc = Pc(start.0 + index as u32);
                let mut at = Quickener { image, function, instr, start, pc, pool };
                let pairs = superinstructions == Superinstructions::On;
                let op = Op::select(&mut at, function.code.get(index + 1).filter(|_| pairs));
                let is_resumed =
                    instr.flow() == Flow::Calls || matches!(instr, Instr::Catch { .. });
                assert!(!is_resumed || op.starts_with_back(), "a return finds its way back");
                ops.push(op);
            }
        }
    }
}

/// Runs from the instruction that the registers give. `None` is a pause before that instruction.
///
/// # Safety
/// `code` and `meters` are made from `executable`, and the registers meet the invariant of
/// [`processor`].
pub(super) unsafe fn interpret<const DUTY: u8>(
    executable: &Executable,
    code: &Code,
    registers: &Registers,
    meters: &mut Meters,
) -> Option<Exit> {
    let (ops, records) = (code.ops.as_ptr().cast::<Slot>(), meters.records.as_mut_ptr());
    // SAFETY: as the caller promises.
    let mut cpu =
        unsafe { Processor::<DUTY>::new(executable, registers, ops, &code.pool, records) };
    // The dispatch is a quarter slower if it straddles a cache line, so its place is not left to
    // the linker.
    #[cfg(target_arch = "x86_64")]
    // SAFETY: this only pads with instructions that do nothing.
    unsafe {
        std::arch::asm!(".p2align 6", options(nomem, nostack, preserves_flags))
    };
    let exit = loop {
        // SAFETY: by the processor's invariant, it stands at one of the operations.
        let op = unsafe { &*cpu.current().cast::<Op>() };
        if DUTY >= duty::COSTS
            && let Some(centre) =
                meters.centres.get((cpu.current().addr() - ops.addr()) / size_of::<Slot>())
        {
            registers.centre.store(centre.0, Ordering::Relaxed);
        }
        if DUTY >= duty::COUNT && !matches!(op, Op::Halt) {
            if meters.instructions == meters.pause_at {
                break None;
            }
            meters.instructions += 1;
        }
        if let Some(exit) = op.perform(&mut cpu) {
            break Some(exit);
        }
    };
    cpu.save();
    exit
}
