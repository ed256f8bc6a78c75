//! What machine code calls in the machine.
//!
//! Machine code has no tables for unwinding. So a panic, as of the host's writer, is caught here and
//! carried out like any other failure, and `run` sets it going again.

use super::Stepped;
use super::{Exit, Machine};
use crate::bytecode::Instr;
use crate::failure::Stop;
use std::panic::{AssertUnwindSafe, catch_unwind};

impl Machine<'_> {
    /// Runs the instruction at `at` for machine code, which has put its live registers in the
    /// frame. Machine code goes on by itself if it gets `Exit::Step`, from wherever `at` then is.
    ///
    /// # Safety
    /// `machine` is the one that was given to [`Tier::run`](super::Tier::run), and the registers are
    /// up to date.
    pub unsafe extern "C" fn step_for_tier(machine: *mut Machine) -> Exit {
        // SAFETY: the driver has lent the machine to the tier.
        unsafe { &mut *machine }.report(|machine| match machine.instr() {
            Instr::Primitive { .. } => machine.step_primitive().map(|()| None),
            _ => machine.step(),
        })
    }

    /// [`Machine::step_for_tier`] for throws and the instructions on continuations, which always go elsewhere.
    ///
    /// # Safety
    /// As for that.
    pub unsafe extern "C" fn control_for_tier(machine: *mut Machine) -> Exit {
        // SAFETY: the driver has lent the machine to the tier.
        unsafe { &mut *machine }.report(|machine| machine.control(machine.instr()))
    }

    /// After a panic the machine is only dropped, so no one sees the state that it was left in.
    #[inline]
    fn report(&mut self, step: impl FnOnce(&mut Self) -> Stepped) -> Exit {
        let stop = match catch_unwind(AssertUnwindSafe(|| step(self))) {
            Ok(Ok(exit)) => return exit.unwrap_or(Exit::Step),
            Ok(Err(stop)) => stop,
            Err(payload) => Stop::Panicked(payload),
        };
        self.pending = Some(stop);
        Exit::Failed
    }
}
