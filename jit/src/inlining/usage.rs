//! What the profile says of a function as a whole, for deciding whether to inline it.

use super::LINEAR_SHARE;
use crate::hints::{Hints, Style};
use ltry_vm::Executable;
use ltry_vm::bytecode::{Flow, FunId, Instr, Pc};
use ltry_vm::machine::Counts;

/// A loop is taken to go round at most so often for each call, since its counts may be skewed.
const MOST_TURNS: f32 = 8.0;
/// One instruction may have any number of operands, and so many count as another instruction.
const OPERANDS_PER_INSTRUCTION: usize = 8;
/// An instruction that runs other code takes as much machine code as so many others.
const SIZE_OF_CALL: usize = 3;

pub(super) struct Usage<'a> {
    pub executable: &'a Executable,
    pub hints: Hints<'a>,
    pub id: FunId,
}

impl Usage<'_> {
    fn code(&self) -> impl Iterator<Item = (&Instr, Counts)> {
        let places = (self.executable.start(self.id).0..).map(Pc);
        self.executable.function(self.id).code.iter().zip(places.map(|pc| self.hints.counts(pc)))
    }

    fn starts(&self) -> f32 {
        self.hints.counts(self.executable.start(self.id)).visits as f32
    }

    /// Of the instructions that will be translated.
    pub fn size(&self) -> usize {
        let size = |(instr, counts): (&Instr, Counts)| {
            let is_call = match instr {
                Instr::Force { .. } | Instr::TailForce { .. } => counts.unfinished > 0,
                Instr::TailCall { .. } | Instr::TailApply { .. } => true,
                _ => instr.flow() == Flow::Calls,
            };
            let mut operands = 0;
            instr.parts(&mut |_| operands += 1);
            (if is_call { SIZE_OF_CALL } else { 1 }) + operands / OPERANDS_PER_INSTRUCTION
        };
        let has_all_cases = self.hints.style != Style::Speculative;
        self.code().filter(|(_, counts)| has_all_cases || counts.visits > 0).map(size).sum()
    }

    /// Whether most calls go on to call it again from one place. Inlining would spare one level of
    /// many.
    pub fn goes_deep(&self) -> bool {
        self.code().any(|(instr, counts)| {
            matches!(*instr, Instr::Call { function, .. } if function == self.id)
                && counts.visits as f32 > self.starts() * LINEAR_SHARE
        })
    }

    pub fn turns_per_call(&self) -> f32 {
        let loops = self.code().filter(|(instr, _)| **instr == Instr::Loop {});
        let repeats: f32 = loops.map(|(_, counts)| counts.visits as f32).sum();
        (self.starts() / (self.starts() - repeats).max(1.0)).clamp(1.0, MOST_TURNS)
    }
}
