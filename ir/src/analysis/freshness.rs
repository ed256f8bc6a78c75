//! Which variables may hold data that a recursion has made itself.
//!
//! Any other data is *inherited*: it was there, and live, when the recursion began. So however many levels
//! hold parts of it, they hold no more than that together.
//!
//! Data is born where a step binds it. A field is as old as its object, and a call's result is born in the caller.

use super::flow::Flow;
use super::places::Place;
use super::reentry::{Group, Reentry};
use super::thunks::Thunks;
use crate::tree::*;
use ltry_frontend::index::Table;
use ltry_frontend::unit::World;

pub struct Freshness {
    /// The innermost group in which a place's data may have been born, unless it is constant.
    births: Table<Place, Option<Group>>,
}

impl Freshness {
    pub fn of(flow: &Flow, thunks: &Thunks, reentry: &Reentry) -> Freshness {
        // An old version of an array grows with each update, and other programs may pass anything.
        if flow.graph.has_array_update || flow.program.world == World::Open {
            return Freshness {
                births: Table::filled(flow.places.count(), Some(Group::INNERMOST)),
            };
        }
        let mut heirs = Table::filled(flow.places.count(), Vec::new());
        flow.moves.iter().for_each(|&(from, to)| heirs[from].push(to));
        // A thunk that is still held may be forced at any depth.
        let lazy = heirs.ids().filter(|&place| thunks.may_be_in(place));
        let mut born: Vec<(Group, Place)> = lazy.map(|place| (Group::INNERMOST, place)).collect();
        for step in &flow.steps {
            let group = reentry.group_of_step(flow, step);
            let bound = step.expr.blocks.iter().flat_map(|block| &block.params);
            let bound = bound.map(|&var| flow.places.var(step.function, var));
            let source = flow.operands(step).next();
            match (&step.expr.op, source) {
                (Op::Match(_), Some(whole)) => heirs[whole].extend(bound),
                (Op::Force, Some(value)) if !thunks.may_be_in(value) => {
                    heirs[value].push(step.target)
                }
                _ => born.extend(bound.chain([step.target]).map(|place| (group, place))),
            }
        }
        // The innermost are last, and so are the first to claim what they reach.
        born.sort_unstable_by_key(|&(group, _)| std::cmp::Reverse(group));
        let mut births = Table::filled(flow.places.count(), None);
        while let Some((group, place)) = born.pop() {
            if births[place].is_none() {
                births[place] = Some(group);
                born.extend(heirs[place].iter().map(|&heir| (group, heir)));
            }
        }
        Freshness { births }
    }

    pub fn may_be_made_during(&self, group: Group, place: Place) -> bool {
        self.births[place].is_some_and(|birth| birth <= group)
    }
}
