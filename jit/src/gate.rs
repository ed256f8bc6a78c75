//! The way into machine code and out of it.
//!
//! Invariant: while machine code runs, Cranelift's pinned register is the heap pointer and
//! `native_sp` is the native stack as `enter` left it. Only machine code lies above that, with nothing
//! in its native frames that is not in the machine's own, so resetting the stack pointer loses nothing.
//!
//! A function takes its frame and its first inputs; a resume point takes the frame of the callee, a
//! value, and itself as a `ResumePoint`. Both return a value and the frame that it is returned from.
//!
//! All that is written for one kind of processor is in its file below this one.

cfg_select! {
    all(target_arch = "x86_64", target_pointer_width = "64", unix) => {
        mod x86_64;
        use x86_64 as assembly;
    }
    all(
        target_arch = "aarch64",
        target_endian = "little",
        target_pointer_width = "64",
        any(target_os = "linux", target_os = "macos"),
    ) => {
        mod aarch64;
        use aarch64 as assembly;
    }
    _ => {
        mod absent;
        use absent as assembly;
    }
}

pub(crate) use assembly::{INSTRUCTION_ALIGNMENT, SUPPORTED, TRAP_BYTE};

use ltry_vm::bytecode::{FunId, Pc};
use ltry_vm::machine::{Exit, Machine, Registers, ResumePoint, Target};
use std::cell::Cell;

/// How far the machine's stack may grow, in bytes, before the native one is dropped.
const WIDEST_WINDOW: usize = 1 << 20;
/// What a native call takes besides its frame: a return address, a frame pointer, and [`detour`].
const CALL_BYTES: usize = 48;
/// The one that is entered, the one that finds itself past the limit, and a leaf that this calls.
const FRAMES_BESIDE_WINDOW: usize = 3;
/// How many of a function's inputs arrive in machine registers. The rest are in its frame.
pub(crate) const REGISTER_INPUTS: usize = 5;
/// How many fields of a result, after the first, come back in machine registers as well as in the
/// machine's own. The gate, and all code that it resumes, go by the latter.
pub(crate) const REGISTER_RESULTS: usize = 4;
/// After so many runs, a function is taken from its baseline code to be profiled.
const BASELINE_RUNS: usize = 100;
pub(crate) const ADAPTER_ROW: usize = 16;

/// The native stack could not hold the frames of some code, however narrow the window.
pub(crate) struct FrameTooLarge;

#[repr(C)]
pub(crate) struct Gate {
    registers: *const Registers,
    pub machine: Cell<usize>,
    native_sp: Cell<usize>,
    /// Returning below this goes through the driver, which moves the window down.
    pub floor: Cell<usize>,
    entries_address: *const Cell<usize>,
    window: Cell<usize>,
    native_frames_bytes: usize,
    /// The machine code for each [`Pc`], or zero. Every function's start has some, if only a stub.
    pub entries: Box<[Cell<usize>]>,
    /// For each function, how many more times its baseline code may be entered.
    pub allowances: Box<[Cell<usize>]>,
    /// After a surprise in an inlined callee, the function whose code that was in.
    pub surprised_host: Cell<u64>,
    /// The start of each adapter, by the arguments given and then those taken.
    pub adapters: [[u32; ADAPTER_ROW]; ADAPTER_ROW],
}

impl Gate {
    pub fn new(target: &Target) -> Box<Gate> {
        let executable = target.image.executable;
        let entries: Box<[Cell<usize>]> = vec![Cell::new(0); executable.extent()].into();
        let start = |given, taken| {
            executable.adapter(given, taken).map_or(0, |adapter| executable.start(adapter).0)
        };
        Box::new(Gate {
            registers: target.registers,
            machine: Cell::new(0),
            native_sp: Cell::new(0),
            floor: Cell::new(0),
            window: Cell::new(WIDEST_WINDOW),
            native_frames_bytes: target.native_frames_bytes,
            entries_address: entries.as_ptr(),
            entries,
            allowances: vec![Cell::new(BASELINE_RUNS); executable.module().functions.len()].into(),
            surprised_host: Cell::new(u64::MAX),
            adapters: std::array::from_fn(|given| std::array::from_fn(|taken| start(given, taken))),
        })
    }

    pub fn stack_window(&self) -> usize {
        self.window.get()
    }

    /// Narrows the window until the native stack can hold two of them, if each word in them stands
    /// for a native frame of this size. With a window of nothing, every call goes through the driver.
    pub fn allow_for_frame(&self, bytes: usize) -> Result<(), FrameTooLarge> {
        let frames = self.native_frames_bytes / (bytes + CALL_BYTES);
        let frames = frames.checked_sub(FRAMES_BESIDE_WINDOW).ok_or(FrameTooLarge)?;
        self.window.update(|window| window.min(frames / 2 * size_of::<u64>()));
        Ok(())
    }

    /// It leaves a word that is no function.
    pub fn take_surprised_host(&self) -> Option<FunId> {
        self.surprised_host.replace(u64::MAX).try_into().ok().map(FunId)
    }

    pub fn entry(&self, pc: Pc) -> &Cell<usize> {
        &self.entries[pc.0 as usize]
    }

    /// # Safety
    /// As for [`ltry_vm::Tier::run`].
    pub unsafe fn run(
        &self,
        registers: *const Registers,
        machine: *mut Machine,
        exit: Exit,
    ) -> Exit {
        assert_eq!(
            registers, self.registers,
            "machine code serves the run that it was compiled for"
        );
        // SAFETY: the registers are those of a running machine.
        let registers = unsafe { &*registers };
        self.machine.set(machine as usize);
        registers.entries.set(self.entries_address.cast());
        self.floor.set((registers.fp.get() as usize).saturating_sub(self.window.get()));
        let function =
            if exit == Exit::Enter { self.entry(registers.at.get().pc()).get() } else { 0 };
        // SAFETY: the place is compiled, and the state is as its code expects.
        unsafe { assembly::enter(self, function) }
    }
}

/// Machine code that stands in for functions which have none, and the offset of each one's part. A
/// stub puts the inputs in the frame, and leaves for the driver to enter its function.
pub(crate) fn stubs(gate: &Gate, starts: impl Iterator<Item = Pc>) -> (Vec<u8>, Vec<usize>) {
    assembly::stubs(gate, starts)
}

/// Machine code for the address `from` that only goes to `to`, which is less than 2 GiB away. Every
/// function has room for it.
pub(crate) fn jump(from: usize, to: usize) -> Vec<u8> {
    assembly::jump(from, to)
}

/// The place and the exit, in the one word that [`leave_address`] takes.
pub(crate) fn departure(at: Pc, exit: Exit) -> u32 {
    ResumePoint::of(at).0 | exit as u32
}

/// `leave(gate, departure)` drops the native stack and returns to the driver. The registers must have
/// the frame already.
pub(crate) fn leave_address() -> usize {
    assembly::leave as *const () as usize
}

/// `land(gate, value, at, frame)` drops the native stack and resumes at `at`.
pub(crate) fn land_address() -> usize {
    assembly::land as *const () as usize
}

/// `detour(frame, thunk, code, gate)` calls a thunk's code and goes on at the frame's resume point,
/// so that the function which jumps to it need not make a call.
pub(crate) fn detour_address() -> usize {
    assembly::detour as *const () as usize
}
