//! Follows a function's control flow: which handlers are pushed and which registers are live.
//!
//! It proves that no register is read before it is written and that handlers are balanced, and it
//! tells the collector and the JIT what a frame holds at each instruction. Jumps only go forward,
//! so one pass each way is enough.

use super::verify::{Invalid, complaint, require};
use super::{Flow, FunId, Function, Instr, Label, NARROW_REGISTERS, Reg, Site};
use ltry_frontend::index::Id;

/// A set of a narrow function's registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegSet(u128);

impl RegSet {
    pub fn below(count: u32) -> RegSet {
        RegSet(u128::MAX.checked_shr(NARROW_REGISTERS - count).unwrap_or(0))
    }

    pub fn contains(self, reg: Reg) -> bool {
        self.0 >> reg.0 & 1 == 1
    }

    pub fn insert(&mut self, reg: Reg) {
        self.0 |= 1 << reg.0;
    }

    pub fn remove(&mut self, reg: Reg) {
        self.0 &= !(1 << reg.0);
    }

    pub fn union(self, other: RegSet) -> RegSet {
        RegSet(self.0 | other.0)
    }

    pub fn intersection(self, other: RegSet) -> RegSet {
        RegSet(self.0 & other.0)
    }

    pub fn without(self, other: RegSet) -> RegSet {
        RegSet(self.0 & !other.0)
    }

    pub fn lowest_absent(self) -> Reg {
        Reg(self.0.trailing_ones())
    }

    /// One more than its highest register.
    fn extent(self) -> u32 {
        NARROW_REGISTERS - self.0.leading_zeros()
    }

    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = Reg> {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| Reg(self.0.trailing_zeros()))?;
            self.0 &= self.0 - 1;
            Some(lowest)
        })
    }
}

/// The handlers that a function has pushed, as the landing of the innermost. The context at a
/// landing is that of the handlers outside it.
#[derive(Clone, Copy, PartialEq)]
struct Handlers {
    innermost: Option<Label>,
    depth: u32,
    /// A landing further out, placed as in a skew-binary list so that any `Pop` takes few steps.
    shortcut: Option<Label>,
}

type Contexts = [Option<Handlers>];

impl Handlers {
    const NONE: Handlers = Handlers { innermost: None, depth: 0, shortcut: None };

    fn outside(landing: Option<Label>, contexts: &Contexts) -> Handlers {
        landing.and_then(|landing| contexts[landing.index()]).unwrap_or(Handlers::NONE)
    }

    fn pushed(self, landing: Label, contexts: &Contexts) -> Handlers {
        let far = Handlers::outside(self.shortcut, contexts);
        let farther = Handlers::outside(far.shortcut, contexts);
        let doubles = self.depth > 0 && self.depth - far.depth == far.depth - farther.depth;
        let shortcut = if doubles { far.shortcut } else { Some(landing) };
        Handlers { innermost: Some(landing), depth: self.depth + 1, shortcut }
    }

    fn popped_to(mut self, depth: u32, contexts: &Contexts) -> Handlers {
        while self.depth > depth {
            let far = Handlers::outside(self.shortcut, contexts);
            self =
                if far.depth >= depth { far } else { Handlers::outside(self.innermost, contexts) };
        }
        self
    }
}

pub(super) fn analyse(
    id: FunId,
    function: &Function,
    sites: &mut Vec<Site>,
) -> Result<(), Invalid> {
    let handlers = handlers(function)?;
    let start = sites.len();
    let blank = Site { function: id, live: RegSet::default(), kept: RegSet::default(), frame: 0 };
    sites.resize(start + function.code.len(), blank);
    let sites = &mut sites[start..];
    if function.is_wide() {
        for (site, instr) in sites.iter_mut().zip(&function.code) {
            site.frame = if instr.flow() == Flow::Calls { function.registers + 1 } else { 0 };
        }
        return Ok(());
    }
    // What each landing needs, with those outside it; filled in when first asked for.
    let mut needed: Vec<Option<RegSet>> = vec![None; function.code.len()];
    for (index, instr) in function.code.iter().enumerate().rev() {
        let mut live =
            if instr.falls_through() { sites[index + 1].live } else { RegSet::default() };
        instr.writes(|reg| live.remove(reg));
        if matches!(instr.flow(), Flow::Calls | Flow::Throws)
            && let Some(innermost) = handlers[index].innermost
        {
            live = live.union(needed[innermost.index()].unwrap_or_default());
        }
        let kept = live;
        instr.targets(|target| live = live.union(sites[target.index()].live));
        instr.reads(|reg| live.insert(reg));
        match instr {
            Instr::Recursive { .. } => instr.writes(|reg| live.remove(reg)),
            Instr::Loop {} => live = RegSet::below(function.params),
            Instr::Catch { .. } => {
                let outer = handlers[index].innermost.and_then(|outer| needed[outer.index()]);
                needed[index] = Some(live.union(outer.unwrap_or_default()));
            }
            _ => {}
        }
        let frame = if instr.flow() == Flow::Calls { kept.extent() + 1 } else { 0 };
        sites[index] = Site { function: id, live, kept, frame };
    }
    let unwritten = sites[0].live.without(RegSet::below(function.inputs()));
    require(unwritten == RegSet::default(), "a register may be read before it is written")
        .map_err(|reason| complaint(function, 0, reason))
}

fn handlers(function: &Function) -> Result<Vec<Handlers>, Invalid> {
    let code = &function.code;
    let mut contexts: Vec<Option<Handlers>> = vec![None; code.len()];
    let is_landing = |index: usize| matches!(code[index], Instr::Catch { .. });
    contexts[0] = Some(Handlers::NONE).filter(|_| !is_landing(0));
    let mut step = |index: usize| {
        let instr = &code[index];
        let here = contexts[index].ok_or("the instruction cannot be reached")?;
        require(
            here.innermost.is_none_or(|landing| landing.index() > index),
            "a landing comes before code that it covers",
        )?;
        let mut after = here;
        match *instr {
            _ if instr.flow() == Flow::Returns => {
                require(here.depth == 0, "the function returns with a handler pushed")?
            }
            Instr::JumpUnlessMentions { count, .. } => {
                require((1..=here.depth).contains(&count), "too few handlers are pushed")?
            }
            Instr::Pop { count } => {
                require(count <= here.depth, "too few handlers are pushed")?;
                after = here.popped_to(here.depth - count, &contexts);
            }
            _ => {}
        }
        if let Some(landing) = instr.landing() {
            require(
                is_landing(landing.index()) && contexts[landing.index()].replace(here).is_none(),
                "a handler needs a `Catch` of its own",
            )?;
            after = here.pushed(landing, &contexts);
        }
        let mut successors = Vec::from_iter(instr.falls_through().then_some(index + 1));
        instr.targets(|target| successors.push(target.index()));
        successors.into_iter().try_for_each(|next| {
            require(!is_landing(next), "only a throw may reach a `Catch`")?;
            require(
                *contexts[next].get_or_insert(after) == after,
                "paths with different handlers meet",
            )
        })
    };
    (0..code.len())
        .try_for_each(|index| step(index).map_err(|reason| complaint(function, index, reason)))?;
    Ok(contexts.into_iter().flatten().collect())
}
