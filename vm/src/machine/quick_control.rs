//! The common cases of capturing and resuming a continuation, which machine code calls directly.
//!
//! [`super::continuation`] has the layout, and every other case. These take none with a wide frame, a
//! thunk to detach or a collection, and then change nothing that matters.
//!
//! Invariant: that of [`super::stack`], with `fp`, `hp` and `at` up to date in the registers.

use crate::bytecode::{ConId, Executable, Flow, Instr, Pc, Reg};
use crate::heap::Room;
use crate::registers::{Handler, NEXT_NAME, Registers, ResumePoint};
use crate::value::{HANDLER_OFFSET_MASK, Header, Immediate, ObjectKind, Value, WORD, words};
use std::sync::atomic::Ordering;

/// A continuation has the key, the frame and the resume point of each of its handlers.
pub(super) const HANDLER_FIELDS: usize = 3;

/// A frame that waits for a call.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Waiting {
    /// Its size, with the resume point at its end. It is zero for a frame that is too large.
    words: u32,
    /// A bit for each register that is not live.
    dead: u32,
}

/// Takes the table of [`waiting_frames`] and the instruction's two operands. If it answers yes, the
/// registers describe an [`Exit::Return`](super::Exit::Return).
///
/// # Safety
/// The registers meet the invariant, and stand at that instruction.
pub type QuickControl = unsafe extern "C" fn(&Registers, *const Waiting, Value, Value) -> bool;

/// By resume point. It is empty if these routines are of no use to the module.
pub(super) fn waiting_frames(executable: &Executable) -> Box<[Waiting]> {
    let functions = executable.module().functions.values();
    let has_prompt = || {
        functions.iter().flat_map(|it| &it.code).any(|it| matches!(it, Instr::PushPrompt { .. }))
    };
    if executable.module().thunks_restart
        || functions.iter().any(|it| it.is_wide())
        || !has_prompt()
    {
        return Box::default();
    }
    let mut table = vec![Waiting::default(); executable.extent() + 1];
    for call in (Pc::HALT.next().0..executable.extent() as u32).map(Pc) {
        let site = executable.site(call);
        if executable.instr(call).flow() == Flow::Calls && site.frame <= u32::BITS {
            let dead = (0..site.frame - 1).filter(|&reg| !site.kept.contains(Reg(reg)));
            let dead = dead.fold(0, |bits, reg| bits | 1 << reg);
            table[call.next().0 as usize] = Waiting { words: site.frame, dead };
        }
    }
    table.into()
}

/// The routine for an instruction, with its operands.
pub(super) fn routine(instr: &Instr) -> Option<(QuickControl, [Reg; 2])> {
    Some(match *instr {
        Instr::Capture { prompt, payload, .. } => (capture, [prompt, payload]),
        Instr::Abort { prompt, payload } => (abort, [prompt, payload]),
        Instr::Resume { continuation, body, .. } => (resume::<false>, [continuation, body]),
        Instr::TailResume { continuation, body } => (resume::<true>, [continuation, body]),
        _ => return None,
    })
}

/// The nearest handler of a prompt, and all above it.
///
/// # Safety
/// The registers meet the invariant.
#[inline(always)]
unsafe fn from_prompt(registers: &Registers, prompt: Value) -> Option<&[Handler]> {
    prompt.payload(Immediate::Prompt)?;
    let count = Value(registers.next_name.get()).handler_offset() / size_of::<Handler>();
    // SAFETY: there is a handler at each place below the top.
    let handlers = unsafe { std::slice::from_raw_parts(registers.handlers.get(), count) };
    Some(&handlers[handlers.iter().rposition(|handler| handler.key == prompt)?..])
}

/// Allocates what `second` makes in so many words, and lands at the first of some handlers with the
/// pair of the payload and that.
#[inline(always)]
fn land(
    registers: &Registers,
    cut: &[Handler],
    payload: Value,
    needed: usize,
    second: impl FnOnce(&mut Room) -> Value,
) -> bool {
    let Some(pair) = Room::if_any(registers, needed + words(2), |room| {
        let second = second(room);
        room.data(ConId::PAIR, &[payload, second])
    }) else {
        return false;
    };
    registers.value.set(pair);
    registers.next_name.update(|name| name - size_of_val(cut) as u64);
    registers.fp.set(registers.stack_base.get().wrapping_add(cut[0].frame as usize));
    registers.at.set(cut[0].resume);
    true
}

unsafe extern "C" fn abort(
    registers: &Registers,
    _: *const Waiting,
    prompt: Value,
    payload: Value,
) -> bool {
    // SAFETY: as the caller of a quick control promises.
    unsafe { from_prompt(registers, prompt) }
        .is_some_and(|cut| land(registers, cut, payload, 0, |_| Value::UNIT))
}

/// # Safety
/// The frame has the registers that the bits stand for.
#[inline(always)]
unsafe fn clear(frame: *mut u64, mut dead: u32) {
    while dead != 0 {
        // SAFETY: as the caller promises.
        unsafe { *frame.add(dead.trailing_zeros() as usize) = 0 };
        dead &= dead - 1;
    }
}

/// Most continuations are a few words, for which a call of `memcpy` costs more than the copying.
///
/// # Safety
/// As for [`std::ptr::copy_nonoverlapping`].
#[inline(always)]
unsafe fn copy(from: *const u64, to: *mut u64, count: usize) {
    // SAFETY: as the caller promises.
    unsafe {
        if count > 8 {
            return std::ptr::copy_nonoverlapping(from, to, count);
        }
        // One word at a time, since a wider load of words that were just stored would stall.
        (0..count).for_each(|index| to.add(index).write_volatile(*from.add(index)));
    }
}

unsafe extern "C" fn capture(
    registers: &Registers,
    table: *const Waiting,
    prompt: Value,
    payload: Value,
) -> bool {
    // SAFETY: by the invariant, the walk stays within the frames, and each link is a resume point,
    // for which the table has an entry. Clearing a dead register or a collector's mark is harmless.
    unsafe {
        let Some(cut @ [own, inner @ ..]) = from_prompt(registers, prompt) else { return false };
        let (base, top) = (registers.stack_base.get(), registers.fp.get());
        let (owner, resumes_at) = (base.add(own.frame as usize), registers.at.get().pc().next());
        let last = *table.add(resumes_at.0 as usize);
        if last.words == 0 || top <= owner || inner.first().is_some_and(|it| it.frame == own.frame)
        {
            return false;
        }
        let mut bottom = top;
        'frames: loop {
            let link = ResumePoint(*bottom.sub(1) as u32);
            let Waiting { words, dead } = *table.add(link.pc().0 as usize);
            if words == 0 {
                return false;
            }
            *bottom.sub(1) = link.0.into();
            // The frames of a recursion are alike, and finding the next of those waits for no load.
            while *bottom.sub(1) == u64::from(link.0) {
                let caller = bottom.sub(words as usize);
                if caller <= owner {
                    break 'frames;
                }
                clear(caller, dead);
                bottom = caller;
            }
        }
        let (below_top, frames_at) =
            (top.offset_from_unsigned(bottom), 1 + HANDLER_FIELDS * inner.len());
        let count = frames_at + below_top + last.words as usize;
        land(registers, cut, payload, words(count), |room| {
            let header = Header::new(ObjectKind::Continuation, 0, count);
            let (continuation, fields) = room.unwritten(header, count);
            *fields = Value::int(inner.len() as i64).bits();
            for (index, handler) in inner.iter().enumerate() {
                let frame = Value::int(base.add(handler.frame as usize).offset_from(bottom) as i64);
                let copy = [handler.key.bits(), frame.bits(), handler.resume.0.into()];
                fields.add(1 + HANDLER_FIELDS * index).cast::<[u64; HANDLER_FIELDS]>().write(copy);
            }
            copy(bottom, fields.add(frames_at), count - frames_at - 1);
            clear(fields.add(frames_at + below_top), last.dead);
            *fields.add(count - 1) = ResumePoint::of(resumes_at).0.into();
            continuation
        })
    }
}

unsafe extern "C" fn resume<const IS_TAIL: bool>(
    registers: &Registers,
    table: *const Waiting,
    continuation: Value,
    body: Value,
) -> bool {
    // SAFETY: an object's fields are read only after its header. A continuation is laid out as it was
    // made, and both stacks are seen to have room for it.
    unsafe {
        let Some(fields) =
            continuation.fields_if(ObjectKind::Continuation).filter(|_| !body.is_thunk())
        else {
            return false;
        };
        let (handlers, frames) =
            fields[1..].split_at(HANDLER_FIELDS * (fields[0].bits() >> 1) as usize);
        let resumes_at = registers.at.get().pc().next();
        let own_words =
            if IS_TAIL { 0 } else { (*table.add(resumes_at.0 as usize)).words as usize };
        let (bottom, mut name) = (registers.fp.get().add(own_words), registers.next_name.get());
        let handlers_end = (name & HANDLER_OFFSET_MASK) as usize
            + handlers.len() / HANDLER_FIELDS * size_of::<Handler>();
        if !IS_TAIL && own_words == 0
            || frames.is_empty()
            || bottom.addr() + frames.len() * WORD > registers.stack_limit.load(Ordering::Relaxed)
            || handlers_end > registers.handlers_bytes.get()
        {
            return false;
        }
        if !IS_TAIL {
            *bottom.sub(1) = ResumePoint::of(resumes_at).0.into();
        }
        for &[key, frame, resume] in handlers.as_chunks::<HANDLER_FIELDS>().0 {
            let frame = bottom.offset_from_unsigned(registers.stack_base.get())
                + (frame.bits() >> 1) as usize;
            let handler =
                Handler { key, frame: frame as u32, resume: ResumePoint(resume.bits() as u32) };
            registers.handlers.get().byte_add((name & HANDLER_OFFSET_MASK) as usize).write(handler);
            name = name.wrapping_add(NEXT_NAME);
        }
        copy(frames.as_ptr().cast(), bottom, frames.len());
        registers.next_name.set(name);
        registers.fp.set(bottom.add(frames.len()));
        registers.at.set(ResumePoint(frames[frames.len() - 1].bits() as u32));
        registers.value.set(body);
        true
    }
}
