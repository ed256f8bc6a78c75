//! The gate on x86-64.
//!
//! The heap pointer is in `r15`, and `rbp` points to the machine's registers. Cranelift's `tail`
//! convention takes arguments in `rdi`, `rsi`, `rdx`, `rcx`, `r8` and `r9`, and returns first in `rax` and
//! `rcx`. After the [peephole optimiser](crate::peephole), machine code preserves no other register.

use super::{Exit, Gate, Pc, Registers, ResumePoint, departure};
use std::arch::naked_asm;
use std::mem::offset_of;

pub(crate) const SUPPORTED: bool = true;
pub(crate) const INSTRUCTION_ALIGNMENT: u64 = 1;
/// It is `int3`.
pub(crate) const TRAP_BYTE: u8 = 0xcc;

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
        [&MOV_R10[..], &gate.to_le_bytes(), &MOV_R11, &routine.to_le_bytes(), &JMP_R11].concat();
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
        "mov rbp, [rdi + {registers}]",
        "mov r15, [rbp + {hp}]",
        "mov rax, rsi",
        "test rax, rax",
        "jnz 2f",
        "mov rsi, [rbp + {value}]",
        "mov edx, [rbp + {at}]",
        "mov rcx, [rbp + {fp}]",
        "jmp {land}",
        "2:",
        "mov rdi, [rbp + {fp}]",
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
