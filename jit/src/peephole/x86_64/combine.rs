//! Drops dead steps, and makes one step of two where the register between them is dead.
//!
//! It goes backwards through each block. A rule changes only the step that it is at and earlier ones,
//! so what is known to be live after that step is exact.

use super::graph::{Block, Graph};
use super::liveness::Liveness;
use super::registers::{Locations, sized_like};
use super::step::{Control, Step};
use iced_x86::{Code, ConditionCode, Instruction, OpKind, Register};

/// How far back a rule looks, which keeps the pass linear.
const REACH: usize = 24;

pub fn run(graph: &mut Graph) {
    let liveness = Liveness::of(graph);
    let mut earlier = Block::new();
    for block in &mut graph.blocks {
        earlier.append(block);
        let mut live = Locations::RESERVED;
        while let Some(mut step) = earlier.pop() {
            let after = live | liveness.at_targets(&step);
            if step.only_defines() && !step.writes.meets(after)
                || coalesce(&step, &mut earlier, after, &liveness)
            {
                continue;
            }
            branch_on_flags(&mut step, &mut earlier, after);
            compare_with_memory(&mut step, &mut earlier, after);
            test_one_byte(&mut step);
            live = liveness.before(&step, live);
            block.push(step);
        }
        block.reverse();
    }
}

/// `lea rsi, [r15+16]; mov r15, rsi` becomes `lea r15, [r15+16]`. Answers whether the copy can go.
fn coalesce(copy: &Step, earlier: &mut [Step], after: Locations, liveness: &Liveness) -> bool {
    let Some((to, from)) = copy.as_copy() else { return false };
    if to == from || after.has(from) {
        return to == from;
    }
    let both = Locations::of(to) | Locations::of(from);
    for at in (0..earlier.len()).rev().take(REACH) {
        let step = &earlier[at];
        if step.touches().has(from) && !step.can_rename(from) {
            return false;
        }
        if step.kills.has(from) && !step.writes.has(to) {
            // Only `xor r, r` and its like name the register again without reading it.
            if step.reads.has(from) {
                earlier[at].redirect(to);
            } else {
                earlier[at].replace(from, to);
            }
            earlier[at + 1..].iter_mut().for_each(|step| step.replace(from, to));
            return true;
        }
        let is_seen_elsewhere = !step.targets().is_empty() && liveness.at_targets(step).meets(both);
        if step.touches().has(to) || is_seen_elsewhere {
            return false;
        }
    }
    false
}

/// `seto al; test al, al; jne` becomes `jo`, and the `seto` is then usually dead.
fn branch_on_flags(branch: &mut Step, earlier: &mut Block, after: Locations) {
    let Control::Branch(condition @ (ConditionCode::e | ConditionCode::ne), _) =
        &mut branch.control
    else {
        return;
    };
    let [before @ .., test] = &earlier[..] else { return };
    let byte = test.instr().op0_register();
    if test.instr().code() != Code::Test_rm8_r8
        || test.instr().op1_register() != byte
        || after.meets(Locations::FLAGS)
    {
        return;
    }
    let disturbs = |step: &&Step| step.writes.meets(Locations::FLAGS | Locations::of(byte));
    if let Some(set) = before.iter().rev().take(REACH).find(disturbs)
        && set.is_set()
        && set.instr().op0_register() == byte
    {
        let mut set = *set.instr();
        if *condition == ConditionCode::e {
            set.negate_condition_code();
        }
        *condition = set.condition_code();
        earlier.pop();
    }
}

/// `mov rax, [rbp]; cmp rdi, rax` becomes `cmp rdi, [rbp]`.
fn compare_with_memory(compare: &mut Step, earlier: &mut Block, after: Locations) {
    let Some(&load) = earlier.last().map(Step::instr) else { return };
    let (left, right) = (compare.instr().op0_register(), compare.instr().op1_register());
    let loaded = load.op0_register();
    if matches!(compare.instr().code(), Code::Cmp_r64_rm64 | Code::Cmp_rm64_r64)
        && (load.code(), load.op1_kind()) == (Code::Mov_r64_rm64, OpKind::Memory)
        && left.is_gpr64()
        && (left != loaded && right == loaded)
        && !after.has(loaded)
    {
        compare.change(|instr| {
            *instr = load;
            instr.set_code(Code::Cmp_r64_rm64);
            instr.set_op0_register(left);
        });
        earlier.pop();
    }
}

/// `test rax, 7` becomes `test al, 7`, which is shorter and sets the same flags.
fn test_one_byte(test: &mut Step) {
    let register = test.instr().op0_register();
    if matches!(test.instr().code(), Code::Test_rm64_imm32 | Code::Test_rm32_imm32)
        && register.is_gpr()
        && let Ok(mask) = i8::try_from(test.instr().immediate(1))
    {
        let byte = sized_like(Register::AL, register.full_register());
        if let Ok(shorter) = Instruction::with2(Code::Test_rm8_imm8, byte, i32::from(mask)) {
            test.change(|instr| *instr = shorter);
        }
    }
}
