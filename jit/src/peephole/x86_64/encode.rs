//! Blocks to bytes, with each jump as short as its distance allows.

use super::decode::{POOL_ALIGNMENT, TABLE_ENTRY};
use super::graph::Graph;
use super::padding::{self, Padding};
use super::step::{Control, Label, Step};
use crate::gate::TRAP_BYTE;
use iced_x86::{Code, Encoder, Mnemonic, Register};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A function is at least as long as the jump that may replace its start.
const SHORTEST_FUNCTION: usize = 5;

pub struct Encoded {
    pub bytes: Vec<u8>,
    /// The new offset of each relocation, by its old one.
    pub relocations: FxHashMap<u32, u32>,
}

/// A step, with as much of its encoding as does not depend on where it is.
struct Piece<'a> {
    step: &'a Step,
    /// Within the buffer that all pieces share. A jump to a label has none.
    bytes: Range<usize>,
    /// Where in those a distance to data is.
    displacement: Option<usize>,
    is_far: bool,
    offset: usize,
}

impl Piece<'_> {
    fn len(&self) -> usize {
        match (&self.step.control, self.is_far) {
            (Control::Branch(..) | Control::Jump(_), false) => 2,
            (Control::Jump(_), true) => 5,
            (Control::Branch(..), true) => 6,
            _ => self.bytes.len(),
        }
    }

    fn end(&self) -> usize {
        self.offset + self.len()
    }

    fn table(&self) -> &[Label] {
        if let Control::Table(targets) = &self.step.control { targets } else { &[] }
    }
}

struct Layout<'a> {
    pieces: Vec<Piece<'a>>,
    /// The index of each block's first piece.
    firsts: Vec<usize>,
    code_end: usize,
    padding: Padding,
}

impl Layout<'_> {
    fn offset(&self, Label(block): Label) -> usize {
        self.pieces[self.firsts[block]].offset
    }

    fn distance(&self, piece: &Piece) -> Option<isize> {
        let (Control::Branch(_, target) | Control::Jump(target)) = piece.step.control else {
            return None;
        };
        Some(self.offset(target) as isize - piece.end() as isize)
    }

    /// Jumps only ever grow, so this ends.
    fn settle(&mut self) {
        loop {
            self.place();
            let mut has_grown = false;
            for index in 0..self.pieces.len() {
                let piece = &self.pieces[index];
                if !piece.is_far && self.distance(piece).is_some_and(|it| i8::try_from(it).is_err())
                {
                    (self.pieces[index].is_far, has_grown) = (true, true);
                }
            }
            if !has_grown {
                return;
            }
        }
    }

    fn place(&mut self) {
        self.code_end = 0;
        for index in 0..self.pieces.len() {
            let gap = self.padding.before_jump(self.code_end, jump_length(&self.pieces[index..]));
            let piece = &mut self.pieces[index];
            piece.offset = self.code_end + gap;
            self.code_end = piece.end() + piece.table().len() * TABLE_ENTRY;
        }
    }
}

/// The length of the first piece if it is a jump, with the second if the processor fuses the two.
fn jump_length(pieces: &[Piece]) -> usize {
    use Mnemonic::{Add, And, Cmp, Sub, Test};
    match pieces {
        [first, ..] if first.step.control != Control::Next => first.len(),
        [first, second, ..]
            if matches!(second.step.control, Control::Branch(..))
                && matches!(first.step.instr().mnemonic(), Cmp | Test | Add | Sub | And) =>
        {
            first.len() + second.len()
        }
        _ => 0,
    }
}

pub fn graph(graph: &Graph, padding: Padding) -> Result<Encoded, String> {
    let (mut encoder, mut encoded) = (Encoder::new(64), 0);
    let mut layout =
        Layout { pieces: Vec::new(), firsts: vec![0; graph.blocks.len()], code_end: 0, padding };
    for label in graph.labels() {
        layout.firsts[label.0] = layout.pieces.len();
        for step in graph.emitted(label) {
            let (start, mut displacement) = (encoded, None);
            if !matches!(step.control, Control::Branch(..) | Control::Jump(_)) {
                encoded += encoder.encode(&shortest(step), 0).map_err(|error| error.to_string())?;
                displacement = (step.instr().is_ip_rel_memory_operand())
                    .then(|| encoder.get_constant_offsets().displacement_offset());
            }
            let bytes = start..encoded;
            layout.pieces.push(Piece { step, bytes, displacement, is_far: false, offset: 0 });
        }
    }
    layout.settle();
    Ok(write(graph, &layout, &encoder.take_buffer()))
}

fn shortest(step: &Step) -> iced_x86::Instruction {
    let mut instr = *step.instr();
    if instr.memory_base().is_gpr() {
        // The encoder widens it as far as the displacement needs.
        instr.set_memory_displ_size((instr.memory_displacement64() != 0).into());
    }
    match (instr.code(), instr.op0_register()) {
        (Code::Test_rm8_imm8, Register::AL) => instr.set_code(Code::Test_AL_imm8),
        (Code::Cmp_rm8_imm8, Register::AL) => instr.set_code(Code::Cmp_AL_imm8),
        (Code::Cmp_rm32_imm32, Register::EAX) => instr.set_code(Code::Cmp_EAX_imm32),
        _ => {}
    }
    instr
}

fn write(graph: &Graph, layout: &Layout, encodings: &[u8]) -> Encoded {
    let pool = layout.code_end.next_multiple_of(POOL_ALIGNMENT);
    let tables = layout.pieces.iter().filter(|piece| !piece.table().is_empty());
    let tables: FxHashMap<u64, usize> =
        tables.map(|piece| (piece.step.instr().next_ip(), piece.end())).collect();
    let (mut bytes, mut relocations) = (Vec::with_capacity(pool), FxHashMap::default());
    for piece in &layout.pieces {
        padding::fill(&mut bytes, piece.offset);
        bytes.extend(&encodings[piece.bytes.clone()]);
        if let Some(distance) = layout.distance(piece) {
            write_jump(&mut bytes, piece, distance);
        }
        if let Some(at) = piece.displacement {
            let old = piece.step.instr().ip_rel_memory_address();
            let new =
                tables.get(&old).map_or_else(|| pool + old as usize - graph.pool_start, |&it| it);
            let distance = new.wrapping_sub(piece.end()) as u32;
            bytes[piece.offset + at..][..size_of::<u32>()].copy_from_slice(&distance.to_le_bytes());
        }
        if let Some(old) = piece.step.relocation {
            relocations.insert(old, piece.end() as u32 - (piece.step.instr().next_ip32() - old));
        }
        for &target in piece.table() {
            bytes.extend((layout.offset(target).wrapping_sub(piece.end()) as u32).to_le_bytes());
        }
    }
    bytes.resize(
        if graph.pool.is_empty() { bytes.len().max(SHORTEST_FUNCTION) } else { pool },
        TRAP_BYTE,
    );
    bytes.extend(&graph.pool);
    Encoded { bytes, relocations }
}

fn write_jump(bytes: &mut Vec<u8>, piece: &Piece, distance: isize) {
    match (&piece.step.control, piece.is_far) {
        // The conditions are listed in the order of their opcodes, after `None`.
        (&Control::Branch(condition, _), false) => bytes.push(0x70 + condition as u8 - 1),
        (&Control::Branch(condition, _), true) => bytes.extend([0x0f, 0x80 + condition as u8 - 1]),
        (_, false) => bytes.push(0xeb),
        (_, true) => bytes.push(0xe9),
    }
    let width = if piece.is_far { size_of::<i32>() } else { size_of::<i8>() };
    bytes.extend(&distance.to_le_bytes()[..width]);
}
