//! Which parameters a function applies, itself or through the functions it passes them to.

use super::call_graph::CallGraph;
use super::implications::{Claim, Implications};
use crate::tree::*;
use ltry_frontend::index::Table;

pub fn applied_params(program: &Program, graph: &CallGraph) -> Table<FunId, Vec<bool>> {
    let mut params = Table::filled(program.functions.len(), Vec::new());
    if !graph.has_application {
        return params;
    }
    let mut rules = Implications::default();
    let applied = rules.per_var(program, &graph.bottom_up);
    for &id in &graph.bottom_up {
        program.functions[id].body.visit_blocks(&mut |block| {
            for Let { var, value } in &block.lets {
                if let (Op::Force, [Atom::Var(thunk)]) = (&value.op, &value.operands[..]) {
                    rules.imply(applied.at(id, *var), applied.at(id, *thunk));
                }
            }
            for expr in block.exprs() {
                if let (Op::Apply, [Atom::Var(function), ..]) = (&expr.op, &expr.operands[..]) {
                    rules.imply(Claim::ALWAYS, applied.at(id, *function));
                }
                for (callee, param, argument) in program.arguments(expr) {
                    if let Atom::Var(argument) = argument {
                        rules.imply(applied.at(callee, param), applied.at(id, argument));
                    }
                }
            }
        });
    }
    let holds = rules.solve();
    for &id in &graph.bottom_up {
        let body = &program.functions[id].body;
        params[id] = body.params.iter().map(|&param| holds[applied.at(id, param)]).collect();
    }
    params
}
