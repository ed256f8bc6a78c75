//! The stack of frames and the stack of handlers.
//!
//! Invariant: the word below a frame is the resume point of its caller, whose own frame starts
//! `Site::frame` words lower, and so on down to [`Pc::HALT`]. In each of those frames the registers
//! that its call keeps hold values. Every handler below the top is of one of those frames. Neither
//! stack holds an address of the other or of itself, so both can move.

use crate::bytecode::{Executable, Function, NARROW_REGISTERS, Pc, Reg};
use crate::heap::{Collection, Collector, Region, Scope};
use crate::limit::{Limit, Refused};
use crate::registers::{Handler, NEXT_NAME, Registers, ResumePoint};
use crate::value::{HANDLER_OFFSET_MASK, Header, Value, WORD};
use std::sync::Arc;

/// Machine code tests the limit before a call rather than after, so above it there is room for two
/// narrow frames and the arguments of a third.
const SLACK_WORDS: usize = 3 * NARROW_REGISTERS as usize + 16;
const INITIAL_WORDS: usize = (256 << 10) / WORD;
const INITIAL_HANDLERS: usize = 1024;
const MOST_KEPT_WORDS: usize = (32 << 20) / WORD;
const GROWTH: usize = 8;
const HANDLER_WORDS: usize = size_of::<Handler>() / WORD;
/// An object's header must be able to count them.
const MAX_HANDLERS: usize = (1 << (64 - Header::MEMO_SHIFT)) - 2;
/// Set in a resume point's word by a collection. While it is there, the callee has not returned,
/// so nothing below has changed and a minor collection can stop.
const SCANNED: u64 = 1 << 32;

/// What a stack that is being measured starts with. It is no value, resume point or handler's key.
const UNTOUCHED: u64 = 0xdead_dead_dead_de01;

/// A frame, as its offset in words from the bottom of the stack.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Frame(pub usize);

pub(crate) struct Stack {
    registers: Arc<Registers>,
    frames: Region,
    handlers: Region,
    max_words: usize,
    collection: Collection,
}

impl Stack {
    pub fn new(
        registers: Arc<Registers>,
        max_bytes: usize,
        collection: Collection,
    ) -> Result<Stack, Limit> {
        let max_words = (max_bytes / WORD).min(u32::MAX as usize - SLACK_WORDS);
        let frames = region(INITIAL_WORDS.min(max_words) + SLACK_WORDS, collection)?;
        let handlers = region(INITIAL_HANDLERS * HANDLER_WORDS, collection)?;
        let stack = Stack { registers, frames, handlers, max_words, collection };
        stack.publish(Frame(0));
        Ok(stack)
    }

    fn publish(&self, current: Frame) {
        // The old limit is an address in the old stack, so the next call must go to the driver.
        self.registers.stack_limit.store(0, std::sync::atomic::Ordering::Relaxed);
        self.registers.stack_base.set(self.frames.start());
        self.registers.handlers.set(self.handlers.start().cast());
        self.registers.handlers_bytes.set(self.handlers.words() * WORD);
        self.set_current(current);
    }

    /// Empties both stacks, and makes a frame that returns to [`Pc::HALT`].
    pub fn reset(&mut self) {
        self.cut_handlers(0);
        self.push_frame(Frame(1), Pc::HALT);
    }

    /// Gives back what a deep recursion has taken. No run is going on.
    #[inline]
    pub fn shrink(&mut self) -> Result<(), Limit> {
        if self.frames.words() + self.handlers.words() > MOST_KEPT_WORDS {
            *self = Stack::new(self.registers.clone(), self.max_words * WORD, self.collection)?;
        }
        Ok(())
    }

    /// The highest address at which a frame may start.
    pub fn limit(&self) -> usize {
        self.frames.end().wrapping_sub(SLACK_WORDS) as usize
    }

    pub fn current(&self) -> Frame {
        Frame(self.frames.offset(self.registers.fp.get()))
    }

    pub fn set_current(&self, frame: Frame) {
        self.registers.fp.set(self.frames.start().wrapping_add(frame.0));
    }

    fn slot(&self, offset: usize) -> *mut u64 {
        assert!(offset < self.frames.words(), "a frame has room for its registers");
        self.frames.start().wrapping_add(offset)
    }

    /// The word at an offset, which is a value if it is a live register.
    pub fn word(&self, offset: usize) -> Value {
        // SAFETY: `slot` checks the bounds, and a region is initialised.
        Value(unsafe { *self.slot(offset) })
    }

    pub fn set_word(&mut self, offset: usize, value: Value) {
        // SAFETY: `slot` checks the bounds.
        unsafe { *self.slot(offset) = value.bits() };
    }

    /// The words from an offset on.
    #[inline]
    pub fn words(&mut self, offset: usize, count: usize) -> &mut [Value] {
        assert!(offset + count <= self.frames.words(), "room for frames is reserved");
        // SAFETY: they are within the region, which is initialised and borrowed with `self`.
        unsafe { std::slice::from_raw_parts_mut(self.frames.start().add(offset).cast(), count) }
    }

    pub fn get(&self, reg: Reg) -> Value {
        self.word(self.current().0 + reg.0 as usize)
    }

    pub fn set(&mut self, reg: Reg, value: Value) {
        self.set_word(self.current().0 + reg.0 as usize, value);
    }

    /// Makes `frame` current, to return to `resume`.
    pub fn push_frame(&mut self, frame: Frame, resume: Pc) {
        self.set_word(frame.0 - 1, Value(ResumePoint::of(resume).0.into()));
        self.set_current(frame);
    }

    pub fn resume_point(&self, frame: Frame) -> Pc {
        ResumePoint(self.word(frame.0 - 1).bits() as u32).pc()
    }

    /// The frame that has made the call of one, and that call.
    #[inline]
    pub fn caller(&self, executable: &Executable, frame: Frame) -> Option<(Frame, Pc)> {
        let call = Some(self.resume_point(frame)).filter(|&resume| resume != Pc::HALT)?.previous();
        Some((Frame(frame.0 - executable.site(call).frame as usize), call))
    }

    /// The frames below one, nearest first, each with the call that it waits at.
    pub fn callers<'a>(
        &'a self,
        executable: &'a Executable,
        mut frame: Frame,
    ) -> impl Iterator<Item = (Frame, Pc)> + 'a {
        std::iter::from_fn(move || {
            let caller = self.caller(executable, frame)?;
            frame = caller.0;
            Some(caller)
        })
    }

    /// Makes sure that a frame could start so many words above the current one.
    #[inline]
    pub fn reserve(&mut self, words: usize) -> Result<(), Limit> {
        let needed = self.current().0 + words;
        if needed + SLACK_WORDS <= self.frames.words() { Ok(()) } else { self.grow(needed) }
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> Result<(), Limit> {
        let (current, capacity) = (self.current(), self.frames.words() - SLACK_WORDS);
        let allowed = self.max_words.saturating_sub(self.handler_count() * HANDLER_WORDS);
        if needed > allowed {
            return Err(Limit::Stack);
        }
        let sized = |growth: usize| {
            region((growth * capacity).clamp(needed, allowed) + SLACK_WORDS, self.collection)
        };
        let grown = sized(GROWTH).or_else(|_| sized(2)).map_err(|_| Limit::StackRefused)?;
        move_into(&mut self.frames, grown);
        self.publish(current);
        Ok(())
    }

    /// How far the two stacks have ever grown, if they are being measured.
    pub fn peak_bytes(&self) -> usize {
        let touched = |region: &Region| {
            // SAFETY: a region is initialised, and no engine runs while the stack is borrowed.
            let words = unsafe { std::slice::from_raw_parts(region.start(), region.words()) };
            words.iter().rposition(|&word| word != UNTOUCHED).map_or(0, |last| last + 1)
        };
        (touched(&self.frames) + touched(&self.handlers)) * WORD
    }

    pub fn handler_count(&self) -> usize {
        Value(self.registers.next_name.get()).handler_offset() / size_of::<Handler>()
    }

    pub fn handlers(&self) -> &[Handler] {
        // SAFETY: the region holds a handler at each place below the top.
        unsafe { std::slice::from_raw_parts(self.handlers.start().cast(), self.handler_count()) }
    }

    /// Pops all but the lowest `count` handlers.
    pub fn cut_handlers(&mut self, count: usize) {
        let offset = (count.min(self.handler_count()) * size_of::<Handler>()) as u64;
        self.registers.next_name.update(|name| name & !HANDLER_OFFSET_MASK | offset);
    }

    /// The index of a name's handler, unless its `try` has ended.
    pub fn handler_of(&self, name: Value) -> Option<usize> {
        let index = name.handler_offset() / size_of::<Handler>();
        self.handlers().get(index).filter(|handler| handler.key == name).map(|_| index)
    }

    /// Pushes a handler under a prompt, or else under a new name, which it returns.
    pub fn push_handler(
        &mut self,
        prompt: Option<Value>,
        frame: Frame,
        resume: ResumePoint,
    ) -> Result<Value, Limit> {
        let count = self.handler_count();
        if count * HANDLER_WORDS == self.handlers.words() {
            let allowed =
                (self.max_words.saturating_sub(frame.0) / HANDLER_WORDS).min(MAX_HANDLERS);
            if count >= allowed {
                return Err(Limit::Stack);
            }
            let grown = region((GROWTH / 2 * count).min(allowed) * HANDLER_WORDS, self.collection)
                .map_err(|_| Limit::StackRefused)?;
            move_into(&mut self.handlers, grown);
            self.publish(self.current());
        }
        let name = Value(self.registers.next_name.get());
        let handler = Handler { key: prompt.unwrap_or(name), frame: frame.0 as u32, resume };
        // SAFETY: the region has room for one more.
        unsafe { self.handlers.start().cast::<Handler>().add(count).write(handler) };
        self.registers.next_name.set(name.bits().wrapping_add(NEXT_NAME));
        Ok(name)
    }

    /// Where a frame that is at a call or a throw has its own thunk, if it is of a shared one.
    pub fn own_thunk(executable: &Executable, (frame, pc): (Frame, Pc)) -> Option<usize> {
        let is_held = executable.site(pc).live.contains(Function::OWN_THUNK);
        (is_held && executable.function_at(pc).is_shared_thunk())
            .then_some(frame.0 + Function::OWN_THUNK.0 as usize)
    }

    /// Visits the live registers and the remaining code of every frame, given the instruction that
    /// the current one is at.
    pub fn visit_roots(&mut self, executable: &Executable, pc: Pc, collector: &mut Collector) {
        let (mut fp, mut site) = (self.registers.fp.get(), executable.site(pc));
        let (mut live, thunks_restart) = (site.all_live(), executable.module().thunks_restart);
        collector.visit_code(pc);
        // SAFETY: by the invariant, the walk stays within the frames and visits only values.
        unsafe {
            loop {
                let register = move |reg: Reg| fp.add(reg.0 as usize).cast::<Value>();
                if thunks_restart
                    && executable.function(site.function).is_shared_thunk()
                    && live.narrow.contains(Function::OWN_THUNK)
                {
                    live.narrow.remove(Function::OWN_THUNK);
                    collector.visit_own_thunk(register(Function::OWN_THUNK));
                }
                executable.for_each(live, |reg| collector.visit(&mut *register(reg)));
                let link = *fp.sub(1);
                let resume = ResumePoint(link as u32).pc();
                if resume == Pc::HALT || link & SCANNED != 0 && collector.scope == Scope::Nursery {
                    return;
                }
                *fp.sub(1) = link | SCANNED;
                site = executable.site(resume.previous());
                (live, fp) = (site.all_kept(), fp.sub(site.frame as usize));
                collector.visit_caller(resume.previous());
            }
        }
    }
}

fn region(words: usize, collection: Collection) -> Result<Region, Refused> {
    let region = Region::new(words)?;
    if collection == Collection::Full {
        // SAFETY: the region has so many words, and nothing else refers to it yet.
        unsafe { std::slice::from_raw_parts_mut(region.start(), words) }.fill(UNTOUCHED);
    }
    Ok(region)
}

fn move_into(region: &mut Region, grown: Region) {
    // SAFETY: the regions are distinct, and the copy fits both.
    unsafe {
        std::ptr::copy_nonoverlapping(
            region.start(),
            grown.start(),
            region.words().min(grown.words()),
        )
    };
    *region = grown;
}
