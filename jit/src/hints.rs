//! What the interpreter's profile suggests. Hints change the speed of code, never its meaning.

use ltry_vm::Executable;
use ltry_vm::bytecode::{FunId, Instr, Pc};
use ltry_vm::machine::Profile;

#[derive(Clone, Copy, Default)]
pub(crate) struct Hints<'a> {
    /// There is none when everything is compiled before it runs.
    pub profile: Option<&'a Profile<'a>>,
    /// The visits that make a place hot.
    pub hot: u32,
}

impl Hints<'_> {
    fn visits(self, pc: Pc) -> Option<u32> {
        self.profile.map(|profile| self.hot.saturating_sub(profile.patience_left(pc)))
    }

    /// Whether a function is worth compiling along with a hot caller.
    pub fn is_warm(self, start: Pc) -> bool {
        self.visits(start).is_none_or(|visits| visits > self.hot / 8)
    }

    /// Whether a `Force` has seldom had to run a thunk.
    pub fn seldom_calls(self, force: Pc) -> bool {
        self.visits(force.next()).is_some_and(|visits| visits <= self.hot / 32)
    }

    /// The function that an application mostly reaches, if that takes exactly its arguments.
    pub fn usual_callee(self, executable: &Executable, pc: Pc) -> Option<FunId> {
        let (Instr::Apply { arguments, .. } | Instr::TailApply { arguments, .. }) =
            executable.instr(pc)
        else {
            return None;
        };
        let (start, _) =
            Some(self.profile?.usual_callee(pc)).filter(|&(_, lead)| lead > self.hot / 8)?;
        Some(executable.site(start).function)
            .filter(|&id| executable.function(id).params as usize == arguments.len())
    }
}
