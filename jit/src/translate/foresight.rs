//! Going past the tests whose outcome is known on one path, as after the return of an inlined callee.
//!
//! Such a test writes nothing and runs no other code, so nothing can tell that it was left out.

use super::Translator;
use ltry_vm::bytecode::{Instr, Label, Src};
use ltry_vm::value::{OBJECT_TAG, TAG_MASK};

impl Translator<'_> {
    /// Where control goes on from a label, given the constants that registers hold. It also answers
    /// how often the profile has seen the last test on the way.
    pub fn past_known_tests(&self, mut label: Label) -> (Label, u32) {
        const MOST_TESTS: usize = 4;
        let mut evidence = self.state.evidence;
        for _ in 0..MOST_TESTS {
            let Some(next) = self.known_successor(label) else { break };
            (label, evidence) = (next, self.plan.hints.counts(self.pc_of(label)).visits);
        }
        (label, evidence)
    }

    fn known_successor(&self, label: Label) -> Option<Label> {
        let word_in = |reg| self.state.bounds(reg).only_word();
        match self.body().code[label.0 as usize] {
            Instr::JumpIf { comparison, left, right: Src::Constant(right), target } => {
                let order = word_in(left)?.cmp(&(self.target.image.constant(right).bits() as i64));
                Some(if comparison.holds(order) { target } else { Label(label.0 + 1) })
            }
            Instr::Unpack { src, otherwise, .. } => otherwise
                .filter(|_| word_in(src).is_some_and(|it| it as u64 & TAG_MASK != OBJECT_TAG)),
            _ => None,
        }
    }
}
