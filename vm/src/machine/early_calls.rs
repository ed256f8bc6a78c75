//! Undoing *early calls*, which stand for thunks while the heap [is eager](crate::heap::Heap::is_eager).
//!
//! ```text
//!       JumpUnlessEager lazy
//!       Call t ← f(captures)
//!       JumpIfUndone lazy
//!       …
//! lazy: Thunk t ← f(captures)
//! ```
//!
//! The callee is pure, so its frames can be dropped at any instruction. All that it can have changed
//! are the thunks that it has begun. Those have kept their captures, and so can start again.

use super::stack::{Frame, Stack};
use super::{Exit, Machine};
use crate::bytecode::{Instr, Pc};
use crate::limit::Limit;
use crate::value::Value;

impl Machine<'_> {
    /// After a collection: stops being eager if too much is alive. If that takes undoing a call, it fails
    /// the current instruction, and the driver then calls [`Machine::undo_early_calls`].
    pub(super) fn limit_eagerness(&mut self) -> Result<(), Limit> {
        if !self.heap.has_outgrown_eagerness() {
            return Ok(());
        }
        match self.outermost_early_call() {
            Some(_) if self.has_lost_own_thunk() => {}
            Some(_) => return Err(Limit::Heap),
            None => self.heap.end_eagerness(),
        }
        Ok(())
    }

    /// Returns from the outermost early call, if there is one.
    pub(super) fn undo_early_calls(&mut self) -> Option<Exit> {
        let callee = self.outermost_early_call()?;
        let (executable, current) = (self.executable(), (self.stack.current(), self.pc()));
        let frames = std::iter::once(current).chain(self.stack.callers(executable, current.0));
        for place in frames.take_while(|&(frame, _)| frame >= callee) {
            let thunk = Stack::own_thunk(executable, place).map(|offset| self.stack.word(offset));
            self.heap.undo_frame(thunk);
        }
        self.heap.end_eagerness();
        let older = self.stack.handlers().partition_point(|it| Frame(it.frame as usize) < callee);
        self.stack.cut_handlers(older);
        self.stack.set_current(callee);
        self.registers.value.set(Value::UNIT);
        self.go_to(self.stack.resume_point(callee));
        Some(Exit::Return)
    }

    /// The frame of its callee.
    fn outermost_early_call(&self) -> Option<Frame> {
        if !self.heap.is_eager() || self.pc() == Pc::HALT {
            return None;
        }
        let executable = self.executable();
        let is_early = |&(_, call): &(Frame, Pc)| {
            matches!(executable.instr(call.next()), Instr::JumpIfUndone { .. })
        };
        let (caller, call) =
            self.stack.callers(executable, self.stack.current()).filter(is_early).last()?;
        Some(Frame(caller.0 + executable.site(call).frame as usize))
    }

    /// Only a thunk that is about to fail has, and its failure is the one to report.
    fn has_lost_own_thunk(&self) -> bool {
        let (executable, pc) = (self.executable(), self.pc());
        executable.function_at(pc).is_shared_thunk()
            && Stack::own_thunk(executable, (self.stack.current(), pc)).is_none()
    }
}
