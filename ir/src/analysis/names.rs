//! Which variables are names that something throws to, and that a `try` has always bound.

use super::call_graph::CallGraph;
use super::implications::{Claim, Implications};
use crate::tree::*;
use ltry_frontend::term::NameId;
use rustc_hash::FxHashMap;

type Place = (FunId, Var);

/// Each with the spelling that it is thrown to by.
pub fn bound_names(program: &Program, graph: &CallGraph) -> FxHashMap<Place, NameId> {
    let mut rules = Implications::default();
    let unbound = rules.per_var(program, &graph.bottom_up);
    let (mut thrown, mut sources) = (Vec::new(), FxHashMap::<Place, Vec<Place>>::default());
    for &id in &graph.bottom_up {
        let body = &program.functions[id].body;
        let mut others = graph.supplied_unseen(program, id).to_vec();
        body.visit_blocks(&mut |block| others.extend(block.lets.iter().map(|step| step.var)));
        body.visit(&mut |expr| {
            let others_from = usize::from(expr.op == Op::Try);
            others.extend(expr.blocks[others_from..].iter().flat_map(|block| &block.params));
            if let (&Op::Throw(spelling), Some(&Atom::Var(name))) =
                (&expr.op, expr.operands.first())
            {
                thrown.push(((id, name), spelling));
            }
            for (callee, param, argument) in program.arguments(expr) {
                let premise = argument.var().map_or(Claim::ALWAYS, |var| unbound.at(id, var));
                rules.imply(premise, unbound.at(callee, param));
                sources
                    .entry((callee, param))
                    .or_default()
                    .extend(argument.var().map(|var| (id, var)));
            }
        });
        others.into_iter().for_each(|var| rules.imply(Claim::ALWAYS, unbound.at(id, var)));
    }

    let (holds, mut names) = (rules.solve(), FxHashMap::default());
    while let Some((place @ (id, var), spelling)) = thrown.pop() {
        if !holds[unbound.at(id, var)] {
            names.entry(place).or_insert(spelling);
        }
        thrown
            .extend(sources.remove(&place).into_iter().flatten().map(|source| (source, spelling)));
    }
    names
}
