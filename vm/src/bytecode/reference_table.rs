//! Which shared definitions the code from each instruction on can still mention.
//!
//! These are GHC's static reference tables, as one graph whose size is linear in the code. Each
//! instruction has a node, which it shares with the next unless it mentions a function or a static
//! object, or branches. A path from there ends at every definition that the code can reach.

use super::handlers::landings;
use super::{Constant, FunId, Function, Instr, Module, Part, Pc};
use ltry_frontend::ids;
use ltry_frontend::index::{Id, Table};
use ltry_ir::tree::{Static, StaticId};

ids! {
    /// A set of definitions.
    Node;
}

const NOTHING: Node = Node(0);

#[derive(Clone, Copy)]
pub enum NodeKind {
    Nothing,
    Both([Node; 2]),
    /// A static thunk. Its code is not followed, because that matters only until it has run.
    Definition(StaticId),
}

pub struct ReferenceTable {
    kinds: Table<Node, NodeKind>,
    dead_ends: Table<Node, bool>,
    everything: Node,
    statics: Table<StaticId, Node>,
    /// For each instruction, the node before it and the node that waits while it calls.
    sites: Table<Pc, [Node; 2]>,
}

impl ReferenceTable {
    /// The module has been verified, and its code starts at `first`.
    pub(super) fn of(module: &Module, first: Pc) -> ReferenceTable {
        // After `NOTHING` comes a node for each function, so that calls can refer forward.
        let mut table = ReferenceTable {
            kinds: Table::filled(1 + module.functions.len(), NodeKind::Nothing),
            dead_ends: Table::default(),
            everything: NOTHING,
            statics: Table::default(),
            sites: Table::filled(first.index(), [NOTHING; 2]),
        };
        module.statics.iter().for_each(|(id, object)| table.add_static(id, object));
        module.functions.iter().for_each(|(id, function)| table.add_function(id, function));
        table.dead_ends = dead_ends(&table.kinds);
        table
    }

    /// What can be mentioned by an instruction and all that may follow it in its frame.
    pub fn from(&self, pc: Pc) -> Node {
        self.sites[pc][0]
    }

    /// What a frame can mention once a call has returned or thrown to it. The callee has a frame of
    /// its own, which may have passed some of its code.
    pub fn after(&self, call: Pc) -> Node {
        self.sites[call][1]
    }

    pub fn of_static(&self, id: StaticId) -> Node {
        self.statics[id]
    }

    pub fn everything(&self) -> Node {
        self.everything
    }

    pub fn kind(&self, node: Node) -> NodeKind {
        self.kinds[node]
    }

    /// Whether each node leads to no definition.
    pub fn dead_ends(&self) -> &Table<Node, bool> {
        &self.dead_ends
    }

    fn both(&mut self, first: Node, second: Node) -> Node {
        match (first, second) {
            (NOTHING, node) | (node, NOTHING) => node,
            _ if first == second => first,
            _ => self.kinds.push(NodeKind::Both([first, second])),
        }
    }

    fn of_constant(&self, constant: Constant) -> Node {
        if let Constant::Static(id) = constant { self.statics[id] } else { NOTHING }
    }

    fn add_static(&mut self, id: StaticId, object: &Static) {
        let (own, fields): (_, &[Constant]) = match object {
            Static::String(_) | Static::Float(_) | Static::Integer(_) => (NOTHING, &[]),
            Static::Construct(_, fields) => (NOTHING, fields),
            Static::Closure(function, captures) => (of_function(*function), captures),
            Static::Thunk(_) => {
                let node = self.kinds.push(NodeKind::Definition(id));
                self.everything = self.both(self.everything, node);
                (node, &[])
            }
        };
        let node = fields.iter().fold(own, |node, &field| self.both(node, self.of_constant(field)));
        self.statics.push(node);
    }

    fn add_function(&mut self, id: FunId, function: &Function) {
        let landings = landings(function).expect("the function has been verified");
        let mut sites = vec![[NOTHING; 2]; function.code.len()];
        for (index, instr) in function.code.iter().enumerate().rev() {
            let mut after = if instr.falls_through() { sites[index + 1][0] } else { NOTHING };
            // A throw may pass this handler for one further out, so each landing has those too.
            if instr.may_leave() || matches!(instr, Instr::Catch { .. }) {
                let caught = landings[index].map_or(NOTHING, |landing| sites[landing.index()][0]);
                after = self.both(after, caught);
            }
            let mut from = if let Instr::Loop {} = instr { of_function(id) } else { after };
            instr.targets(|target| from = self.both(from, sites[target.index()][0]));
            instr.parts(&mut |part| match part {
                Part::Constant(constant) => from = self.both(from, self.of_constant(constant)),
                Part::Function(callee) => from = self.both(from, of_function(callee)),
                Part::Read(_)
                | Part::Write(_)
                | Part::Target(_)
                | Part::Constructor(_)
                | Part::Shape(_)
                | Part::Name(_)
                | Part::Plain(_)
                | Part::Absent
                | Part::ListStart
                | Part::ListEnd => {}
            });
            sites[index] = [from, after];
        }
        self.kinds[of_function(id)] = NodeKind::Both([sites[0][0], NOTHING]);
        sites.into_iter().for_each(|site| _ = self.sites.push(site));
    }
}

fn of_function(id: FunId) -> Node {
    Node(1 + id.0)
}

/// Searches backward from the definitions.
fn dead_ends(kinds: &Table<Node, NodeKind>) -> Table<Node, bool> {
    let (mut edges, mut pending) = (Vec::new(), Vec::new());
    for (node, &kind) in kinds.iter() {
        match kind {
            NodeKind::Nothing => {}
            NodeKind::Both(nodes) => edges.extend(nodes.map(|to| (to, node))),
            NodeKind::Definition(_) => pending.push(node),
        }
    }
    edges.sort_unstable();
    let mut dead_ends = Table::filled(kinds.len(), true);
    while let Some(node) = pending.pop() {
        if std::mem::replace(&mut dead_ends[node], false) {
            let incoming = edges[edges.partition_point(|&(to, _)| to < node)..].iter();
            pending.extend(incoming.take_while(|&&(to, _)| to == node).map(|&(_, from)| from));
        }
    }
    dead_ends
}
