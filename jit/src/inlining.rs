//! Which calls a fragment inlines.
//!
//! An inlined callee keeps the frame that it would have had, with its resume point below it. Only the
//! moment at which those words are stored changes: they are registers of the fragment, and so are
//! stored when other code needs them. Whatever leaves machine code, collects, throws or captures sees
//! the same stack as without inlining, so answers, fuel, failures and space all stay the same.
//!
//! The calls that are made most often for their callee's size go first, until a budget is spent. So a
//! fragment is longer than its function by a constant at most.

mod usage;

use crate::fragment::Fragment;
use crate::hints::Hints;
use ltry_vm::Executable;
use ltry_vm::bytecode::{
    Flow, FunId, Function, Instr, Label, NARROW_REGISTERS, Pc, Reg, RegSet, Renaming, Site,
};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use usage::Usage;

/// How many instructions a function's code may inline. More gain less than compiling them costs.
const BUDGET: usize = 56;
/// The same for the code of a resume point, which is a copy and mostly short.
const RESUME_BUDGET: usize = 16;
/// A call that is made each time is worth so many instructions, and a rarer one its share of them.
const WORTH_OF_CALL: f32 = 100.0;
/// A longer function is not looked at, however little of it has run.
const LONGEST_CALLEE: usize = 160;
/// A recursive call becomes a jump if it makes more than this share of them.
const LINEAR_SHARE: f32 = 0.8;
/// The translator recurses once for each level.
const DEEPEST: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BodyId(usize);

impl BodyId {
    /// The fragment's own function.
    pub const HOST: BodyId = BodyId(0);
}

/// One copy of a function within a fragment.
pub(crate) struct Body<'a> {
    pub id: FunId,
    pub function: &'a Function,
    /// Its instructions, with their registers counted from the fragment's frame.
    pub code: Cow<'a, [Instr]>,
    /// How far above the fragment's frame its own starts.
    pub base: u32,
    /// The registers below that which hold a value or a resume point.
    pub outer: RegSet,
    /// Those of them that hold a resume point.
    pub links: RegSet,
    /// The inlined call that waits for its result. Without one, the result is the fragment's.
    pub waiting: Option<Call>,
    /// Whether anything jumps back to its start.
    pub is_loop: bool,
    caller: Option<BodyId>,
    /// How often its start is reached, for each time that the fragment's first instruction runs.
    frequency: f32,
}

/// An instruction that runs other code, in one body.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub body: BodyId,
    pub pc: Pc,
}

/// What becomes of a call of the usual callee, if it is not simply made.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    Inlined(BodyId),
    /// It is a tail call of a function that has led here by tail calls, and so closes a loop.
    Restarts(BodyId),
}

impl Fate {
    pub fn callee(self) -> BodyId {
        let (Fate::Inlined(callee) | Fate::Restarts(callee)) = self;
        callee
    }
}

pub(crate) struct Plan<'a> {
    pub fragment: Fragment,
    pub hints: Hints<'a>,
    executable: &'a Executable,
    bodies: Vec<Body<'a>>,
    fates: FxHashMap<Call, Fate>,
    /// The calls that have a usual callee and no fate.
    made: Vec<Candidate>,
}

#[derive(Clone, Copy)]
struct Candidate {
    call: Call,
    callee: FunId,
    frequency: f32,
    /// The size of the callee, if it may be inlined here.
    size: Option<usize>,
}

struct Shift(u32);

impl Renaming for Shift {
    fn register(&mut self, Reg(reg): Reg) -> Reg {
        Reg(reg + self.0)
    }

    fn label(&mut self, label: Label) -> Label {
        label
    }
}

impl Body<'_> {
    /// A site of its function, as the fragment's frame has it.
    pub fn shifted(&self, mut site: Site) -> Site {
        site.live = site.live.shifted_up(self.base).union(self.outer);
        site.kept = site.kept.shifted_up(self.base).union(self.outer);
        site.frame += self.base;
        site
    }
}

impl<'a> Plan<'a> {
    pub fn new(fragment: Fragment, executable: &'a Executable, hints: Hints<'a>) -> Plan<'a> {
        let first = fragment.first(executable);
        let (id, function) = (executable.site(first).function, executable.function_at(first));
        let has_start = fragment == Fragment::Function(id);
        let host = Body {
            id,
            function,
            code: Cow::Borrowed(&function.code),
            base: 0,
            outer: RegSet::default(),
            links: RegSet::default(),
            waiting: None,
            is_loop: has_start && function.loops(),
            caller: None,
            frequency: 1.0,
        };
        let (fates, made) = Default::default();
        let mut plan = Plan { fragment, hints, executable, bodies: vec![host], fates, made };
        plan.list_calls(BodyId::HOST, first);
        let mut budget = if has_start { BUDGET } else { RESUME_BUDGET };
        while let Some((index, size)) = plan.best_within(budget) {
            let candidate = plan.made.remove(index);
            plan.inline(candidate);
            budget -= size;
        }
        plan
    }

    pub fn body(&self, id: BodyId) -> &Body<'a> {
        &self.bodies[id.0]
    }

    pub fn bodies(&self) -> &[Body<'a>] {
        &self.bodies
    }

    pub fn fate(&self, call: Call) -> Option<Fate> {
        self.fates.get(&call).copied()
    }

    pub fn inlined_calls(&self) -> usize {
        self.bodies.len() - 1
    }

    /// How many registers all the bodies take.
    pub fn registers(&self) -> u32 {
        self.bodies.iter().map(|body| body.base + body.function.registers).max().unwrap_or(0)
    }

    /// The functions whose own code the fragment has been seen to need.
    pub fn callees(&self) -> impl Iterator<Item = FunId> {
        let is_needed = |it: &&Candidate| it.frequency > 0.0 && !self.forces(it.call);
        self.made.iter().filter(is_needed).map(|it| it.callee)
    }

    /// The call of the fragment's own function that becomes a jump: the one that makes most of them.
    pub fn linear_recursion(&self) -> Option<Call> {
        let calls = || self.made.iter().filter(|it| self.is_recursive(it) && !self.forces(it.call));
        let hottest = calls().max_by(|a, b| a.frequency.total_cmp(&b.frequency))?;
        let all: f32 = calls().map(|it| it.frequency).sum();
        (calls().count() == 1 || hottest.frequency > all * LINEAR_SHARE).then_some(hottest.call)
    }

    fn forces(&self, call: Call) -> bool {
        matches!(self.executable.instr(call.pc), Instr::Force { .. } | Instr::TailForce { .. })
    }

    fn is_tail(&self, call: Call) -> bool {
        self.executable.instr(call.pc).flow() == Flow::Returns
    }

    fn is_recursive(&self, &Candidate { call, callee, .. }: &Candidate) -> bool {
        callee == self.body(BodyId::HOST).id
            && (!self.is_tail(call) || self.body(call.body).waiting.is_some())
    }

    /// A body and its callers, nearest first.
    fn ancestry(&self, id: BodyId) -> impl Iterator<Item = BodyId> {
        std::iter::successors(Some(id), |&id| self.body(id).caller)
    }

    /// The resume point that a register holds in a body, if it is one that lies below a frame.
    pub fn resume_point_in(&self, id: BodyId, reg: Reg) -> Option<Pc> {
        let body = self.ancestry(id).map(|id| self.body(id)).find(|it| it.base == reg.0 + 1)?;
        body.waiting.map(|call| call.pc.next())
    }

    fn list_calls(&mut self, id: BodyId, first: Pc) {
        let (executable, hints) = (self.executable, self.hints);
        let Body { function, frequency, .. } = *self.body(id);
        for pc in (first.0..).map(Pc).take(function.code.len() - executable.offset(first)) {
            let (call, counts) = (Call { body: id, pc }, hints.counts(pc));
            let (callee, times) = match *executable.instr(pc) {
                Instr::Call { function, .. } | Instr::TailCall { function, .. } => {
                    (function, counts.visits)
                }
                _ if let Some(usual) = hints.usual_callee(executable, pc) => (usual, counts.lead),
                _ => continue,
            };
            if let Some(target) = self.closed_loop(call, callee) {
                self.bodies[target.0].is_loop = true;
                self.fates.insert(call, Fate::Restarts(target));
            } else {
                // The rest of a function may be counted on after its start has got machine code.
                let share = times as f32 / hints.counts(first).visits.max(times).max(1) as f32;
                let frequency = frequency * share;
                let size = self.size_at(call, callee).filter(|_| frequency > 0.0);
                self.made.push(Candidate { call, callee, frequency, size });
            }
        }
    }

    fn closed_loop(&self, call: Call, callee: FunId) -> Option<BodyId> {
        let base = self.body(call.body).base;
        let has_start =
            |&id: &BodyId| id != BodyId::HOST || matches!(self.fragment, Fragment::Function(_));
        let sharing_frame = self.ancestry(call.body).take_while(|&id| self.body(id).base == base);
        let target = sharing_frame.filter(has_start).find(|&id| self.body(id).id == callee);
        target.filter(|_| self.is_tail(call) && self.hints.profile.is_some())
    }

    /// The size of a callee, if it can be inlined at a call and that may pay.
    fn size_at(&self, call: Call, callee: FunId) -> Option<usize> {
        let function = self.executable.function(callee);
        let base = self.body(call.body).base + self.executable.site(call.pc).frame;
        let callers = || self.ancestry(call.body).map(|id| self.body(id).id);
        let fits = function.code.len() <= LONGEST_CALLEE
            && base + function.registers < NARROW_REGISTERS
            && callers().count() <= DEEPEST
            && callers().filter(|&id| id == callee).count() <= 1;
        let usage = Usage { executable: self.executable, hints: self.hints, id: callee };
        (fits && !usage.goes_deep()).then(|| usage.size()).filter(|&size| size > 0)
    }

    /// The index and size of the call that saves most for its size.
    fn best_within(&self, budget: usize) -> Option<(usize, usize)> {
        // That call becomes a jump anyway.
        let linear = self.linear_recursion();
        let worth = |(index, candidate): (usize, &Candidate)| {
            let size = candidate.size.filter(|&size| size <= budget)?;
            let worth = candidate.frequency / size as f32;
            (worth * WORTH_OF_CALL >= 1.0 && linear != Some(candidate.call))
                .then_some((worth, (index, size)))
        };
        let worths = self.made.iter().enumerate().filter_map(worth);
        worths.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
    }

    fn inline(&mut self, Candidate { call, callee, frequency, .. }: Candidate) {
        let (executable, caller) = (self.executable, self.body(call.body));
        let (function, site) =
            (executable.function(callee), caller.shifted(*executable.site(call.pc)));
        let (mut links, mut waiting) = (caller.links, caller.waiting);
        if !self.is_tail(call) {
            links.insert(Reg(site.frame - 1));
            waiting = Some(call);
        }
        let mut code = function.code.clone();
        code.iter_mut().for_each(|instr| instr.rename(&mut Shift(site.frame)));
        let (id, start) = (BodyId(self.bodies.len()), executable.start(callee));
        self.bodies.push(Body {
            id: callee,
            function,
            code: Cow::Owned(code),
            base: site.frame,
            outer: site.kept.union(links),
            links,
            waiting,
            is_loop: function.loops(),
            caller: Some(call.body),
            frequency: frequency
                * Usage { executable, hints: self.hints, id: callee }.turns_per_call(),
        });
        self.fates.insert(call, Fate::Inlined(id));
        self.list_calls(id, start);
    }
}
