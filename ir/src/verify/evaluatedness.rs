//! No thunk can reach an operand that must be a value, or be the result of a function or a thunk.
#![deny(clippy::wildcard_enum_match_arm)]

use super::Malformed;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::flow::{Flow, RegionKind};
use crate::analysis::thunks::{CheapThunks, Thunks};
use crate::tree::*;
use ltry_frontend::constructor::Field;

pub(super) fn check(program: &Program, graph: &CallGraph) -> Result<(), Malformed> {
    // By value, a term passes thunks only to the closures that expect them, which no analysis of
    // unknown calls can tell.
    if program.mode.is_open() {
        return Ok(());
    }
    // Equal constants become one object, which would mix flow types that were apart.
    let flow = match program.has_hoisted_statics() {
        true => Flow::of_known_calls(program, graph),
        false => Flow::of(program, graph),
    };
    let thunks = Thunks::of(&flow, CheapThunks::Kept);
    for &function in &graph.bottom_up {
        let mut fault = None;
        program.functions[function].body.visit(&mut |expr| {
            if must_be_values(program, expr).into_iter().any(|atom| thunks.may_be(function, atom)) {
                fault.get_or_insert_with(|| format!("a thunk may reach {:?}", expr.op));
            }
        });
        fault.map_or(Ok(()), |cause| Err(Malformed { function, cause }))?;
    }
    let mut bodies = flow.regions.values().iter().filter(|region| region.kind != RegionKind::Try);
    match bodies.find(|region| thunks.may_be_in(region.result)) {
        Some(region) => {
            Err(Malformed { function: region.function, cause: "a result may be a thunk".into() })
        }
        None => Ok(()),
    }
}

fn must_be_values(program: &Program, expr: &Expr) -> Vec<Atom> {
    match expr.view() {
        View::Arithmetic { .. }
        | View::Attempt { .. }
        | View::Primitive { .. }
        | View::If { .. }
        | View::Match { .. }
        | View::Fill { .. }
        | View::Fail { .. }
        | View::Capture { .. }
        | View::Abort { .. } => expr.operands.clone(),
        View::Construct { constructor, fields } | View::Cell { constructor, fields } => {
            let kinds = fields.iter().zip(&program.constructors[constructor].fields);
            kinds.filter(|&(_, &kind)| kind == Field::Strict).map(|(&field, _)| field).collect()
        }
        View::Apply { function: value, .. }
        | View::Throw { name: value, .. }
        | View::Delimit { prompt: value, .. }
        | View::Resume { continuation: value, .. } => vec![value],
        View::Atom(_)
        | View::Force(_)
        | View::Peek { .. }
        | View::Closure { .. }
        | View::Thunk { .. }
        | View::Suspend { .. }
        | View::Recursive(_)
        | View::Call { .. }
        | View::Block(_)
        | View::Join(_)
        | View::Jump { .. }
        | View::Try(_)
        | View::Residual { .. }
        | View::Origin { .. } => Vec::new(),
    }
}
