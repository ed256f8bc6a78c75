//! Entering a function in the middle: after a call whose native frame is gone, or at a handler.

use super::Translator;
use super::frame::UNREACHABLE;
use super::state::State;
use crate::fragment::Fragment;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::Switch;
use ltry_vm::bytecode::{Dst, Instr, Label, Pc};
use ltry_vm::machine::ResumePoint;

impl Translator<'_> {
    /// Goes on at the current instruction, with the result of the one before it.
    pub fn resume(&mut self, value: Value) {
        let value = self.open_unwinding(value);
        let callee = self.fp();
        self.take_up(self.pc, callee, value);
        self.count_baseline_run();
        self.instructions(true);
    }

    /// Goes on at whichever of the function's resume points `at` is. Each one is a jump into a
    /// single copy of the code.
    pub fn resume_anywhere(&mut self, value: Value, at: Value) {
        let executable = self.target.image.executable;
        let (callee, nowhere) = (self.fp(), self.builder.create_block());
        let points = Fragment::AnyResume(self.host()).entries(executable);
        let blocks: Vec<_> = points.iter().map(|_| self.builder.create_block()).collect();
        let mut switch = Switch::new();
        for (&pc, &block) in points.iter().zip(&blocks) {
            switch.set_entry(ResumePoint::of(pc).0.into(), block);
        }
        let at = self.builder.ins().ireduce(I32, at);
        switch.emit(&mut self.builder, at, nowhere);
        self.enter_block(nowhere);
        self.builder.ins().trap(UNREACHABLE);
        for (pc, block) in points.into_iter().zip(blocks) {
            self.enter_block(block);
            self.take_up(pc, callee, value);
            self.jump(Label(executable.offset(pc) as u32));
        }
        self.instructions(false);
    }

    /// At a resume point nothing is known but that the frame holds the live registers.
    fn take_up(&mut self, point: Pc, callee: Value, value: Value) {
        let (executable, call) = (self.target.image.executable, point.previous());
        self.return_to_frame(callee, executable.site(call).frame);
        self.state = State::in_frame(executable.site(point).live);
        if let Instr::Receive { .. } = executable.instr(point) {
            self.fetch_fields();
        }
        executable.instr(call).writes(|dst| self.write(Dst(dst), value));
    }
}
