//! The order of the passes, and the loop that runs them.

use crate::analysis::call_graph::GraphCache;
use crate::passes::{Pass, PassSet};
use crate::tree::Program;
use crate::verify;

enum Step {
    Run(Pass),
    /// Runs the steps again while any of them rewrites something, at most so many times in all.
    Repeat(usize, &'static [Step]),
}

use Pass::*;
use Step::{Repeat, Run};

/// Makes use of what another pass has brought to light.
const TIDY: Step = Repeat(2, &[Run(LocalThrows), Run(CaseOfCase), Run(Simplify)]);

const OPTIMISED: &[Step] = &[
    Run(ShareConstants),
    Run(Unbox),
    TIDY,
    Run(Unbox),
    Run(Narrow),
    Run(EtaExpand),
    TIDY,
    Repeat(4, &[Run(RaiseArity), TIDY]),
    Repeat(
        3,
        &[
            Run(CheapEagerness),
            Run(Sink),
            Run(Strictness),
            Run(Simplify),
            Run(CheapEagerness),
            Run(Parameters),
            TIDY,
        ],
    ),
    Run(Narrow),
    TIDY,
    Repeat(4, &[Run(Deforest), TIDY]),
    Run(SplitArguments),
    TIDY,
    Run(TailModuloCons),
    Run(Unroll),
    // These three leave branches that may give a thunk, which the simplifier takes for values. So
    // only `case-of-case` can come after them.
    Run(DeferThrows),
    Run(LocalThrows),
    Run(Sink),
    Run(Optimistic),
    Run(Speculate),
    Run(StrictApply),
    Run(CaseOfCase),
    Run(UpdateInPlace),
    Run(HoistStatics),
    Run(ReturnFields),
];

const UNOPTIMISED: &[Step] = &[Run(HoistStatics)];

/// Which list of passes a program goes through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Optimisation {
    /// Everything but a term is optimised.
    #[default]
    On,
    Off,
}

/// Is told of each run of a pass: how many places it rewrote, and what it left.
pub type Observer<'a> = &'a mut dyn FnMut(Pass, usize, &Program);

#[derive(Default)]
pub struct Schedule<'a> {
    pub optimisation: Optimisation,
    pub skipped: PassSet,
    pub observer: Option<Observer<'a>>,
}

impl From<Optimisation> for Schedule<'_> {
    fn from(optimisation: Optimisation) -> Self {
        Schedule { optimisation, ..Schedule::default() }
    }
}

impl Schedule<'_> {
    pub(crate) fn run(self, program: &mut Program) {
        // A term is read back from its code, which must keep the shape of the source.
        let steps = match self.optimisation {
            _ if program.mode.gives_normal_form() => &[],
            Optimisation::On => OPTIMISED,
            Optimisation::Off => UNOPTIMISED,
        };
        Runner { schedule: self, idle: Vec::new(), cache: GraphCache::default() }
            .steps(steps, program);
    }
}

struct Runner<'a> {
    schedule: Schedule<'a>,
    /// The passes that have found nothing to do in the program as it is.
    idle: Vec<Pass>,
    cache: GraphCache,
}

impl Runner<'_> {
    fn steps(&mut self, steps: &[Step], program: &mut Program) -> usize {
        let run = |step: &Step| match *step {
            Run(pass) => self.pass(pass, program),
            Repeat(most, steps) => {
                (0..most).map(|_| self.steps(steps, program)).take_while(|&count| count > 0).sum()
            }
        };
        steps.iter().map(run).sum()
    }

    fn pass(&mut self, pass: Pass, program: &mut Program) -> usize {
        if self.schedule.skipped.contains(pass) || self.idle.contains(&pass) {
            return 0;
        }
        let rewrites = verify::in_debug_builds(pass.name(), program, |program| {
            pass.run(program, &mut self.cache)
        });
        if rewrites == 0 {
            self.idle.push(pass)
        } else {
            self.idle.clear()
        }
        if let Some(observer) = &mut self.schedule.observer {
            observer(pass, rewrites, program);
        }
        rewrites
    }
}
