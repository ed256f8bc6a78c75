//! Multi-prompt, multi-shot delimited continuations.
//!
//! A prompt is a handler whose key is chosen by the program. A continuation is a copy of the frames
//! above the one that pushed it, and of their handlers. Frames hold no addresses and their resume
//! points pass for integers, so with its dead registers cleared it is an object like any other.
//!
//! Its fields are: the number of handlers; the key, frame and resume point of each; and the frames,
//! each followed by the point at which it resumes.

use super::quick_control::HANDLER_FIELDS;
use super::stack::Frame;
use super::{Exit, Machine, ResumePoint, Stepped};
use crate::bytecode::{ConId, Instr, Reg};
use crate::failure::Stop;
use crate::value::{Header, Immediate, ObjectKind, Value, words};

impl Machine<'_> {
    /// Runs an instruction that goes to another frame, and cuts or extends the stack to get there.
    #[inline]
    pub(super) fn control(&mut self, instr: &Instr) -> Stepped {
        if let Some((routine, operands)) = self.image.quick_control(instr) {
            let [first, second] = operands.map(|reg| self.stack.get(reg));
            // SAFETY: the machine stands at the instruction, and these are its operands.
            if unsafe {
                routine(&self.registers, self.image.waiting_frames().as_ptr(), first, second)
            } {
                return Ok(Some(Exit::Return));
            }
        }
        match *instr {
            Instr::Capture { prompt, payload, .. } => self.capture(prompt, payload),
            Instr::Abort { prompt, payload } => self.abort(prompt, payload),
            Instr::Resume { continuation, body, .. } | Instr::TailResume { continuation, body } => {
                self.resume(continuation, body)
            }
            Instr::Throw { spelling, name, payload } => self.throw(spelling, name, payload),
            _ => unreachable!("{} is no control operator", instr.name()),
        }
    }

    #[inline]
    pub(super) fn prompt(&self, reg: Reg) -> Result<Value, Stop> {
        let value = self.stack.get(reg);
        value
            .payload(Immediate::Prompt)
            .map(|_| value)
            .ok_or_else(|| self.mismatch("a prompt", value))
    }

    #[inline]
    fn find_prompt(&self, reg: Reg) -> Result<usize, Stop> {
        let prompt = self.prompt(reg)?;
        self.stack
            .handlers()
            .iter()
            .rposition(|handler| handler.key == prompt)
            .ok_or_else(|| self.missing_prompt())
    }

    fn abort(&mut self, prompt: Reg, payload: Reg) -> Stepped {
        let handler = self.find_prompt(prompt)?;
        self.reserve(words(2))?;
        let payload = self.stack.get(payload);
        let pair = self.heap.room(|room, _| room.data(ConId::PAIR, &[payload, Value::UNIT]));
        self.detach_thunks(handler);
        self.land(handler, pair)
    }

    fn capture(&mut self, prompt: Reg, payload: Reg) -> Stepped {
        let (handler, executable) = (self.find_prompt(prompt)?, self.executable());
        let (owner, top) = (
            Frame(self.stack.handlers()[handler].frame as usize),
            (self.stack.current(), self.pc()),
        );
        let extent = |(frame, call): (Frame, _)| frame.0 + executable.site(call).frame as usize;
        let (mut bottom, mut callers) = (
            if top.0 > owner { top.0.0 } else { extent(top) },
            self.stack.callers(executable, top.0),
        );
        while let Some((frame, _)) = callers.next().filter(|&(frame, _)| frame > owner) {
            bottom = frame.0;
        }
        drop(callers);
        let first_inside = handler
            + self.stack.handlers()[handler..]
                .partition_point(|inner| inner.frame as usize == owner.0);
        let handler_count = self.stack.handler_count() - first_inside;
        let frames_at = 1 + HANDLER_FIELDS * handler_count;
        let count = frames_at + extent(top) - bottom;
        self.reserve(words(count) + words(2))?;
        let payload = self.stack.get(payload);
        self.detach_thunks(handler);

        let stack = &self.stack;
        let fill = |fields: &mut [Value]| {
            fields[0] = Value::int(handler_count as i64);
            for (copy, inner) in fields[1..frames_at]
                .chunks_exact_mut(HANDLER_FIELDS)
                .zip(&stack.handlers()[first_inside..])
            {
                let frame = Value::int((inner.frame as usize - bottom) as i64);
                copy.copy_from_slice(&[inner.key, frame, Value(inner.resume.0.into())]);
            }
            let (mut next, mut callers) = (Some(top), stack.callers(executable, top.0));
            while let Some((frame, call)) = next.filter(|&(frame, _)| frame > owner) {
                let site = executable.site(call);
                let last = site.frame as usize - 1;
                let copy = &mut fields[frames_at + frame.0 - bottom..][..=last];
                let keep = |reg: Reg| copy[reg.0 as usize] = stack.word(frame.0 + reg.0 as usize);
                executable.for_each(site.all_kept(), keep);
                copy[last] = Value(ResumePoint::of(call.next()).0.into());
                next = callers.next();
            }
        };
        let pair = self.heap.room(|room, _| {
            let continuation =
                room.filled(Header::new(ObjectKind::Continuation, 0, count), count, fill);
            room.data(ConId::PAIR, &[payload, continuation])
        });
        self.land(handler, pair)
    }

    fn resume(&mut self, continuation: Reg, body: Reg) -> Stepped {
        let (continuation, body) = (self.stack.get(continuation), self.stack.get(body));
        if !self.heap.is(continuation, ObjectKind::Continuation) {
            return Err(self.mismatch("a continuation", continuation));
        }
        // Any of the frames may be wide, and then needs what its `Reserve` once made sure of.
        let room = self.executable().site(self.pc()).frame as usize
            + self.heap.children(continuation).len()
            + 2 * self.executable().widest() as usize;
        self.check_can_force(body)?;
        self.stack.reserve(room)?;
        self.leave_frame();
        let (fields, bottom) = (self.heap.children(continuation), self.stack.current().0);
        let number = |field: Value| field.as_int().unwrap_or(0) as usize;
        let (handlers, frames) = fields[1..].split_at(HANDLER_FIELDS * number(fields[0]));
        for handler in handlers.chunks_exact(HANDLER_FIELDS) {
            self.stack.push_handler(
                Some(handler[0]),
                Frame(bottom + number(handler[1])),
                ResumePoint(handler[2].bits() as u32),
            )?;
        }
        self.stack.words(bottom, frames.len()).copy_from_slice(frames);
        self.stack.set_current(Frame(bottom + frames.len()));
        self.force(body)
    }
}
