//! Cranelift's bytes to blocks. It follows control from the entry, so it never takes data for code.

use super::graph::{Block, Graph};
use super::registers::ARGUMENTS;
use super::step::{Control, Label, Step};
use crate::peephole::Callee;
use cranelift_codegen::CompiledCode;
use iced_x86::{Code, Decoder, DecoderOptions, FlowControl, Instruction, Mnemonic};
use std::ops::Range;

/// The bytes of an entry in a jump table, which is a distance from the table's start.
pub const TABLE_ENTRY: usize = size_of::<i32>();
/// Cranelift aligns no constant more than this.
pub const POOL_ALIGNMENT: usize = 16;

/// All three lists are in order.
#[derive(Default)]
pub struct Input<'a> {
    pub bytes: &'a [u8],
    pub relocations: Vec<u32>,
    pub callees: Vec<(Range<u32>, Callee)>,
    /// They tell where a jump table ends.
    pub block_starts: &'a [u32],
}

impl<'a> Input<'a> {
    pub fn of(code: &'a CompiledCode) -> Input<'a> {
        let callees = code.buffer.get_srclocs_sorted().iter().filter(|it| !it.loc.is_default());
        Input {
            bytes: code.code_buffer(),
            relocations: code.buffer.relocs().iter().map(|it| it.offset).collect(),
            callees: callees.map(|it| (it.start..it.end, Callee::at(it.loc))).collect(),
            block_starts: &code.bb_starts,
        }
    }

    fn callee(&self, instr: &Instruction) -> Option<Callee> {
        let index = self.callees.partition_point(|(range, _)| range.end <= instr.ip32());
        self.callees.get(index).filter(|it| it.0.contains(&instr.ip32())).map(|it| it.1)
    }

    fn relocation(&self, instr: &Instruction) -> Option<u32> {
        let index = self.relocations.partition_point(|&offset| offset < instr.ip32());
        self.relocations.get(index).copied().filter(|&offset| offset < instr.next_ip32())
    }

    /// The targets of the table at an offset, which goes on as far as the next block.
    fn table(&self, start: usize) -> Option<Box<[Label]>> {
        let end = *self.block_starts.iter().find(|&&offset| offset as usize > start)?;
        let (entries, _) = self.bytes.get(start..end as usize)?.as_chunks::<TABLE_ENTRY>();
        let target =
            |&entry| start.checked_add_signed(i32::from_le_bytes(entry) as isize).map(Label);
        entries.iter().map(target).collect()
    }

    /// Its labels are offsets. `table` is the last address that the code has taken.
    fn control(&self, instr: &Instruction, table: Option<u64>) -> Option<Control> {
        let target = Label(instr.near_branch_target() as usize);
        Some(match instr.flow_control() {
            FlowControl::Next => Control::Next,
            FlowControl::ConditionalBranch => Control::Branch(instr.condition_code(), target),
            FlowControl::UnconditionalBranch if self.relocation(instr).is_none() => {
                Control::Jump(target)
            }
            FlowControl::IndirectBranch if table == Some(instr.next_ip()) => {
                Control::Table(self.table(instr.next_ip() as usize)?)
            }
            FlowControl::UnconditionalBranch | FlowControl::IndirectBranch => {
                Control::TailCall(self.callee(instr)?)
            }
            // Cranelift makes calls of its own, for rounding on an old processor.
            FlowControl::Call | FlowControl::IndirectCall => {
                Control::Call(self.callee(instr).unwrap_or(Callee::Native(ARGUMENTS.len())))
            }
            FlowControl::Return => Control::Return(self.callee(instr)?),
            FlowControl::Exception if instr.code() == Code::Ud2 => Control::Trap,
            _ => return None,
        })
    }
}

pub fn graph(input: &Input) -> Result<Graph, String> {
    let mut decoder = Decoder::new(64, input.bytes, DecoderOptions::NONE);
    let (mut steps, mut pending) = (Vec::new(), vec![0]);
    let (mut starts, mut is_decoded) = (vec![0], vec![false; input.bytes.len() + 1]);
    let mut pool_start = input.bytes.len();
    while let Some(start) = pending.pop() {
        decoder.set_position(start).map_err(|error| error.to_string())?;
        decoder.set_ip(start as u64);
        let mut table = None;
        while !std::mem::replace(&mut is_decoded[decoder.position()], true) {
            let instr = with_any_register(decoder.decode());
            let control = input.control(&instr, table);
            let control = control.ok_or_else(|| format!("`{instr}` cannot be followed"))?;
            if instr.is_ip_rel_memory_operand() {
                let address = instr.ip_rel_memory_address();
                let is_in_code = input.block_starts.last().is_some_and(|&it| address < it.into());
                if instr.mnemonic() == Mnemonic::Lea && is_in_code {
                    table = Some(address);
                } else {
                    pool_start = pool_start.min(address as usize / POOL_ALIGNMENT * POOL_ALIGNMENT);
                }
            }
            let mut step = Step::new(instr, control);
            step.relocation = input.relocation(&instr);
            pending.extend(step.targets().iter().map(|target| target.0));
            starts.extend(step.targets().iter().map(|target| target.0));
            let falls_through = step.falls_through();
            steps.push(step);
            if !falls_through {
                break;
            }
        }
    }
    steps.sort_by_cached_key(|step| step.instr().ip());
    starts.sort_unstable();
    starts.dedup();
    Ok(Graph { blocks: blocks(steps, &starts), pool: input.bytes[pool_start..].into(), pool_start })
}

/// Cuts the steps at the offsets that are jumped to, and makes every fall from one block a jump.
fn blocks(steps: Vec<Step>, starts: &[usize]) -> Vec<Block> {
    let label = |offset: usize| Label(starts.partition_point(|&start| start <= offset) - 1);
    let mut blocks = vec![Block::new(); starts.len()];
    for mut step in steps {
        step.targets_mut().iter_mut().for_each(|target| *target = label(target.0));
        blocks[label(step.instr().ip() as usize).0].push(step);
    }
    for (index, block) in blocks.iter_mut().enumerate() {
        if block.last().is_some_and(Step::falls_through) {
            block.push(Step::jump(Label(index + 1)));
        }
    }
    blocks
}

/// The general form of an instruction that has a shorter one for the accumulator.
fn with_any_register(mut instr: Instruction) -> Instruction {
    macro_rules! general {
        ($($short:ident $general:ident),*) => {
            match instr.code() { $(Code::$short => Code::$general,)* other => other }
        };
    }
    instr.set_code(general!(
        Add_AL_imm8 Add_rm8_imm8, Add_AX_imm16 Add_rm16_imm16, Add_EAX_imm32 Add_rm32_imm32, Add_RAX_imm32 Add_rm64_imm32,
        Sub_AL_imm8 Sub_rm8_imm8, Sub_AX_imm16 Sub_rm16_imm16, Sub_EAX_imm32 Sub_rm32_imm32, Sub_RAX_imm32 Sub_rm64_imm32,
        And_AL_imm8 And_rm8_imm8, And_AX_imm16 And_rm16_imm16, And_EAX_imm32 And_rm32_imm32, And_RAX_imm32 And_rm64_imm32,
        Or_AL_imm8 Or_rm8_imm8, Or_AX_imm16 Or_rm16_imm16, Or_EAX_imm32 Or_rm32_imm32, Or_RAX_imm32 Or_rm64_imm32,
        Xor_AL_imm8 Xor_rm8_imm8, Xor_AX_imm16 Xor_rm16_imm16, Xor_EAX_imm32 Xor_rm32_imm32, Xor_RAX_imm32 Xor_rm64_imm32,
        Cmp_AL_imm8 Cmp_rm8_imm8, Cmp_AX_imm16 Cmp_rm16_imm16, Cmp_EAX_imm32 Cmp_rm32_imm32, Cmp_RAX_imm32 Cmp_rm64_imm32,
        Test_AL_imm8 Test_rm8_imm8, Test_AX_imm16 Test_rm16_imm16, Test_EAX_imm32 Test_rm32_imm32, Test_RAX_imm32 Test_rm64_imm32
    ));
    instr
}
