//! Forcing a value that may be a thunk. Without a destination, that is a tail call.

use super::Translator;
use super::calls::{Callee, Code};
use super::frame::register;
use super::objects::field;
use crate::gate;
use crate::inlining::Fate;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};
use ltry_vm::bytecode::{Dst, Label, Reg};
use ltry_vm::machine::Exit;
use ltry_vm::value::{ObjectKind, THUNK_TAG};

impl Translator<'_> {
    /// Ends the path. Returns a block that gets the value if that takes no code to find, and the
    /// header of the thunk with which it otherwise goes to `unfinished`.
    fn look_into(&mut self, value: Value, unfinished: Block) -> (Block, Value) {
        let [suspended, finished, done] = std::array::from_fn(|_| self.builder.create_block());
        self.builder.append_block_param(done, I64);
        let is_value = self.lacks_tag(value, THUNK_TAG);
        self.builder.ins().brif(is_value, done, &[BlockArg::from(value)], suspended, &[]);

        let counts = self.plan.hints.counts(self.pc);
        // A collection replaces finished thunks by their values, and most profiles are taken before one.
        if (counts.finished / 4).saturating_add(counts.unfinished) < counts.visits / 2 {
            [suspended, finished].into_iter().for_each(|block| self.builder.set_cold_block(block));
        }
        self.enter_block(suspended);
        let header = self.load(value, field(THUNK_TAG, -1));
        let is_finished = self.low_byte_is(IntCC::Equal, header, ObjectKind::Indirection as u8);
        self.builder.ins().brif(is_finished, finished, &[], unfinished, &[]);
        self.enter_block(finished);
        let remembered = self.load(value, field(THUNK_TAG, 0));
        self.builder.ins().jump(done, &[BlockArg::from(remembered)]);
        (done, header)
    }

    /// The value in a register, if the profile has never shown a thunk there.
    fn unsuspended(&mut self, src: Reg) -> Option<Value> {
        let (hints, counts) = (self.plan.hints, self.plan.hints.counts(self.pc));
        hints.rules_out(counts.finished | counts.unfinished, counts.visits).then(|| {
            let value = self.read(src);
            if !self.state.ints.contains(src) {
                let is_thunk = self.has_tag(value, THUNK_TAG);
                self.surprise_if(is_thunk);
            }
            value
        })
    }

    pub fn jump_unless_eager(&mut self, target: Label) {
        let is_eager = self.get_as(I8, register!(is_eager));
        let is_lazy = self.test(IntCC::Equal, is_eager, 0);
        self.jump_if(is_lazy, target);
    }

    pub fn peek(&mut self, dst: Dst, src: Reg, otherwise: Label) {
        if let Some(value) = self.unsuspended(src) {
            return self.write(dst, value);
        }
        let (value, unfinished) = (self.read(src), self.rare_edge(otherwise));
        let (done, _) = self.look_into(value, unfinished);
        self.enter_block(done);
        self.write(dst, self.builder.block_params(done)[0]);
    }

    pub fn force(&mut self, dst: Option<Dst>, src: Reg) {
        if let Some(value) = self.unsuspended(src) {
            return self.deliver(dst, value);
        }
        let (hints, counts) = (self.plan.hints, self.plan.hints.counts(self.pc));
        let mut gives_up = hints.rules_out(counts.unfinished, counts.visits);
        let (value, unfinished) = (self.read(src), self.builder.create_block());
        let (before, (done, header)) = (self.state.clone(), self.look_into(value, unfinished));
        let is_rare = dst.is_some() && hints.seldom_calls(self.pc);
        // A detour ends in the resume point's own code, which would return to an inlined caller.
        let takes_detour = is_rare && self.body().waiting.is_none();
        self.state.is_cold |= is_rare || gives_up;
        self.enter_block(unfinished);
        if let Some(fate) = self.fate() {
            gives_up = !self.run_usual_thunk(fate, src);
        }
        if gives_up {
            self.hand_over(Exit::Surprise);
        } else {
            let is_running = self.low_byte_is(IntCC::NotEqual, header, ObjectKind::Thunk as u8);
            self.bail_if_either(is_running, Self::is_past_stack_limit);
            let start = self.header_id(header);
            if takes_detour {
                self.detour(dst, value, start);
            } else if let Some(computed) = self.transfer(dst, Callee::Start(start), &[value]) {
                let restored = before.in_variable.intersection(self.site().kept);
                restored.iter().for_each(|reg| self.fetch(reg));
                self.builder.ins().jump(done, &[BlockArg::from(computed)]);
            }
        }

        self.state = before;
        self.enter_block(done);
        let kept = self.site().kept;
        if !takes_detour && !gives_up {
            (self.state.heap_room, self.state.centre) = (0, None);
        }
        self.state.in_variable = self.state.in_variable.intersection(kept);
        self.state.in_frame = self.state.in_frame.intersection(kept);
        self.state.floats = self.state.floats.intersection(kept);
        self.deliver(dst, self.builder.block_params(done)[0]);
    }

    /// Goes on with any other thunk, and answers whether one is to be expected.
    fn run_usual_thunk(&mut self, fate: Fate, src: Reg) -> bool {
        let (thunk, unusual, before) =
            (self.read(src), self.builder.create_block(), self.state.clone());
        let is_other = self.is_not_of(thunk, self.plan.body(fate.callee()).id);
        self.branch(is_other, unusual);
        self.follow(fate, &[src]);
        self.state = before;
        self.enter_unusual(unusual, self.plan.hints.counts(self.pc).unfinished)
    }

    /// Runs a thunk, and leaves the rest of the function to its resume point.
    fn detour(&mut self, dst: Option<Dst>, thunk: Value, start: Value) {
        let arguments =
            [self.callee_frame(dst), thunk, self.code_of(start), self.address(self.linkage.gate)];
        let detour = self.constant(gate::detour_address() as i64);
        self.tail_call_code(Code::At(detour), &arguments);
    }
}
