//! What an application is sure to force: whatever all the functions that can reach it are.

use super::signature::Signature;
use crate::analysis::call_graph::Call;
use crate::analysis::flow::Flow;
use crate::tree::*;
use ltry_frontend::index::Table;
use rustc_hash::FxHashMap;

/// An application with more callees is not looked into, which keeps the analysis linear.
const MOST_CALLEES: usize = 32;

/// The callees of the applications that are sure to run one of a few, each with the position of the
/// parameter that takes the first argument.
#[derive(Default)]
pub struct Applications {
    callees: FxHashMap<(FunId, Atom, usize), Vec<(FunId, usize)>>,
    pub calls: Vec<Call>,
}

impl Applications {
    pub fn of(flow: &Flow) -> Applications {
        let mut applications = Applications::default();
        for step in flow.steps.iter().filter(|_| flow.types.is_some()) {
            let View::Apply { function, arguments } = step.expr.view() else { continue };
            let is_saturated = |&(callee, first): &(FunId, usize)| {
                flow.program.functions[callee].arity() <= first + arguments.len()
            };
            if let Some(callees) = flow.callees.get(&flow.places.outcome(step.function, function))
                && callees.len() <= MOST_CALLEES
                && callees.iter().all(is_saturated)
            {
                let call = |&(callee, _): &(FunId, usize)| Call { caller: step.function, callee };
                applications.calls.extend(callees.iter().map(call));
                applications
                    .callees
                    .insert((step.function, function, arguments.len()), callees.clone());
            }
        }
        applications
    }

    /// By the positions of the arguments.
    pub fn signature(
        &self,
        caller: FunId,
        application: &Expr,
        signatures: &Table<FunId, Signature>,
    ) -> Option<Signature> {
        let View::Apply { function, arguments } = application.view() else { return None };
        let callees = self.callees.get(&(caller, function, arguments.len()))?;
        callees
            .iter()
            .map(|&(callee, first)| signatures[callee].from(first))
            .reduce(Signature::meet)
    }
}
