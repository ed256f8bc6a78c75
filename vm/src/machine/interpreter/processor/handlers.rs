//! The handler stack: push, pop and throw.

use super::{Done, Processor, require};
use crate::machine::interpreter::operands::Local;
use crate::registers::{Handler, NEXT_NAME, ResumePoint};
use crate::value::{HANDLER_OFFSET_MASK, Value};

impl<const DUTY: u8> Processor<'_, DUTY> {
    #[inline(always)]
    pub fn push_handler(&mut self, name: Local, resume: ResumePoint) -> Done {
        let (registers, key) =
            (self.context.registers, Value(self.context.registers.next_name.get()));
        require(key.handler_offset() != registers.handlers_bytes.get())?;
        // SAFETY: the frame is in the stack, and the handler stack has room for one more.
        unsafe {
            let frame = self.fp.offset_from_unsigned(registers.stack_base.get()) as u32;
            *registers.handlers.get().byte_add(key.handler_offset()) =
                Handler { key, frame, resume };
        }
        registers.next_name.set(key.bits().wrapping_add(NEXT_NAME));
        self.produce(name, key)
    }

    #[inline(always)]
    pub fn pop(&mut self, bytes: u32) -> Done {
        self.context.registers.next_name.update(|name| name - u64::from(bytes));
        Ok(())
    }

    #[inline(always)]
    pub fn throw(&mut self, name: Local, payload: Local) -> Done {
        let (name, payload, registers) =
            (self.get(name), self.get(payload), self.context.registers);
        let next = Value(registers.next_name.get());
        require(name.handler_offset() < next.handler_offset())?;
        // SAFETY: there is a handler at each offset below the top.
        let handler = unsafe { *registers.handlers.get().byte_add(name.handler_offset()) };
        require(handler.key == name)?;
        registers.next_name.set(next.bits() & !HANDLER_OFFSET_MASK | name.handler_offset() as u64);
        self.fp = registers.stack_base.get().wrapping_add(handler.frame as usize);
        self.resume(handler.resume, payload)
    }
}
