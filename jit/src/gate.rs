//! The way into machine code and out of it.
//!
//! Invariant: while machine code runs, `r15` is the heap pointer and `native_sp` is the native stack
//! as [`enter`] left it. Only machine code lies above that, with nothing in its native frames that
//! is not in the machine's own, so resetting the stack pointer loses nothing.
//!
//! A function takes its frame and its first inputs; a resume point takes the frame of the callee, a
//! value, and itself as a `ResumePoint`. Both return a value and the frame that it is returned from.

use ltry_vm::Executable;
use ltry_vm::bytecode::Pc;
use ltry_vm::machine::{Exit, Machine, NATIVE_FRAMES_BYTES, Registers, ResumePoint};
use std::cell::Cell;

/// How far the machine's stack may grow, in bytes, before the native one is dropped.
const WIDEST_WINDOW: usize = 1 << 20;
/// What a native call takes besides its frame: a return address, a frame pointer, and [`detour`].
const CALL_BYTES: usize = 48;
/// How many of a function's inputs arrive in machine registers. The rest are in its frame.
pub(crate) const REGISTER_INPUTS: usize = 5;
/// After so many runs, a function is taken from its baseline code to be profiled.
const BASELINE_RUNS: usize = 100;
pub(crate) const ADAPTER_ROW: usize = 16;

#[repr(C)]
pub(crate) struct Gate {
    registers: *const Registers,
    pub machine: Cell<usize>,
    native_sp: Cell<usize>,
    /// Returning below this goes through the driver, which moves the window down.
    pub floor: Cell<usize>,
    entries_address: *const Cell<usize>,
    window: Cell<usize>,
    /// The machine code for each [`Pc`], or zero. Every function's start has some, if only a stub.
    pub entries: Box<[Cell<usize>]>,
    /// For each function, how many more times its baseline code may be entered.
    pub allowances: Box<[Cell<usize>]>,
    /// The start of each adapter, by the arguments given and then those taken.
    pub adapters: [[u32; ADAPTER_ROW]; ADAPTER_ROW],
}

impl Gate {
    pub fn new(executable: &Executable, registers: &Registers) -> Box<Gate> {
        let entries: Box<[Cell<usize>]> = vec![Cell::new(0); executable.extent()].into();
        let start = |given, taken| {
            executable.adapter(given, taken).map_or(0, |adapter| executable.start(adapter).0)
        };
        Box::new(Gate {
            registers,
            machine: Cell::new(0),
            native_sp: Cell::new(0),
            floor: Cell::new(0),
            window: Cell::new(WIDEST_WINDOW),
            entries_address: entries.as_ptr(),
            entries,
            allowances: vec![Cell::new(BASELINE_RUNS); executable.module().functions.len()].into(),
            adapters: std::array::from_fn(|given| std::array::from_fn(|taken| start(given, taken))),
        })
    }

    pub fn stack_window(&self) -> usize {
        self.window.get()
    }

    /// Narrows the window until the native stack can hold two of them, if each word in them stands
    /// for a native frame of this size.
    pub fn allow_for_frame(&self, bytes: usize) {
        let frames = NATIVE_FRAMES_BYTES / (bytes + CALL_BYTES);
        self.window.update(|window| window.min(frames / 2 * size_of::<u64>()));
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

/// Machine code for the address `from` that only goes to `to`. Every function has room for it.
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

#[cfg(all(target_arch = "x86_64", unix))]
mod assembly {
    use super::{Exit, Gate, Pc, Registers, ResumePoint, departure};
    use std::arch::naked_asm;
    use std::mem::offset_of;

    pub(super) fn jump(from: usize, to: usize) -> Vec<u8> {
        const JMP_REL32: u8 = 0xe9;
        let distance = to.wrapping_sub(from + 5) as u32;
        [JMP_REL32].into_iter().chain(distance.to_le_bytes()).collect()
    }

    /// Each stub puts its departure in `eax`, and goes to a shared head that knows the gate.
    pub(super) fn stubs(gate: &Gate, starts: impl Iterator<Item = Pc>) -> (Vec<u8>, Vec<usize>) {
        const MOV_EAX: u8 = 0xb8;
        const MOV_R10: [u8; 2] = [0x49, 0xba];
        const MOV_R11: [u8; 2] = [0x49, 0xbb];
        const JMP_R11: [u8; 3] = [0x41, 0xff, 0xe3];
        let [gate, routine] = [std::ptr::from_ref(gate).addr(), (from_stub as *const ()).addr()];
        let mut code =
            [&MOV_R10[..], &gate.to_le_bytes(), &MOV_R11, &routine.to_le_bytes(), &JMP_R11]
                .concat();
        let offsets = starts.map(|start| {
            let offset = code.len();
            code.push(MOV_EAX);
            code.extend(departure(start, Exit::Enter).to_le_bytes());
            code.extend(jump(code.len(), 0));
            offset
        });
        let offsets = offsets.collect();
        (code, offsets)
    }

    #[unsafe(naked)]
    unsafe extern "sysv64" fn from_stub() {
        naked_asm!(
            "mov [rdi], rsi; mov [rdi + 8], rdx; mov [rdi + 16], rcx; mov [rdi + 24], r8; mov [rdi + 32], r9",
            "mov r11, [r10 + {registers}]",
            "mov [r11 + {fp}], rdi",
            "mov rdi, r10; mov esi, eax",
            "jmp {leave}",
            registers = const offset_of!(Gate, registers),
            fp = const offset_of!(Registers, fp),
            leave = sym leave,
        )
    }

    /// Calls `function`, or without one resumes where the registers say.
    #[unsafe(naked)]
    pub(super) unsafe extern "sysv64" fn enter(gate: *const Gate, function: usize) -> Exit {
        naked_asm!(
            "push rbp; push rbx; push r12; push r13; push r14; push r15; push rdi",
            "mov [rdi + {native_sp}], rsp",
            "mov r10, [rdi + {registers}]",
            "mov r15, [r10 + {hp}]",
            "mov rax, rsi",
            "test rax, rax",
            "jnz 2f",
            "mov rsi, [r10 + {value}]",
            "mov edx, [r10 + {at}]",
            "mov rcx, [r10 + {fp}]",
            "jmp {land}",
            "2:",
            "mov rdi, [r10 + {fp}]",
            "mov rsi, [rdi]; mov rdx, [rdi + 8]; mov rcx, [rdi + 16]; mov r8, [rdi + 24]; mov r9, [rdi + 32]",
            "call rax",
            "mov rdi, [rsp]; mov rsi, rax; mov edx, [rcx - 8]",
            "jmp {land}",
            native_sp = const offset_of!(Gate, native_sp),
            registers = const offset_of!(Gate, registers),
            hp = const offset_of!(Registers, hp),
            fp = const offset_of!(Registers, fp),
            at = const offset_of!(Registers, at),
            value = const offset_of!(Registers, value),
            land = sym land,
        )
    }

    /// Also the loop that returns into frames whose native frames are gone.
    #[unsafe(naked)]
    pub(super) unsafe extern "sysv64" fn land() {
        naked_asm!(
            "mov rsp, [rdi + {native_sp}]",
            "2:",
            "mov rax, [rdi + {entries}]",
            "mov r8d, edx",
            "shr r8d, {to_entry}",
            "mov rax, [rax + r8]",
            "cmp rcx, [rdi + {floor}]",
            "jb 3f",
            "test rax, rax",
            "jz 3f",
            "mov rdi, rcx",
            "call rax",
            "mov rdi, [rsp]; mov rsi, rax; mov edx, [rcx - 8]",
            "jmp 2b",
            "3:",
            "mov rax, [rdi + {registers}]",
            "mov [rax + {value}], rsi",
            "mov [rax + {fp}], rcx",
            "lea esi, [rdx + {returned}]",
            "jmp {leave}",
            native_sp = const offset_of!(Gate, native_sp),
            entries = const offset_of!(Gate, entries_address),
            to_entry = const (ResumePoint::SCALE as usize / size_of::<usize>()).ilog2(),
            floor = const offset_of!(Gate, floor),
            registers = const offset_of!(Gate, registers),
            value = const offset_of!(Registers, value),
            fp = const offset_of!(Registers, fp),
            returned = const Exit::Return as u32,
            leave = sym leave,
        )
    }

    #[unsafe(naked)]
    pub(super) unsafe extern "sysv64" fn detour() {
        naked_asm!(
            "push rcx",
            "call rdx",
            "pop rdi; mov rsi, rax; mov edx, [rcx - 8]",
            "mov rax, [rdi + {entries}]",
            "mov r8d, edx",
            "shr r8d, {to_entry}",
            "mov rax, [rax + r8]",
            "test rax, rax",
            "jz {land}",
            "mov rdi, rcx",
            "jmp rax",
            entries = const offset_of!(Gate, entries_address),
            to_entry = const (ResumePoint::SCALE as usize / size_of::<usize>()).ilog2(),
            land = sym land,
        )
    }

    #[unsafe(naked)]
    pub(super) unsafe extern "sysv64" fn leave() {
        naked_asm!(
            "mov rax, [rdi + {registers}]",
            "mov [rax + {hp}], r15",
            "mov edx, esi; and edx, -{scale}",
            "mov [rax + {at}], edx",
            "mov eax, esi; and eax, {scale} - 1",
            "mov rsp, [rdi + {native_sp}]",
            "pop rdi; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp",
            "ret",
            native_sp = const offset_of!(Gate, native_sp),
            registers = const offset_of!(Gate, registers),
            hp = const offset_of!(Registers, hp),
            at = const offset_of!(Registers, at),
            scale = const ResumePoint::SCALE,
        )
    }
}

/// Elsewhere nothing is compiled, so none of these is reached.
#[cfg(not(all(target_arch = "x86_64", unix)))]
mod assembly {
    pub(super) unsafe fn enter(_: *const super::Gate, _: usize) -> super::Exit {
        unreachable!("there is no JIT for this platform")
    }

    pub(super) fn jump(_: usize, _: usize) -> Vec<u8> {
        Vec::new()
    }

    pub(super) fn stubs(
        _: &super::Gate,
        _: impl Iterator<Item = super::Pc>,
    ) -> (Vec<u8>, Vec<usize>) {
        Default::default()
    }

    pub(super) fn land() {}

    pub(super) fn detour() {}

    pub(super) fn leave() {}
}
