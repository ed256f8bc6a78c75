//! Strongly connected components, by Tarjan's algorithm.

use crate::index::{Id, Table};

/// The groups of nodes that reach one another, each after all the groups that it reaches.
pub fn components<I: Id>(edges: &Table<I, Vec<I>>) -> Vec<Vec<I>> {
    components_from(edges, edges.ids())
}

/// The same edges, each the other way round.
pub(crate) fn reversed<I: Id>(edges: &Table<I, Vec<I>>) -> Table<I, Vec<I>> {
    let mut reversed = Table::filled(edges.len(), Vec::new());
    for (from, targets) in edges.iter() {
        targets.iter().for_each(|&to| reversed[to].push(from));
    }
    reversed
}

/// Those [`components`] that some nodes reach.
pub fn components_from<I: Id>(
    edges: &Table<I, Vec<I>>,
    starts: impl IntoIterator<Item = I>,
) -> Vec<Vec<I>> {
    let mut search = Search {
        edges,
        states: Table::filled(edges.len(), State::Unseen),
        open: Vec::new(),
        groups: Vec::new(),
    };
    for node in starts {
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
