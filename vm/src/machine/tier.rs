//! All that the machine knows of the JIT.

use super::{Image, Machine, Profile, Registers};
use crate::bytecode::{Executable, Pc, Trust};
use crate::costs::Centre;
use crate::failure::Limit;
use crate::heap::{Collection, Heap};
use std::sync::Arc;

/// The usual [`Target::native_frames_bytes`].
pub const NATIVE_FRAMES_BYTES: usize = 32 << 20;

/// Why an engine has stopped. The registers say where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Exit {
    /// A function is about to start at `at`, with its inputs in the frame and its fuel unpaid.
    Enter,
    /// `value` is the result of the call, or the payload of the `Catch`, just before `at`. The
    /// frame is the callee's, or the handler's.
    Return,
    /// The instruction at `at` is yet to run, with its live registers in the frame.
    Step,
    /// The arithmetic at `at` has no result. The frame is not up to date.
    Overflow,
    /// A call of [`Machine::step_for_tier`] has failed.
    Failed,
    /// Like `Step`, where machine code has left out a case that the profile had never shown.
    Surprise,
}

/// What machine code may be specialised to, for as long as one run lasts.
pub struct Target<'a> {
    pub image: &'a Image<'a>,
    pub registers: &'a Registers,
    pub trust: Trust,
    /// Whether calls must pay fuel.
    pub metered: bool,
    /// The cost centre of each instruction. It is empty unless the run is being profiled.
    pub centres: &'a [Centre],
    /// How much of the native stack machine code may use for its own frames.
    pub native_frames_bytes: usize,
}

/// A second way to run bytecode, on the same frames, handlers and heap.
///
/// # Safety
/// `run` must keep the invariants of the heap and the stacks, as the interpreter does.
pub unsafe trait Tier {
    /// Forgets any code of an earlier run.
    fn begin_run(&mut self);

    /// How often the interpreter may reach a function's start, or a place to resume, before
    /// [`Tier::compile`] is asked for it.
    fn patience(&self, is_start: bool) -> u32;

    /// Whether there is now machine code for the place.
    fn compile(&mut self, target: &Target, pc: Pc, profile: &Profile) -> bool;

    /// Is told of an [`Exit::Surprise`]. It may replace code, or hand places back to the interpreter.
    fn reconsider(&mut self, target: &Target, pc: Pc, profile: &mut Profile);

    /// How far above where it is entered machine code may take the stack, in bytes.
    fn stack_window(&self) -> usize;

    /// Goes on from `exit`, which is `Enter` or `Return`, at a place that has been compiled.
    ///
    /// # Safety
    /// The registers are those of the [`Target`], in the state that `exit` describes. `machine` is
    /// theirs, and nothing else refers to it during the call.
    unsafe fn run(
        &mut self,
        registers: *const Registers,
        machine: *mut Machine,
        exit: Exit,
    ) -> Exit;
}

/// Gives a target like that of a run, for showing machine code without running it.
pub fn with_target<T>(
    executable: &Executable,
    inspect: impl FnOnce(&Target) -> T,
) -> Result<T, Limit> {
    let registers = Arc::new(Registers::new());
    let mut heap = Heap::new(
        registers.clone(),
        Collection::Normal,
        0,
        Image::static_words(executable.module()),
    )?;
    let mut image = Image { executable, constants: Default::default() };
    image.load(&mut heap);
    Ok(inspect(&Target {
        image: &image,
        native_frames_bytes: NATIVE_FRAMES_BYTES,
        registers: &registers,
        trust: executable.trust(),
        metered: false,
        centres: &[],
    }))
}
