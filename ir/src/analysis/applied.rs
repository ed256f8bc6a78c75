//! Which parameters a function applies, itself or through the functions it passes them to.

use super::call_graph::CallGraph;
use super::places::Places;
use super::solver::Implications;
use crate::tree::*;
use ltry_frontend::index::Table;

pub fn applied_params(program: &Program, graph: &CallGraph) -> Table<FunId, Vec<bool>> {
    let mut params = Table::filled(program.functions.len(), Vec::new());
    if !graph.has_application {
        return params;
    }
    let (places, mut rules) = (Places::of(program, graph), Implications::default());
    let applied = rules.claims(places.count());
    for &id in &graph.bottom_up {
        let of = |atom: Atom| applied.of(atom.var().map(|var| places.var(id, var)));
        program.functions[id].body.visit_blocks(&mut |block| {
            for Let { var, value } in &block.lets {
                if let View::Force(thunk) = value.view() {
                    rules.imply(of((*var).into()), of(thunk));
                }
            }
            for expr in block.exprs() {
                if let View::Apply { function, .. } = expr.view() {
                    rules.assume(of(function));
                }
                for (callee, param, argument) in program.arguments(expr) {
                    rules.imply(applied.of(places.var(callee, param)), of(argument));
                }
            }
        });
    }
    let holds = rules.solve();
    for &id in &graph.bottom_up {
        let is_applied = |&param: &Var| holds[applied.of(places.var(id, param))];
        params[id] = program.functions[id].body.params.iter().map(is_applied).collect();
    }
    params
}
