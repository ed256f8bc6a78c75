//! Multi-prompt, multi-shot delimited continuations.
//!
//! A prompt is a handler whose key is chosen by the program. A continuation is a copy of the frames
//! above the one that pushed it, and of their handlers. Frames hold no addresses and their resume
//! points pass for integers, so with its dead registers cleared it is an object like any other.
//!
//! Its fields are: the number of handlers; the key, frame and resume point of each; and the frames,
//! each followed by the point at which it resumes.

use super::stack::Frame;
use super::step::Stepped;
use super::{Machine, ResumePoint};
use crate::bytecode::{ConId, NARROW_REGISTERS, Reg};
use crate::failure::Stop;
use crate::heap::View;
use crate::heap::value::{Header, Immediate, ObjectKind, Value, words};

const HANDLER_FIELDS: usize = 3;

impl Machine<'_> {
    pub(super) fn prompt(&self, reg: Reg) -> Result<Value, Stop> {
        let value = self.stack.get(reg);
        value
            .payload(Immediate::Prompt)
            .map(|_| value)
            .ok_or_else(|| self.mismatch("a prompt", value))
    }

    fn find_prompt(&self, reg: Reg) -> Result<usize, Stop> {
        let prompt = self.prompt(reg)?;
        self.stack
            .handlers()
            .iter()
            .rposition(|handler| handler.key == prompt)
            .ok_or_else(|| self.missing_prompt())
    }

    pub(super) fn abort(&mut self, prompt: Reg, payload: Reg) -> Stepped {
        let handler = self.find_prompt(prompt)?;
        self.reserve(words(2))?;
        let payload = self.stack.get(payload);
        let pair = self.heap.room(|room, _| room.data(ConId::PAIR, &[payload, Value::UNIT]));
        self.land(handler, pair)
    }

    pub(super) fn capture(&mut self, prompt: Reg, payload: Reg) -> Stepped {
        let (handler, executable) = (self.find_prompt(prompt)?, self.executable());
        let (owner, top) = (
            Frame(self.stack.handlers()[handler].frame as usize),
            (self.stack.current(), self.pc()),
        );
        let extent = |(frame, call): (Frame, _)| frame.0 + executable.site(call).frame as usize;
        let below = self.stack.callers(executable, top.0);
        let bottom = [top]
            .into_iter()
            .chain(below)
            .take_while(|&(frame, _)| frame > owner)
            .last()
            .map_or(extent(top), |(frame, _)| frame.0);
        let first_inside = handler
            + self.stack.handlers()[handler..]
                .partition_point(|inner| inner.frame as usize == owner.0);
        let handler_count = self.stack.handler_count() - first_inside;
        let frames_at = 1 + HANDLER_FIELDS * handler_count;
        let count = frames_at + extent(top) - bottom;
        self.reserve(words(count) + words(2))?;

        let mut fields = std::mem::take(&mut self.captured);
        fields.clear();
        fields.push(Value::int(handler_count as i64));
        for inner in &self.stack.handlers()[first_inside..] {
            fields.extend([
                inner.key,
                Value::int((inner.frame as usize - bottom) as i64),
                Value(inner.resume.0.into()),
            ]);
        }
        fields.resize(count, Value::int(0));
        for (frame, call) in [top]
            .into_iter()
            .chain(self.stack.callers(executable, top.0))
            .take_while(|&(frame, _)| frame > owner)
        {
            let site = executable.site(call);
            let copy = &mut fields[frames_at + frame.0 - bottom..][..site.frame as usize];
            let last = copy.len() - 1;
            let mut keep =
                |reg: Reg| copy[reg.0 as usize] = self.stack.word(frame.0 + reg.0 as usize);
            if last > NARROW_REGISTERS as usize {
                (0..last as u32).map(Reg).for_each(keep)
            } else {
                site.kept.iter().for_each(&mut keep)
            }
            copy[last] = Value(ResumePoint::of(call.next()).0.into());
        }
        let payload = self.stack.get(payload);
        let pair = self.heap.room(|room, _| {
            let continuation = room.object(
                Header::new(ObjectKind::Continuation, 0, count),
                count,
                fields.iter().copied(),
            );
            room.data(ConId::PAIR, &[payload, continuation])
        });
        self.captured = fields;
        self.land(handler, pair)
    }

    pub(super) fn resume(&mut self, continuation: Reg, body: Reg) -> Stepped {
        let (continuation, body) = (self.stack.get(continuation), self.stack.get(body));
        let View::Continuation(fields) = self.heap.view(continuation) else {
            return Err(self.mismatch("a continuation", continuation));
        };
        // A wide frame needs as much again above it, for the arguments of its calls.
        let room = self.executable().site(self.pc()).frame as usize + 2 * fields.len();
        self.check_not_running(body)?;
        self.stack.reserve(room)?;
        self.leave_frame();
        let (fields, bottom) =
            (self.heap.children(self.heap.settled(continuation)), self.stack.current().0);
        let number = |field: Value| field.as_int().unwrap_or(0) as usize;
        let (handlers, frames) = fields[1..].split_at(HANDLER_FIELDS * number(fields[0]));
        for handler in handlers.chunks_exact(HANDLER_FIELDS) {
            self.stack.push_handler(
                Some(handler[0]),
                Frame(bottom + number(handler[1])),
                ResumePoint(handler[2].bits() as u32),
            )?;
        }
        (bottom..).zip(frames).for_each(|(offset, &word)| self.stack.set_word(offset, word));
        self.stack.set_current(Frame(bottom + frames.len()));
        self.force(body)
    }
}
