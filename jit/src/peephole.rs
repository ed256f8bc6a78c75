//! The last step from Cranelift's code to the code that runs.
//!
//! Cranelift keeps a calling convention that this machine has no use for: a chain of frame pointers,
//! and registers that a callee preserves although its caller reloads everything from the frame. Where
//! [`IS_APPLIED`], that is taken out of the finished code, which is then tidied. Elsewhere the code is
//! left as it is.
//!
//! The translator must then keep to three rules.
//!
//! - It tells the [`Callee`] of every call and return.
//! - It calls compiled code by `try_call`, across which Cranelift keeps nothing in a register.
//! - It reaches the machine's registers through the function's only stack slot. That slot takes no
//!   room: each access becomes one through the frame pointer, which the gate has pointed at them.

cfg_select! {
    all(target_arch = "x86_64", target_pointer_width = "64", unix) => {
        mod x86_64;
        use x86_64 as rewriter;
    }
    _ => {
        mod absent;
        use absent as rewriter;
    }
}

pub(crate) use rewriter::{IS_APPLIED, listing, rewrite};

use cranelift_codegen::ir::SourceLoc;
use cranelift_module::ModuleReloc;
use ltry_vm::machine::Registers;

/// The size of the slot that stands for the machine's registers.
pub(crate) const REGISTERS_SLOT_BYTES: u32 = size_of::<Registers>().next_multiple_of(16) as u32;

/// What a call goes to, and with how many arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    /// Machine code or the gate, which preserve no register and need no alignment of the stack.
    Compiled(usize),
    /// A function of the run-time system, in the platform's convention.
    Native(usize),
    /// The function's own caller, for a return with so many results.
    Caller(usize),
}

impl Callee {
    /// The reverse of making a source location.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub fn at(location: SourceLoc) -> Callee {
        let (kind, count) = (location.bits() / 2 % 4, location.bits() as usize / 8);
        [Callee::Compiled, Callee::Native, Callee::Caller][kind as usize](count)
    }
}

impl From<Callee> for SourceLoc {
    /// Cranelift carries a source location through to the bytes, and nothing else here needs one. It
    /// loses a location that is one below the function's first, so these are all even.
    fn from(callee: Callee) -> SourceLoc {
        SourceLoc::new(match callee {
            Callee::Compiled(arguments) => 8 * arguments as u32,
            Callee::Native(arguments) => 8 * arguments as u32 + 2,
            Callee::Caller(results) => 8 * results as u32 + 4,
        })
    }
}

/// One function, ready to be linked.
pub(crate) struct MachineCode {
    pub bytes: Vec<u8>,
    pub relocations: Vec<ModuleReloc>,
}
