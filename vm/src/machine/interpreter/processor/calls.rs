//! Calls, returns and thunks. Without a [`Back`], a call is a tail call.

use super::objects::untagged;
use super::{Context, Done, Processor, RegisterList, Transfer, duty, rare, require};
use crate::bytecode::Reg;
use crate::machine::interpreter::operands::{Back, Local, Offset, Slot};
use crate::machine::profile::bump;
use crate::machine::tier::Exit;
use crate::registers::ResumePoint;
use crate::value::*;
use std::mem::MaybeUninit;
use std::sync::atomic::Ordering;

/// So many arguments are passed through the native stack.
const FEW: usize = 16;

impl<const DUTY: u8> Processor<'_, DUTY> {
    /// Counts a visit to the current operation.
    #[inline(always)]
    fn is_hot(&mut self) -> bool {
        DUTY >= duty::HEAT && {
            let heat = &mut self.record().heat;
            *heat = heat.saturating_sub(1);
            *heat < 0
        }
    }

    /// Starts a function, whose inputs are in the frame.
    #[inline(always)]
    fn enter<T>(&mut self, start: *const Slot) -> Done<T> {
        self.op = start;
        let registers = self.context.registers;
        let is_starved = DUTY >= duty::FUEL && registers.fuel.get() == 0;
        if self.fp.addr() > registers.stack_limit.load(Ordering::Relaxed)
            || is_starved
            || self.is_hot()
        {
            std::hint::cold_path();
            return Err(Transfer::Leave(Exit::Enter));
        }
        if DUTY >= duty::FUEL {
            registers.fuel.update(|fuel| fuel - 1);
        }
        Err(Transfer::Jumped)
    }

    #[inline(always)]
    pub fn repeat(&mut self, Offset(start): Offset) -> Done {
        self.enter(self.op.wrapping_byte_offset(start as isize))
    }

    #[inline(always)]
    fn push_frame(&mut self, back: Option<Back>) {
        if let Some(Back { frame, .. }) = back {
            // SAFETY: the stack has slack above every frame for the start of a callee's.
            unsafe {
                self.fp = self.fp.add(frame as usize);
                *self.fp.sub(1) = self.op.add(1).byte_offset_from(self.context.ops) as u64;
            }
        }
    }

    /// Moves to the callee's frame, with the arguments at its bottom.
    #[inline(always)]
    fn pass<L: RegisterList>(&mut self, back: Option<Back>, arguments: &L) {
        let (from, arguments) = (self.fp, arguments.locals(self.context.pool));
        let to = from.wrapping_add(back.map_or(0, |back| back.frame as usize));
        if L::FIXED.is_some_and(|count| count <= FEW) {
            // SAFETY: the registers are in the frame, and the stack has slack for the arguments.
            unsafe { pass_few(from, to, arguments) };
        } else {
            // SAFETY: likewise.
            unsafe { pass_any(from, to, arguments) };
        }
        self.push_frame(back);
    }

    #[inline(always)]
    pub fn call(
        &mut self,
        back: Option<Back>,
        start: Offset,
        arguments: &impl RegisterList,
    ) -> Done {
        self.pass(back, arguments);
        self.repeat(start)
    }

    #[inline(always)]
    pub fn apply(
        &mut self,
        back: Option<Back>,
        callee: Local,
        arguments: &impl RegisterList,
    ) -> Done {
        let (closure, given) = (self.get(callee), arguments.locals(self.context.pool).len());
        let Some(header) = self.header_in(callee) else { return rare() };
        if DUTY >= duty::HEAT && header.is(ObjectKind::Closure) {
            let counts = &mut self.record().counts;
            counts.vote(header);
            if header.arity() != given {
                bump(&mut counts.adapted);
            }
        }
        let start = if header.bits() as u8 == Header::closure_byte(given) {
            header.id()
        } else {
            require(header.is(ObjectKind::Closure))?;
            // SAFETY: there is an adapter for each pair of different arities in the module.
            let adapter = unsafe {
                self.context.executable.adapter(given, header.arity()).unwrap_unchecked()
            };
            self.context.executable.start(adapter).0
        };
        self.pass(back, arguments);
        self.set(Reg(given as u32), closure);
        self.enter(self.context.ops.wrapping_add(start as usize))
    }

    /// The header and the first field of the thunk in a register, if it holds one.
    #[inline(always)]
    fn thunk_in(&mut self, reg: Local) -> Option<(Header, Value)> {
        let (value, thunk) = (self.get(reg), untagged(self.get(reg), THUNK_TAG));
        if !value.is_thunk() {
            return None;
        }
        // SAFETY: a value with a thunk's tag points to a header, and every thunk has a field.
        let (header, first) = unsafe { (Header(*thunk), Value(*thunk.add(1))) };
        if DUTY >= duty::HEAT {
            let counts = &mut self.record().counts;
            let is_finished = header.is(ObjectKind::Indirection);
            bump(if is_finished { &mut counts.finished } else { &mut counts.unfinished });
            if header.is(ObjectKind::Thunk) {
                counts.vote(header);
            }
        }
        Some((header, first))
    }

    /// Gives the value, unless it has to enter a thunk.
    #[inline(always)]
    pub fn force(&mut self, back: Option<Back>, src: Local) -> Done<Value> {
        let value = self.get(src);
        let Some((header, first)) = self.thunk_in(src) else { return Ok(value) };
        if header.is(ObjectKind::Thunk) {
            self.push_frame(back);
            self.set(Reg(0), value);
            return self.enter(self.context.ops.wrapping_add(header.id() as usize));
        }
        require(header.is(ObjectKind::Indirection))?;
        Ok(first)
    }

    #[inline(always)]
    pub fn is_eager(&self) -> bool {
        self.context.registers.is_eager.get()
    }

    #[inline(always)]
    pub fn peek(&mut self, dst: Local, src: Local, otherwise: Offset) -> Done {
        let Some((header, first)) = self.thunk_in(src) else { return self.copy(dst, src) };
        self.jump_if(!header.is(ObjectKind::Indirection), otherwise)?;
        self.produce(dst, first)
    }

    /// Gives a thunk its value, and returns that.
    #[inline(always)]
    pub fn update(&mut self, thunk: Local, src: Local) -> Done<Value> {
        let (thunk, value, registers) = (self.get(thunk), self.get(src), self.context.registers);
        require(thunk.is_thunk() && !value.is_thunk())?;
        if !registers.is_young(thunk) {
            let top = registers.remembered_top.get();
            require(top != registers.remembered_end.get())?;
            // SAFETY: the buffer is not full.
            unsafe { *top = thunk.bits() };
            registers.remembered_top.set(top.wrapping_add(1));
        }
        let object = untagged(thunk, THUNK_TAG);
        // SAFETY: every thunk has a header and a field.
        unsafe { (*object, *object.add(1)) = (Header::INDIRECTION.bits(), value.bits()) };
        Ok(value)
    }

    #[inline(always)]
    pub fn give_back(&mut self, value: Value) -> Done {
        // SAFETY: the word below a frame is its caller's resume point.
        self.resume(ResumePoint(unsafe { *self.fp.sub(1) } as u32), value)
    }

    #[inline(always)]
    pub fn return_fields(&mut self, first: Local, others: &impl RegisterList) -> Done {
        let Context { registers, pool, .. } = self.context;
        for (result, field) in registers.results.iter().zip(others.locals(pool)) {
            result.set(self.get(field));
        }
        self.give_back(self.get(first))
    }

    #[inline(always)]
    pub fn receive(&mut self, fields: &impl RegisterList) -> Done {
        let Context { registers, pool, .. } = self.context;
        for (result, field) in registers.results.iter().zip(fields.locals(pool)) {
            self.set(field, result.get());
        }
        Ok(())
    }

    /// Goes on after a call, from the callee's frame, or after a `Catch`, from the handler's.
    #[inline(always)]
    pub(super) fn resume(&mut self, point: ResumePoint, value: Value) -> Done {
        self.op = self.context.ops.wrapping_byte_add(point.0 as usize);
        if self.is_hot() {
            self.context.registers.value.set(value);
            return Err(Transfer::Leave(Exit::Return));
        }
        // SAFETY: quickening has checked that the operation before a resume point has one there.
        let &Back { dst, frame } = unsafe { (*self.op.sub(1)).operands.get() };
        self.fp = self.fp.wrapping_sub(frame as usize);
        self.set(dst, value);
        Err(Transfer::Jumped)
    }
}

/// Copies at most [`FEW`] registers of a frame to the words from `to` up, which may overlap them.
///
/// # Safety
/// The stack has those registers and those words.
#[inline(always)]
unsafe fn pass_few(frame: *mut u64, to: *mut u64, arguments: impl ExactSizeIterator<Item = Local>) {
    let (mut buffer, count) = ([MaybeUninit::uninit(); FEW], arguments.len());
    for (slot, argument) in buffer.iter_mut().zip(arguments) {
        // SAFETY: as the caller promises.
        slot.write(unsafe { *frame.add(argument.0 as usize) });
    }
    for (index, slot) in buffer[..count].iter().enumerate() {
        // SAFETY: as the caller promises, and this part of the buffer is written. It is copied one
        // word at a time, because a wider load of the registers would stall.
        unsafe { to.add(index).write_volatile(slot.assume_init()) };
    }
}

/// [`pass_few`] for any number.
///
/// # Safety
/// As for that.
#[inline(never)]
unsafe fn pass_any(frame: *mut u64, to: *mut u64, arguments: impl ExactSizeIterator<Item = Local>) {
    // SAFETY: as the caller promises.
    unsafe {
        if arguments.len() <= FEW {
            return pass_few(frame, to, arguments);
        }
        let values: Vec<u64> = arguments.map(|reg| *frame.add(reg.0 as usize)).collect();
        std::ptr::copy_nonoverlapping(values.as_ptr(), to, values.len());
    }
}
