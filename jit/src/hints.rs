//! What the interpreter's profile suggests. Hints change the speed of code, never its meaning.

use ltry_vm::Executable;
use ltry_vm::bytecode::{FunId, Instr, Pc};
use ltry_vm::machine::Profile;

/// Compiling an instruction takes about as long as interpreting it this many times.
pub(crate) const HOT: u32 = 2000;

/// There is no profile when everything is compiled before it runs.
#[derive(Clone, Copy)]
pub(crate) struct Hints<'a>(pub Option<&'a Profile<'a>>);

impl Hints<'_> {
    fn visits(self, pc: Pc) -> Option<u32> {
        self.0.map(|profile| HOT.saturating_sub(profile.patience_left(pc)))
    }

    /// Whether a function is worth compiling along with a hot caller.
    pub fn is_warm(self, start: Pc) -> bool {
        self.visits(start).is_none_or(|visits| visits > HOT / 8)
    }

    /// Whether a `Force` has seldom had to run a thunk.
    pub fn seldom_calls(self, force: Pc) -> bool {
        self.visits(force.next()).is_some_and(|visits| visits < HOT / 32)
    }

    /// The function that an application mostly reaches, if that takes exactly its arguments.
    pub fn usual_callee(self, executable: &Executable, pc: Pc) -> Option<FunId> {
        let (Instr::Apply { arguments, .. } | Instr::TailApply { arguments, .. }) =
            executable.instr(pc)
        else {
            return None;
        };
        let (start, _) = Some(self.0?.usual_callee(pc)).filter(|&(_, lead)| lead > HOT / 8)?;
        Some(executable.site(start).function)
            .filter(|&id| executable.function(id).params as usize == arguments.len())
    }
}
