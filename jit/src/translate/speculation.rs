//! Leaving out the paths that the profile has never shown, and moving the rare ones out of line.

use super::Translator;
use crate::hints::Style;
use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;
use ltry_vm::bytecode::{Flow, Instr};
use ltry_vm::machine::Exit;

/// A path that is taken at less than this share of a branch's visits is laid out after the others.
const COLD_SHARE: u32 = 4;
/// A way out of the function that is no longer than this is compiled even if it was never taken,
/// since every loop ends some time.
const SHORT_EXIT: usize = 6;

impl Translator<'_> {
    /// How often the profile has seen the branch that the next instruction may or may not follow.
    /// A call may not have returned yet, so it is no evidence of anything.
    pub fn evidence_after(&self, instr: &Instr) -> u32 {
        if instr.flow() == Flow::Calls { 0 } else { self.plan.hints.counts(self.pc).visits }
    }

    /// Ends the path before the current instruction, if that has never run although it often could have.
    pub fn leave_if_unforeseen(&mut self) -> bool {
        let (hints, evidence) = (self.plan.hints, self.state.evidence);
        let visits = hints.counts(self.pc).visits;
        if visits < evidence / COLD_SHARE {
            self.state.is_cold = true;
            self.builder.current_block().into_iter().for_each(|it| self.builder.set_cold_block(it));
        }
        let is_unforeseen = hints.rules_out(visits, evidence) && !self.is_at_short_exit();
        if is_unforeseen {
            self.hand_over(Exit::Surprise);
        }
        is_unforeseen
    }

    fn is_at_short_exit(&self) -> bool {
        let rest = &self.body().code[self.target.image.executable.offset(self.pc)..];
        let is_plain = |instr: &&Instr| {
            matches!(
                instr,
                Instr::Move { .. }
                    | Instr::Load { .. }
                    | Instr::Construct { .. }
                    | Instr::Fill { .. }
                    | Instr::Pop { .. }
            )
        };
        let last = rest.iter().take(SHORT_EXIT).find(|instr| !is_plain(instr));
        matches!(
            last,
            Some(
                Instr::Return { .. }
                    | Instr::ReturnFields { .. }
                    | Instr::Finish { .. }
                    | Instr::TailCall { .. }
            )
        )
    }

    pub fn surprise_if(&mut self, condition: Value) {
        self.rarely(condition, |this| this.hand_over(Exit::Surprise));
    }

    /// For a case that most programs never meet. A path that rejoins after a call would make a loop
    /// keep its `Float`s on the stack, so there is none until the case has come up often.
    pub fn step_if_ever(&mut self, condition: Value) {
        if self.plan.hints.style == Style::Speculative {
            self.surprise_if(condition)
        } else {
            self.step_if(condition)
        }
    }

    /// For a routine that may leave its work to the general primitive. The path that rejoins after that
    /// takes longer to compile than all the rest.
    pub fn step_if_declined(&mut self, condition: Value) {
        if self.plan.hints.counts(self.pc).has_declined {
            self.step_if(condition)
        } else {
            self.step_if_ever(condition)
        }
    }

    /// Baseline code asks to be replaced once it has run often.
    pub fn count_baseline_run(&mut self) {
        if self.plan.hints.style == Style::Baseline {
            let place = self.address(&self.linkage.gate.allowances[self.host().0 as usize]);
            let left = self.load(place, 0);
            let is_spent = self.test(IntCC::Equal, left, 0);
            self.surprise_if(is_spent);
            let left = self.plus(left, -1);
            self.store(left, place, 0);
        }
    }
}
