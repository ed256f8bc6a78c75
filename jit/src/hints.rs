//! What the interpreter's profile suggests. Hints change the speed of code, never its meaning.

use ltry_vm::Executable;
use ltry_vm::bytecode::{FunId, Instr, Pc};
use ltry_vm::heap::{Decider, Deciders};
use ltry_vm::machine::{Counts, Profile};

/// A function is compiled along with a hot caller if it has been visited this share as often.
const WARM_SHARE: u32 = 8;
/// A case is left out only if it has not come up in this share of the visits that make a place hot.
const EVIDENCE_SHARE: u32 = 64;

/// How a piece of code is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Quickly, before it has run. The code counts its runs, and leaves when it gets warm.
    Baseline,
    /// By the profile, and without the cases that it has never shown.
    Speculative,
    /// With every case, and by the profile if there is one.
    Complete,
}

#[derive(Clone, Copy)]
pub(crate) struct Hints<'a> {
    pub profile: Option<&'a Profile<'a>>,
    /// The visits that make a place hot.
    pub hot: u32,
    pub style: Style,
}

impl Hints<'_> {
    pub fn blind(style: Style) -> Self {
        Hints { profile: None, hot: 0, style }
    }

    /// All zero without a profile.
    pub fn counts(self, pc: Pc) -> Counts {
        self.profile.map(|profile| profile.counts(pc)).unwrap_or_default()
    }

    /// Whether a function is worth compiling along with a hot caller.
    pub fn is_warm(self, start: Pc) -> bool {
        self.counts(start).visits > self.hot / WARM_SHARE
    }

    /// Whether to leave out a case that has come up `times` in so many `chances`.
    pub fn rules_out(self, times: u32, chances: u32) -> bool {
        self.style == Style::Speculative && times == 0 && chances > self.hot / EVIDENCE_SHARE
    }

    /// What a comparison is to be ready for. Most have a long tail of cases, so leaving out any but
    /// that of objects altogether takes more evidence than usual.
    pub fn deciders(self, comparison: Pc) -> Deciders {
        let Counts { visits, deciders, .. } = self.counts(comparison);
        let is_settled = deciders.has_only(Decider::Words) || visits > self.hot / WARM_SHARE;
        if is_settled && self.rules_out(0, visits) { deciders } else { Deciders::ALL }
    }

    /// Whether a division has had only natural operands, of well under so many bits.
    pub fn stays_within(self, division: Pc, bits: u32) -> bool {
        const MARGIN: u32 = 2;
        let Counts { visits, width, .. } = self.counts(division);
        visits > 0 && u32::from(width) + MARGIN <= bits
    }

    /// Whether a `Force` has seldom had to run a thunk.
    pub fn seldom_calls(self, force: Pc) -> bool {
        let counts = self.counts(force);
        counts.unfinished < counts.visits / 32
    }

    /// The function that an application mostly reaches, if that takes exactly its arguments, or that
    /// of the thunks which a force mostly runs.
    pub fn usual_callee(self, executable: &Executable, pc: Pc) -> Option<FunId> {
        let Counts { visits, unfinished, callee, lead, .. } = self.counts(pc);
        let (calls, given) = match executable.instr(pc) {
            Instr::Apply { arguments, .. } | Instr::TailApply { arguments, .. } => {
                (visits, arguments.len())
            }
            Instr::Force { .. } | Instr::TailForce { .. } => (unfinished, 0),
            _ => return None,
        };
        (lead > (calls / 8).max(self.hot / EVIDENCE_SHARE))
            .then(|| executable.site(Pc(callee)).function)
            .filter(|&id| executable.function(id).params as usize == given)
    }
}
