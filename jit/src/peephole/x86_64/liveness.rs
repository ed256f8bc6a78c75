//! Which registers some path from the start of each block reads.

use super::graph::Graph;
use super::registers::Locations;
use super::step::{Label, Step};

pub struct Liveness(Vec<Locations>);

impl Liveness {
    pub fn of(graph: &Graph) -> Liveness {
        let mut liveness = Liveness(vec![Locations::RESERVED; graph.blocks.len()]);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for Label(block) in graph.labels().rev() {
                let steps = graph.blocks[block].iter();
                let live = steps.rfold(Locations::NONE, |live, step| liveness.before(step, live));
                has_changed |= std::mem::replace(&mut liveness.0[block], live) != live;
            }
        }
        liveness
    }

    /// What is live wherever a step jumps to.
    pub fn at_targets(&self, step: &Step) -> Locations {
        step.targets().iter().fold(Locations::RESERVED, |live, target| live | self.0[target.0])
    }

    /// Given what is live at the next step of the block.
    pub fn before(&self, step: &Step, next: Locations) -> Locations {
        (next - step.kills) | step.reads | self.at_targets(step)
    }
}
