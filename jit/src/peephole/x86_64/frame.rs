//! Takes out all of the native frame but the values that Cranelift has spilled.
//!
//! From the stack pointer up, Cranelift's frame has the slot that stands for the machine's registers,
//! the spilled values, the registers that a callee preserves, and the caller's frame pointer. No caller
//! keeps a value in those registers, and nothing walks the frame pointers.

use super::graph::Graph;
use super::registers::Locations;
use super::step::{Control, Step};
use crate::peephole::{Callee, REGISTERS_SLOT_BYTES};
use iced_x86::{Code, IcedError, Instruction, MemoryOperand, Mnemonic, Register};

const SLOT: u64 = REGISTERS_SLOT_BYTES as u64;
const NATIVE_ALIGNMENT: i32 = 16;

pub fn strip(graph: &mut Graph) -> Result<(), String> {
    let spill_end = spill_end(&graph.blocks[0]).ok_or("a function has an unknown prologue")?;
    let spills = graph.blocks.iter().flatten().any(|step| {
        step.instr().memory_base() == Register::RSP
            && (SLOT..spill_end).contains(&step.instr().memory_displacement64())
    });
    for block in &mut graph.blocks {
        block.retain_mut(|step| {
            let (instr, offset) = (*step.instr(), step.instr().memory_displacement64());
            match (instr.mnemonic(), instr.op0_register()) {
                (Mnemonic::Push | Mnemonic::Pop | Mnemonic::Mov, Register::RBP)
                | (Mnemonic::Mov, Register::RSP) => return false,
                (Mnemonic::Add | Mnemonic::Sub, Register::RSP) if !spills => return false,
                (Mnemonic::Add | Mnemonic::Sub, Register::RSP) => {
                    step.change(|instr| set_size(instr, spill_end - SLOT))
                }
                _ if instr.memory_base() != Register::RSP => {}
                _ if offset < SLOT => step.change(|instr| instr.set_memory_base(Register::RBP)),
                _ if offset < spill_end => {
                    step.change(|instr| instr.set_memory_displacement64(offset - SLOT))
                }
                _ => return false,
            }
            true
        });
    }
    Ok(())
}

/// The offset at which the spilled values end.
fn spill_end(entry: &[Step]) -> Option<u64> {
    let [push, link, reserve, next, ..] = entry else { return None };
    let is_prologue = push.instr().code() == Code::Push_r64
        && link.as_copy() == Some((Register::RBP, Register::RSP))
        && reserve.instr().mnemonic() == Mnemonic::Sub
        && reserve.instr().op0_register() == Register::RSP;
    // Such a register holds nothing of the function's own yet.
    let saves = next.instr().memory_base() == Register::RSP
        && Locations::CALLEE_SAVED.has(next.instr().op1_register());
    is_prologue.then(|| {
        if saves { next.instr().memory_displacement64() } else { reserve.instr().immediate(1) }
    })
}

fn set_size(adjustment: &mut Instruction, bytes: u64) {
    let is_short = i8::try_from(bytes).is_ok();
    let code = match (adjustment.mnemonic() == Mnemonic::Add, is_short) {
        (true, true) => Code::Add_rm64_imm8,
        (true, false) => Code::Add_rm64_imm32,
        (false, true) => Code::Sub_rm64_imm8,
        (false, false) => Code::Sub_rm64_imm32,
    };
    *adjustment = Instruction::with2(code, Register::RSP, bytes as i32)
        .expect("the operands are of the kinds that the code takes");
}

/// Without frames the stack has no known alignment, which only the run-time system needs. So a call
/// of that pushes the stack pointer twice, and finds one of the two just above the aligned one.
pub fn align_native_calls(graph: &mut Graph) -> Result<(), String> {
    let is_native = |step: &Step| matches!(step.control, Control::Call(Callee::Native(_)));
    let plain = |instr: Result<Instruction, IcedError>| {
        instr.map(|instr| Step::new(instr, Control::Next)).map_err(|error| error.to_string())
    };
    for block in graph.blocks.iter_mut().filter(|block| block.iter().any(is_native)) {
        for step in std::mem::take(block) {
            if !is_native(&step) {
                block.push(step);
                continue;
            }
            if step.instr().memory_base() != Register::None {
                return Err("a call goes through memory".into());
            }
            let above = MemoryOperand::with_base_displ(Register::RSP, 8);
            block.extend([
                plain(Instruction::with1(Code::Push_r64, Register::RSP))?,
                plain(Instruction::with1(
                    Code::Push_rm64,
                    MemoryOperand::with_base(Register::RSP),
                ))?,
                plain(Instruction::with2(Code::And_rm64_imm8, Register::RSP, -NATIVE_ALIGNMENT))?,
                step,
                plain(Instruction::with2(Code::Mov_r64_rm64, Register::RSP, above))?,
            ]);
        }
    }
    Ok(())
}
