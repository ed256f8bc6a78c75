//! The machine code of one function, as blocks.

use super::step::{Control, Label, Step};
use std::fmt;

/// It is entered only at its start, may branch out anywhere, and ends in a step that does not fall
/// through. One that nothing reaches is empty.
pub type Block = Vec<Step>;

#[derive(Clone, Default)]
pub struct Graph {
    /// In the order in which they are laid out. The first is the entry.
    pub blocks: Vec<Block>,
    /// The constants that follow the code, and where they began in Cranelift's.
    pub pool: Vec<u8>,
    pub pool_start: usize,
}

impl Graph {
    /// The block that is laid out after one.
    pub fn after(&self, Label(block): Label) -> Option<Label> {
        (block + 1..self.blocks.len()).find(|&later| !self.blocks[later].is_empty()).map(Label)
    }

    /// The steps of a block that take room, which a jump to the next block does not.
    pub fn emitted(&self, label: Label) -> &[Step] {
        match &self.blocks[label.0][..] {
            [rest @ .., Step { control: Control::Jump(target), .. }]
                if Some(*target) == self.after(label) =>
            {
                rest
            }
            steps => steps,
        }
    }

    pub fn labels(&self) -> impl DoubleEndedIterator<Item = Label> {
        (0..self.blocks.len()).filter(|&block| !self.blocks[block].is_empty()).map(Label)
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for label in self.labels() {
            writeln!(out, "block{}:", label.0)?;
            for step in self.emitted(label) {
                match step.control {
                    Control::Branch(condition, _) => write!(out, "  j{condition:?}")?,
                    Control::Jump(_) => write!(out, "  jmp")?,
                    Control::Call(_) if step.relocation.is_some() => write!(out, "  call direct")?,
                    Control::TailCall(_) if step.relocation.is_some() => {
                        write!(out, "  jmp direct")?
                    }
                    _ => write!(out, "  {}", step.instr())?,
                }
                step.targets().iter().try_for_each(|target| write!(out, " block{}", target.0))?;
                writeln!(out)?;
            }
        }
        Ok(())
    }
}
