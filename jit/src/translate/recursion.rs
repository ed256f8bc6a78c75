//! Linear recursion as a pair of loops.
//!
//! A function that calls itself mostly in one place pushes the callee's frame there, and jumps to its
//! own start. It counts the frames pushed so, and while there are any a return is a jump to just after
//! the call. That spares the native prologue and epilogue, and the returns that a deep stack makes the
//! processor mispredict. Any other place makes a native call, since choosing among several costs as
//! much as it saves.
//!
//! When the native stack has been dropped the count is lost. Then the code that resumes after a call
//! of the function itself goes round again for as long as the next frame was pushed by that call too.
//!
//! Invariant: a native return or tail call is made only when the count is zero, which is in the
//! frame that the native caller pushed.

use super::frame::UNREACHABLE;
use super::{Recursion, Translator, Unwinding};
use crate::inlining::{BodyId, Call};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value};
use cranelift_frontend::Variable;
use ltry_vm::bytecode::{Dst, Instr, Pc, Reg};
use ltry_vm::machine::ResumePoint;
use ltry_vm::value::WORD;

impl Translator<'_> {
    fn calls_itself(&self, pc: Pc) -> bool {
        let executable = self.target.image.executable;
        match *executable.instr(pc) {
            Instr::Call { function, .. } => function == self.host(),
            Instr::Apply { .. } => {
                self.plan.hints.usual_callee(executable, pc) == Some(self.host())
            }
            _ => false,
        }
    }

    /// At a function's start: prepares the loops, if the plan has a call for them.
    pub fn open_recursion(&mut self) {
        let Some(call) = self.plan.linear_recursion() else { return };
        let (depth, zero) = (self.builder.declare_var(I64), self.constant(0));
        self.builder.def_var(depth, zero);
        let after_call = self.builder.create_block();
        self.builder.append_block_param(after_call, I64);
        self.recursion = Some(Recursion { call, depth, after_call });
    }

    /// Makes a call of the function itself by a jump, and answers whether it could.
    pub fn recur(&mut self, dst: Option<Dst>, inputs: &[Value]) -> bool {
        let Some(recursion) = self.recursion else { return false };
        let (restart, waits) = (self.headers[&BodyId::HOST].block, self.waits(dst));
        if waits && recursion.call != (Call { body: self.current, pc: self.pc }) {
            return false;
        }
        let frame = self.callee_frame(dst);
        self.builder.def_var(self.fp, frame);
        self.add_to(recursion.depth, waits.into());
        (0..).map(Reg).zip(inputs).for_each(|(reg, &input)| {
            self.builder.def_var(self.variables[reg.0 as usize], input);
        });
        self.builder.ins().jump(restart, &[]);
        if waits {
            // Not sealed: the returns that follow lead here too.
            self.builder.switch_to_block(recursion.after_call);
            self.add_to(recursion.depth, -1);
            let (callee, result) = (self.fp(), self.builder.block_params(recursion.after_call)[0]);
            self.come_back(callee);
            self.deliver(dst, result);
        }
        true
    }

    fn add_to(&mut self, depth: Variable, change: i64) {
        let old = self.builder.use_var(depth);
        let new = self.plus(old, change);
        self.builder.def_var(depth, new);
    }

    /// Goes on only in the frame that the native caller pushed. In any other, the function ends with
    /// the result of `nested`, which must come back to that frame.
    pub fn unless_nested(&mut self, nested: impl FnOnce(&mut Self) -> Value) {
        let Some(Recursion { depth, after_call, .. }) = self.recursion else { return };
        let [inner, outermost] = std::array::from_fn(|_| self.builder.create_block());
        let depth = self.builder.use_var(depth);
        self.builder.ins().brif(depth, inner, &[], outermost, &[]);
        self.enter_block(inner);
        let result = nested(self);
        self.builder.ins().jump(after_call, &[BlockArg::from(result)]);
        self.enter_block(outermost);
    }

    /// At a resume point: opens the loop if it follows a call of the function itself, and returns
    /// the result of the call.
    pub fn open_unwinding(&mut self, result: Value) -> Value {
        if !self.calls_itself(self.pc.previous()) {
            return result;
        }
        let after_call = self.builder.create_block();
        self.builder.ins().jump(after_call, &[BlockArg::from(result)]);
        self.builder.switch_to_block(after_call);
        self.unwinding = Some(Unwinding { resumes_at: ResumePoint::of(self.pc), after_call });
        self.builder.append_block_param(after_call, I64)
    }

    /// Goes on only if the result is for some other resume point. Only the gate's `land` enters such
    /// a fragment, so no native caller waits for this frame, and these are the tests that it would make.
    pub fn unless_unwinding(&mut self, result: Value) {
        let Some(Unwinding { resumes_at, after_call }) = self.unwinding else { return };
        let (fp, elsewhere) = (self.fp(), self.builder.create_block());
        let caller = self.load_as(I32, fp, -(WORD as i32));
        let is_other = self.test(IntCC::NotEqual, caller, resumes_at.0.into());
        self.branch(is_other, elsewhere);
        let floor = self.address(&self.linkage.gate.floor);
        let floor = self.load(floor, 0);
        let is_below = self.builder.ins().icmp(IntCC::UnsignedLessThan, fp, floor);
        self.builder.ins().brif(is_below, elsewhere, &[], after_call, &[BlockArg::from(result)]);
        self.enter_block(elsewhere);
    }

    /// A call within a handler belongs to another fragment, and then the count stays at zero.
    pub fn close_recursion(&mut self) {
        if let Some(Recursion { after_call, .. }) = self.recursion
            && !self.builder.func.layout.is_block_inserted(after_call)
        {
            self.enter_block(after_call);
            self.builder.ins().trap(UNREACHABLE);
        }
    }
}
