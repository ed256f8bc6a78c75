//! Which code and which static objects refer to which others: the call graph, and a little more.

use crate::bytecode::{Constant, FunId, Instr, Module, Part};
use ltry_ir::tree::{Static, StaticId};
use rustc_hash::FxHashSet;

/// What an instruction or a static object can refer to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Referent {
    Function(FunId),
    Static(StaticId),
}

impl Referent {
    /// What an instruction calls, makes a closure or thunk of, or loads.
    pub fn of_instr(instr: &Instr) -> Vec<Referent> {
        let mut referents = Vec::new();
        instr.parts(&mut |part| {
            if let Part::Function(id) = part {
                referents.push(Referent::Function(id));
            } else if let Part::Constant(constant) = part {
                referents.extend(Referent::of_constant(&constant));
            }
        });
        referents
    }

    fn of_constant(constant: &Constant) -> Option<Referent> {
        if let &Constant::Static(id) = constant { Some(Referent::Static(id)) } else { None }
    }

    /// All that this one refers to directly.
    pub fn referents(self, module: &Module) -> Vec<Referent> {
        let (function, fields): (_, &[Constant]) = match self {
            Referent::Function(id) => {
                return module.functions[id].code.iter().flat_map(Referent::of_instr).collect();
            }
            Referent::Static(id) => match &module.statics[id] {
                Static::String(_) | Static::Float(_) | Static::Integer(_) => (None, &[]),
                Static::Thunk(function) => (Some(*function), &[]),
                Static::Construct(_, fields) => (None, fields),
                Static::Closure(function, captures) => (Some(*function), captures),
            },
        };
        let fields = fields.iter().filter_map(Referent::of_constant);
        fields.chain(function.map(Referent::Function)).collect()
    }
}

/// The starts, and all that some number of steps leads to from them.
pub(crate) fn reachable(
    starts: impl IntoIterator<Item = Referent>,
    mut step: impl FnMut(Referent) -> Vec<Referent>,
) -> FxHashSet<Referent> {
    let (mut reached, mut pending) = (FxHashSet::default(), Vec::from_iter(starts));
    while let Some(next) = pending.pop() {
        if reached.insert(next) {
            pending.extend(step(next));
        }
    }
    reached
}
