//! Whether evaluating what is left of a result could print.

use crate::bytecode::{Instr, Primitive};
use crate::heap::View;
use crate::machine::Machine;
use crate::references::{Referent, reachable};
use crate::value::Value;
use rustc_hash::FxHashSet;

/// Past so many objects the search gives up, and takes the worst for granted.
const OBJECTS_SEARCHED: usize = 1 << 20;

/// The only code that can still run is that which the values hold, and what that code refers to.
pub(super) fn may_print(machine: &Machine, values: impl IntoIterator<Item = Value>) -> bool {
    let (executable, module) = (machine.executable(), machine.executable().module());
    let is_print = |instr: &Instr| {
        matches!(instr, Instr::Primitive { primitive: Primitive::Print | Primitive::Write, .. })
    };
    let prints = |id| executable.function(id).code.iter().any(is_print);
    if !module.functions.ids().any(prints) {
        return false;
    }
    let (mut pending, mut seen, mut held) =
        (Vec::from_iter(values), FxHashSet::default(), Vec::new());
    while let Some(value) = pending.pop().map(|value| machine.heap.settled(value)) {
        if !value.is_pointer() || !seen.insert(value) {
            continue;
        }
        match machine.heap.view(value) {
            _ if seen.len() > OBJECTS_SEARCHED => return true,
            View::Running | View::Residual(..) | View::Continuation => return true,
            View::Closure(start) | View::Thunk(start) => {
                held.push(Referent::Function(executable.site(start).function));
            }
            View::Data(..) => {}
            View::Array(array) => {
                pending.extend(&*machine.heap.elements(array));
                continue;
            }
            View::Int(_)
            | View::Float(_)
            | View::Integer(_)
            | View::Char(_)
            | View::String(_)
            | View::FreeVariable(_)
            | View::Prompt(_)
            | View::Name => continue,
        }
        pending.extend(machine.heap.children(value));
    }
    reachable(held, |referent| referent.referents(module))
        .into_iter()
        .any(|referent| matches!(referent, Referent::Function(id) if prints(id)))
}
