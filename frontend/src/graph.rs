//! Strongly connected components, by Tarjan's algorithm.

use crate::index::{Id, Table};

/// The groups of nodes that reach one another, each after all the groups that it reaches.
pub fn components<I: Id>(edges: &Table<I, Vec<I>>) -> Vec<Vec<I>> {
    let mut search = Search {
        edges,
        states: Table::filled(edges.len(), State::Unseen),
        open: Vec::new(),
        groups: Vec::new(),
    };
    for node in edges.ids() {
        search.visit(node);
    }
    search.groups
}

#[derive(Clone, Copy)]
enum State {
    Unseen,
    /// At this position of [`Search::open`].
    Open(usize),
    Grouped,
}

struct Search<'a, I> {
    edges: &'a Table<I, Vec<I>>,
    states: Table<I, State>,
    open: Vec<I>,
    groups: Vec<Vec<I>>,
}

impl<I: Id> Search<'_, I> {
    /// Gives the lowest open position that the node reaches.
    fn visit(&mut self, node: I) -> Option<usize> {
        match self.states[node] {
            State::Open(position) => return Some(position),
            State::Grouped => return None,
            State::Unseen => {}
        }
        let position = self.open.len();
        self.states[node] = State::Open(position);
        self.open.push(node);
        let targets = self.edges[node].iter();
        let lowest = crate::descend(|| targets.filter_map(|&target| self.visit(target)).min());
        if lowest.is_some_and(|lowest| lowest < position) {
            return lowest;
        }
        let group = self.open.split_off(position);
        for &member in &group {
            self.states[member] = State::Grouped;
        }
        self.groups.push(group);
        None
    }
}
