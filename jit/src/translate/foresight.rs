//! Going past the tests whose outcome is known on one path, as after the return of an inlined callee.
//!
//! Such a test writes nothing that is not written here, and runs no other code. So nothing can tell
//! that it was left out, or that an object which only it would have seen was never made.

use super::Translator;
use cranelift_codegen::ir::InstBuilder;
use ltry_vm::bytecode::{ConId, Dst, Instr, Label, Reg, Src};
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

    /// If an inlined callee makes an object only to return it, and its caller only takes that apart,
    /// this hands over the fields and ends the path. It answers whether it has.
    pub fn return_fields(&mut self, made: Dst, constructor: ConId, fields: &[Reg]) -> bool {
        let is_returned = *self.instr_at(self.pc.next()) == Instr::Return { src: made.0 };
        let Some(call) = self.body().waiting.filter(|_| is_returned) else { return false };
        let Some((unpack, destinations)) =
            self.in_caller(call, |this| this.only_match(constructor))
        else {
            return false;
        };
        if let Some(hp) = self.state.pending_hp.take() {
            self.builder.ins().set_pinned_reg(hp);
        }
        let taken =
            destinations.into_iter().zip(fields).filter_map(|(dst, &reg)| Some((dst?, reg)));
        let contents: Vec<_> = taken.map(|(dst, reg)| (dst, self.content(reg))).collect();
        self.in_caller(call, |this| {
            contents.into_iter().for_each(|(dst, content)| this.put(dst, content));
            this.state.evidence = this.plan.hints.counts(this.pc_of(unpack)).visits;
            this.jump(Label(unpack.0 + 1));
        });
        true
    }

    /// The `Unpack` that a result of the current call with this constructor reaches, and where that
    /// puts the fields, if nothing else reads the result.
    fn only_match(&self, made_by: ConId) -> Option<(Label, Vec<Option<Dst>>)> {
        let (Dst(result), mut label) = (self.destination(), self.next_label());
        loop {
            let Instr::Unpack { constructor, src, ref fields, otherwise } =
                self.body().code[label.0 as usize]
            else {
                return None;
            };
            if src != result {
                return None;
            }
            if constructor == made_by {
                let is_dead = fields.contains(&Some(Dst(result)))
                    || !self.site_at(self.pc_of(label).next()).live.contains(result);
                return is_dead.then(|| (label, fields.to_vec()));
            }
            label = otherwise?;
        }
    }
}
