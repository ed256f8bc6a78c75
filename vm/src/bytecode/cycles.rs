//! Whether the code of a running thunk can come by that thunk.

use super::{FunId, Function, Instr};
use ltry_frontend::index::Table;

/// An object refers only to older ones, but for the thunks of a `Recursive` group and the values of
/// finished thunks. So a thunk is on a cycle only if it is of such a group, or was made while one of
/// those was running.
pub(crate) fn thunks_may_reach_themselves(functions: &Table<FunId, Function>) -> bool {
    let is_inert: Table<FunId, bool> = functions.values().iter().map(is_inert).collect();
    functions.values().iter().flat_map(|function| &function.code).any(|instr| {
        matches!(instr, Instr::Recursive { thunks } if thunks.iter().any(|it| !is_inert[it.function]))
    })
}

/// Whether it is sure to make no thunk and no throw, and to give its captures to no other code, like
/// the thunk of `repeat` or that of a recursive function.
fn is_inert(function: &Function) -> bool {
    function.code.iter().all(|instr| {
        matches!(
            instr,
            Instr::Enter { .. }
                | Instr::Move { .. }
                | Instr::Load { .. }
                | Instr::Construct { .. }
                | Instr::Closure { .. }
                | Instr::Force { .. }
                | Instr::TailForce { .. }
                | Instr::Return { .. }
                | Instr::ReturnFields { .. }
                | Instr::Receive { .. }
                | Instr::Finish { .. }
        )
    })
}
