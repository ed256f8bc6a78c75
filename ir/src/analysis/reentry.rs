//! Which steps may *re-enter* the function or thunk that runs them, before they return to it.
//!
//! Whatever that function holds meanwhile is held once for each level of the recursion. The graph
//! has an edge from code to all that it may run, and from a variable to each thunk that it may hold,
//! so a step can re-enter exactly if it lies on a cycle.

use super::flow::{Flow, Step};
use super::places::{Place, Places};
use super::thunks::Thunks;
use crate::tree::*;
use ltry_frontend::graph::components;
use ltry_frontend::ids;
use ltry_frontend::index::Table;
use ltry_frontend::unit::World;
use rustc_hash::FxHashMap;

ids! {
    /// A place that has an edge. Most have none.
    Node;
}

/// Functions and thunks that may run one another. A group is greater than every other that it may run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group(Option<u32>);

impl Group {
    /// That of code which runs no other.
    pub const INNERMOST: Group = Group(None);
}

pub struct Reentry {
    places: Places,
    groups: Table<Place, Group>,
    /// The function or thunk that computes each variable of a `let`.
    activations: Table<Place, Place>,
}

impl Reentry {
    pub fn of(flow: &Flow, thunks: &Thunks) -> Reentry {
        let mut graph =
            Graph { nodes: Table::filled(flow.places.count(), None), edges: Table::default() };
        let mut activations: Table<Place, Place> = graph.nodes.ids().collect();
        for &(from, to) in flow.moves.iter().filter(|&&(from, _)| thunks.may_be_in(from)) {
            graph.link(to, from);
        }
        for (&outcome, callees) in &flow.callees {
            callees.iter().for_each(|&(callee, _)| graph.link(outcome, flow.places.code(callee)));
        }
        flow.further_outcomes.iter().for_each(|&(first, later)| graph.link(first, later));
        if flow.program.world == World::Open {
            graph.link(Place::UNKNOWN_RESULT, Place::UNKNOWN_ARGUMENT);
        }
        // One node stands for the `~` fields of each constructor, and one for any field at all.
        let (any_field, mut fields) = (graph.edges.push(Vec::new()), FxHashMap::default());
        let mut field_of = |graph: &mut Graph, constructor| {
            *fields.entry(constructor).or_insert_with(|| {
                let field = graph.edges.push(Vec::new());
                graph.edges[any_field].push(field);
                field
            })
        };
        for step in &flow.steps {
            let running = flow.regions[step.region].activation;
            activations[step.target] = running;
            if let Some(callee) = entered(&flow.places, step.function, step.expr) {
                graph.link(running, callee);
            }
            let lazy = |atom: Atom| flow.place(step, atom).filter(|&place| thunks.may_be_in(place));
            match step.expr.view() {
                View::Suspend { function, .. } => {
                    graph.link(step.target, flow.places.code(function))
                }
                View::Construct { constructor, fields } | View::Cell { constructor, fields } => {
                    for stored in fields.iter().copied().filter_map(lazy) {
                        let (field, stored) =
                            (field_of(&mut graph, constructor), graph.node(stored));
                        graph.edges[field].push(stored);
                    }
                }
                View::Match { constructors, arms, .. } => {
                    for (&constructor, arm) in constructors.iter().zip(arms) {
                        for var in arm.params.iter().filter_map(|&var| lazy(var.into())) {
                            let (field, var) = (field_of(&mut graph, constructor), graph.node(var));
                            graph.edges[var].push(field);
                        }
                    }
                }
                View::Primitive { .. } if thunks.may_be_in(step.target) => {
                    let result = graph.node(step.target);
                    graph.edges[result].push(any_field);
                }
                View::Delimit { body, .. } | View::Resume { body, .. } => {
                    lazy(body).into_iter().for_each(|body| graph.link(running, body));
                }
                View::Atom(_)
                | View::Force(_)
                | View::Arithmetic { .. }
                | View::Attempt { .. }
                | View::Peek { .. }
                | View::Primitive { .. }
                | View::Fill { .. }
                | View::Closure { .. }
                | View::Thunk { .. }
                | View::Recursive(_)
                | View::Call { .. }
                | View::Apply { .. }
                | View::Block(_)
                | View::If { .. }
                | View::Join(_)
                | View::Jump { .. }
                | View::Try(_)
                | View::Throw { .. }
                | View::Fail { .. }
                | View::Capture { .. }
                | View::Abort { .. }
                | View::Residual { .. }
                | View::Origin { .. } => {}
            }
        }
        let mut groups = Table::filled(graph.edges.len(), Group::INNERMOST);
        for (index, members) in components(&graph.edges).into_iter().enumerate() {
            members.into_iter().for_each(|node| groups[node] = Group(Some(index as u32)));
        }
        let group = |node: &Option<Node>| node.map_or(Group::INNERMOST, |node| groups[node]);
        Reentry {
            places: flow.places.clone(),
            groups: graph.nodes.values().iter().map(group).collect(),
            activations,
        }
    }

    pub fn group_of_function(&self, function: FunId) -> Group {
        self.groups[self.places.code(function)]
    }

    /// Of the function or thunk that runs it.
    pub fn group_of_step(&self, flow: &Flow, step: &Step) -> Group {
        self.groups[flow.regions[step.region].activation]
    }

    /// Of the thunk that is bound to a variable.
    pub fn group_of_thunk(&self, function: FunId, var: Var) -> Group {
        self.groups[self.places.var(function, var)]
    }

    /// Of the function or thunk whose `let` binds a variable to a call.
    pub fn group_of_binder(&self, function: FunId, var: Var) -> Group {
        self.groups[self.activations[self.places.var(function, var)]]
    }

    pub fn by_forcing(&self, group: Group, function: FunId, var: Var) -> bool {
        group.0.is_some() && self.group_of_thunk(function, var) == group
    }

    /// Apart from the blocks of the expression.
    pub fn by_running(&self, group: Group, function: FunId, expr: &Expr) -> bool {
        let callee = entered(&self.places, function, expr);
        group.0.is_some() && callee.is_some_and(|callee| self.groups[callee] == group)
    }
}

/// The code or thunk that an expression runs.
fn entered(places: &Places, function: FunId, expr: &Expr) -> Option<Place> {
    if let View::Force(atom) = expr.view() {
        places.atom(function, atom)
    } else if let Op::Call(callee) = expr.op {
        Some(places.code(callee))
    } else if let View::Apply { function: callee, .. } = expr.view() {
        Some(places.outcome(function, callee))
    } else {
        // The control operators occur only where there are no flow types.
        (expr.op.control() == Control::Calls || expr.op == Op::Abort)
            .then_some(Place::UNKNOWN_RESULT)
    }
}

struct Graph {
    nodes: Table<Place, Option<Node>>,
    edges: Table<Node, Vec<Node>>,
}

impl Graph {
    fn node(&mut self, place: Place) -> Node {
        *self.nodes[place].get_or_insert_with(|| self.edges.push(Vec::new()))
    }

    fn link(&mut self, from: Place, to: Place) {
        let (from, to) = (self.node(from), self.node(to));
        self.edges[from].push(to);
    }
}
