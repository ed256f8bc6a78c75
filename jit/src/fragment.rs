//! The pieces in which machine code is compiled.

use crate::gate::REGISTER_INPUTS;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Signature};
use cranelift_codegen::isa::CallConv;
use ltry_vm::Executable;
use ltry_vm::bytecode::{FunId, Pc};

/// One function of Cranelift's, with all the bytecode that its entries can reach.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fragment {
    Function(FunId),
    /// What follows one call or `Catch`, for when the function's native frame has been dropped.
    Resume(Pc),
    /// What follows any call or `Catch` of a function. It begins by looking at which one is meant.
    AnyResume(FunId),
}

impl Fragment {
    /// No instruction of the fragment comes before this.
    pub fn first(self, executable: &Executable) -> Pc {
        match self {
            Fragment::Function(id) | Fragment::AnyResume(id) => executable.start(id),
            Fragment::Resume(pc) => pc,
        }
    }

    /// The places at which it can be entered.
    pub fn entries(self, executable: &Executable) -> Vec<Pc> {
        let first = self.first(executable);
        match self {
            Fragment::Function(_) | Fragment::Resume(_) => vec![first],
            Fragment::AnyResume(id) => (first.0..)
                .map(Pc)
                .zip(&executable.function(id).code)
                .filter(|(_, instr)| instr.is_resumed())
                .map(|(pc, _)| pc.next())
                .collect(),
        }
    }

    pub fn inputs(self, executable: &Executable) -> usize {
        match self {
            Fragment::Function(id) => executable.function(id).inputs() as usize,
            Fragment::Resume(_) => 1,
            Fragment::AnyResume(_) => 2,
        }
    }
}

/// Takes a frame and so many inputs, and returns a value, a frame and so many more fields. A caller may
/// name more of those than its callee does, if it does not use them.
pub(crate) fn signature(inputs: usize, fields: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature {
        params: words(1 + inputs.min(REGISTER_INPUTS)),
        returns: words(2 + fields),
        call_conv: CallConv::Tail,
    }
}
