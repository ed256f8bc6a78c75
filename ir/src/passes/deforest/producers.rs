//! Which functions produce a list element by element.
//!
//! A producer is one loop or, as for a comprehension with several generators, a few that go on with one another.

use crate::analysis::call_graph::CallGraph;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::graph::components_from;
use ltry_frontend::index::Table;
use ltry_frontend::unit::Mode;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The largest function of a producer, the most functions, and the most places at which they add an element.
const MAX_SIZE: usize = 120;
const MAX_MEMBERS: usize = 4;
const MAX_YIELDS: usize = 3;

pub struct Producer {
    pub members: Vec<FunId>,
}

/// How an exit leaves the rest of its list to a call.
#[derive(Clone, Copy)]
pub struct Onward {
    pub callee: FunId,
    /// If it is no tail call: the index of its `let`, and the element that goes in front.
    pub yielded: Option<(usize, Atom)>,
}

impl Onward {
    /// For a block that ends `f …`, or `x :: f …` with only total steps after the call.
    fn of(exit: &Block, mode: Mode) -> Option<Onward> {
        match exit.tail.view() {
            View::Call { function, .. } => Some(Onward { callee: function, yielded: None }),
            View::Construct { constructor: ConId::CONS, fields: &[element, rest] } => {
                let at = exit.lets.iter().rposition(|step| !step.value.is_total(mode))?;
                let Let { var, value: Expr { op: Op::Call(callee), .. } } = exit.lets[at] else {
                    return None;
                };
                let is_rest = rest == var.into() && exit.uses_of(var) == 1;
                is_rest.then_some(Onward { callee, yielded: Some((at, element)) })
            }
            _ => None,
        }
    }
}

impl Producer {
    /// The producer that each function belongs to, if any.
    pub fn all(program: &Program, graph: &CallGraph) -> FxHashMap<FunId, Rc<Producer>> {
        let mut callees = Table::filled(program.functions.len(), Vec::new());
        for &id in &graph.bottom_up {
            let onward = exits(program, id).filter_map(|exit| Onward::of(exit, program.mode));
            callees[id].extend(onward.map(|it| it.callee));
        }
        let loops = graph.bottom_up.iter().copied().filter(|&id| graph.uses[id].breaks_loop);
        let mut producers = FxHashMap::default();
        for members in components_from(&callees, loops) {
            let producer = Rc::new(Producer { members });
            if producer.members.len() <= MAX_MEMBERS && producer.yields_and_ends(program) {
                producers.extend(producer.members.iter().map(|&id| (id, producer.clone())));
            }
        }
        producers
    }

    pub fn size(&self, program: &Program) -> usize {
        self.members.iter().map(|&id| program.functions[id].body.size()).sum()
    }

    /// Unless the list ends at this exit, or some other function makes the rest of it.
    pub fn onward(&self, exit: &Block, mode: Mode) -> Option<Onward> {
        Onward::of(exit, mode).filter(|it| self.members.contains(&it.callee))
    }

    /// One that cannot end should still run out of memory.
    fn yields_and_ends(&self, program: &Program) -> bool {
        let all = self.members.iter().flat_map(|&id| exits(program, id));
        let all: Vec<_> = all.map(|exit| self.onward(exit, program.mode)).collect();
        let yields = all.iter().flatten().filter(|it| it.yielded.is_some()).count();
        (1..=MAX_YIELDS).contains(&yields) && all.iter().any(Option::is_none)
    }
}

/// A large function has none.
fn exits(program: &Program, id: FunId) -> impl Iterator<Item = &Block> {
    let body = &program.functions[id].body;
    body.is_within(MAX_SIZE, |_| true).then(|| body.exits()).flatten().into_iter().flatten()
}
