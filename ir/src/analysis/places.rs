//! One numbering of everything in a program that can hold a value.

use super::call_graph::CallGraph;
use crate::tree::*;
use ltry_frontend::ids;
use ltry_frontend::index::{Id, Table};
use rustc_hash::FxHashMap;
use std::rc::Rc;

ids! {
    Place;
}

impl Place {
    /// Every argument of an application, where there are no flow types to tell callees apart.
    pub const UNKNOWN_ARGUMENT: Place = Place(0);
    /// Likewise the result of every function that has a closure.
    pub const UNKNOWN_RESULT: Place = Place(1);
    /// The payload of every throw.
    pub const PAYLOAD: Place = Place(2);
    const SHARED: u32 = 3;
}

#[derive(Clone)]
pub struct Places {
    /// Each reachable function has its code, its result and its variables, from here on.
    first: Table<FunId, u32>,
    definitions: Table<StaticId, Option<FunId>>,
    outcomes: Rc<FxHashMap<(FunId, Atom), Place>>,
    count: u32,
}

impl Places {
    pub fn of(program: &Program, graph: &CallGraph) -> Places {
        let (mut first, mut count) = (Table::filled(program.functions.len(), 0), Place::SHARED);
        for &id in &graph.bottom_up {
            first[id] = count;
            count += 2 + program.functions[id].var_count() as u32;
        }
        let definition = |id| program.shared_definition(Atom::Constant(Constant::Static(id)));
        Places {
            first,
            definitions: program.statics.ids().map(definition).collect(),
            outcomes: Rc::default(),
            count,
        }
    }

    pub fn count(&self) -> usize {
        self.count as usize
    }

    pub fn add(&mut self) -> Place {
        self.count += 1;
        Place::from_index(self.count() - 1)
    }

    /// The function itself, which holds the shared definitions that it mentions. For a shared
    /// definition, this is also its thunk.
    pub fn code(&self, function: FunId) -> Place {
        Place(self.first[function])
    }

    pub fn result(&self, function: FunId) -> Place {
        Place(self.first[function] + 1)
    }

    /// Stands for all that applying an atom may run, and holds what that may give.
    pub fn outcome(&self, function: FunId, callee: Atom) -> Place {
        self.outcomes.get(&(function, callee)).copied().unwrap_or(Place::UNKNOWN_RESULT)
    }

    pub(super) fn set_outcomes(&mut self, outcomes: FxHashMap<(FunId, Atom), Place>) {
        self.outcomes = outcomes.into();
    }

    pub fn var(&self, function: FunId, var: Var) -> Place {
        Place(self.first[function] + 2 + var.0)
    }

    /// `None` for a constant, which is no thunk, and holds no name and nothing on the heap.
    pub fn atom(&self, function: FunId, atom: Atom) -> Option<Place> {
        match atom {
            Atom::Var(var) => Some(self.var(function, var)),
            Atom::Constant(Constant::Static(id)) => self.definitions[id].map(|id| self.code(id)),
            Atom::Constant(_) => None,
        }
    }
}
