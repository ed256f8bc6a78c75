//! Which registers are live at each instruction.
//!
//! It proves that no register is read before it is written, and it tells the collector and the JIT
//! what a frame holds. Jumps only go forward, so one pass backward is enough.

use super::handlers::landings;
use super::reg_set::RegSet;
use super::verify::{Invalid, complaint};
use super::wide_set::{WideSet, WideSets};
use super::{Flow, FunId, Function, Instr, NARROW_REGISTERS, Reg};
use ltry_frontend::index::Id;

/// Bounds the work on the wide functions of a forged file. A compiled one needs far less.
const LARGEST_SETS: usize = 1 << 27;

/// What is known of the frame at an instruction.
#[derive(Clone, Copy)]
pub struct Site {
    pub function: FunId,
    /// The narrow registers whose values matter before the instruction.
    pub live: RegSet,
    /// Those that a call or a throw must leave in the frame.
    pub kept: RegSet,
    /// For a call, how far above this frame the callee's starts. The resume point lies just below.
    pub frame: u32,
    /// The same two sets, of the registers that only a wide function has.
    wide_live: WideSet,
    wide_kept: WideSet,
}

impl Site {
    /// The site of no instruction, from which a call has made the first frame.
    pub(super) fn outermost(function: FunId) -> Site {
        let (none, empty) = (RegSet::default(), WideSet::EMPTY);
        Site { function, live: none, kept: none, frame: 1, wide_live: empty, wide_kept: empty }
    }

    #[inline]
    pub fn all_live(&self) -> Live {
        Live { narrow: self.live, wide: self.wide_live }
    }

    #[inline]
    pub fn all_kept(&self) -> Live {
        Live { narrow: self.kept, wide: self.wide_kept }
    }
}

/// A set of any registers, which [`Executable::for_each`](super::Executable::for_each) lists.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Live {
    pub narrow: RegSet,
    pub(super) wide: WideSet,
}

impl Live {
    fn set(&mut self, reg: Reg, is_live: bool, sets: &mut WideSets) {
        match (reg.0 < NARROW_REGISTERS, is_live) {
            (true, true) => self.narrow.insert(reg),
            (true, false) => self.narrow.remove(reg),
            (false, _) => self.wide = sets.with(self.wide, reg, is_live),
        }
    }

    fn include(&mut self, other: Live, sets: &mut WideSets) {
        self.narrow = self.narrow.union(other.narrow);
        self.wide = sets.union(self.wide, other.wide);
    }

    /// One more than its highest register.
    fn extent(self, sets: &WideSets) -> u32 {
        if self.wide == WideSet::EMPTY { self.narrow.extent() } else { sets.extent(self.wide) }
    }
}

pub(super) fn analyse(
    id: FunId,
    function: &Function,
    sites: &mut Vec<Site>,
    sets: &mut WideSets,
) -> Result<(), Invalid> {
    let landings = landings(function)?;
    let start = sites.len();
    sites.resize(start + function.code.len(), Site::outermost(id));
    let sites = &mut sites[start..];
    let mut params = Live::default();
    (0..function.params).for_each(|reg| params.set(Reg(reg), true, sets));
    sets.freeze();
    // What each landing needs, with those outside it.
    let mut needed = vec![Live::default(); function.code.len()];
    for (index, instr) in function.code.iter().enumerate().rev() {
        let caught = landings[index].map_or(Live::default(), |landing| needed[landing.index()]);
        let mut live =
            if instr.falls_through() { sites[index + 1].all_live() } else { Live::default() };
        instr.writes(|reg| live.set(reg, false, sets));
        let mut kept = Live { narrow: live.narrow, wide: WideSet::EMPTY };
        if instr.may_leave() {
            live.include(caught, sets);
            if function.is_shared_thunk() {
                live.narrow.insert(Function::OWN_THUNK);
            }
            sets.freeze();
            kept = live;
        }
        instr.targets(|target| live.include(sites[target.index()].all_live(), sets));
        instr.reads(|reg| live.set(reg, true, sets));
        if let Instr::Recursive { .. } = instr {
            instr.writes(|reg| live.set(reg, false, sets));
        } else if let Instr::Loop {} = instr {
            live = params;
        } else if let Instr::Catch { .. } = instr {
            needed[index] = live;
            needed[index].include(caught, sets);
        }
        sets.freeze();
        if sets.size() > LARGEST_SETS {
            return Err(complaint(function, index, "the live registers are too many to follow"));
        }
        sites[index] = Site {
            function: id,
            live: live.narrow,
            kept: kept.narrow,
            frame: if instr.flow() == Flow::Calls { kept.extent(sets) + 1 } else { 0 },
            wide_live: live.wide,
            wide_kept: kept.wide,
        };
    }
    if sites[0].all_live().extent(sets) > function.inputs() {
        return Err(complaint(function, 0, "a register may be read before it is written"));
    }
    Ok(())
}
