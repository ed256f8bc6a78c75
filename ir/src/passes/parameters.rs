//! Removes the parameters that nothing uses, and those that always get the same constant.
//!
//! ```text
//! f step unused n = … f step unused (n - step)   ⇒   f n = let step = 3 in … f (n - step)
//! f 3 x y                                            f y
//! ```
//!
//! It assumes that every caller is in sight. An argument is an atom, so dropping one drops no work,
//! and holds less. A shared definition that moves into the function was mentioned by each caller.

use crate::analysis::call_graph::{CallGraph, GraphCache};
use crate::analysis::places::Places;
use crate::analysis::solver::Implications;
use crate::tree::*;
use ltry_frontend::index::Table;

#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    Always(Constant),
    Various,
}

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let graph = cache.of(program);
    let replacements = replacements(program, graph);
    let rewrites = replacements.values().iter().flatten().flatten().count();
    if rewrites == 0 {
        return 0;
    }
    for &id in &graph.bottom_up {
        let body = &mut program.functions[id].body;
        body.rewrite(&mut |expr| {
            if let Some(callee) = expr.op.function() {
                let mut removed = replacements[callee].iter();
                expr.operands.retain(|_| removed.next().is_none_or(Option::is_none));
            }
        });
        let mut constants = Vec::new();
        for (var, replacement) in
            std::mem::take(&mut body.params).into_iter().zip(&replacements[id])
        {
            match replacement {
                Some(atom) => constants.push(Let { var, value: Expr::atom(*atom) }),
                None => body.params.push(var),
            }
        }
        body.lets.splice(0..0, constants);
    }
    rewrites
}

/// For each parameter that can go, what takes its place.
fn replacements(program: &Program, graph: &CallGraph) -> Table<FunId, Vec<Option<Atom>>> {
    let mut rules = Implications::default();
    let places = Places::of(program, graph);
    let claims = rules.claims(places.count());
    let used = |function, var| claims.of(places.var(function, var));
    let mut passed: Table<FunId, Vec<Passed>> = program
        .functions
        .values()
        .iter()
        .map(|function| vec![Passed::Nothing; function.arity()])
        .collect();
    for &id in &graph.bottom_up {
        let unseen = graph.supplied_unseen(program, id);
        unseen.iter().for_each(|&param| rules.assume(used(id, param)));
        let arity = passed[id].len();
        passed[id][arity - unseen.len()..].fill(Passed::Various);
        program.functions[id].body.visit(&mut |expr| {
            if expr.op.function().is_none() {
                expr.vars().for_each(|var| rules.assume(used(id, var)));
            }
            for (position, (callee, param, argument)) in program.arguments(expr).enumerate() {
                let passed = &mut passed[callee][position];
                match argument {
                    Atom::Var(var) if (id, var) == (callee, param) => {}
                    Atom::Var(var) => {
                        rules.imply(used(callee, param), used(id, var));
                        *passed = Passed::Various;
                    }
                    Atom::Constant(constant)
                        if [Passed::Nothing, Passed::Always(constant)].contains(passed) =>
                    {
                        *passed = Passed::Always(constant);
                    }
                    Atom::Constant(_) => *passed = Passed::Various,
                }
            }
        });
    }
    let holds = rules.solve();
    let mut replacements = Table::filled(program.functions.len(), Vec::new());
    for &id in &graph.bottom_up {
        let replace = |(&param, &passed)| match passed {
            _ if !holds[used(id, param)] => Some(Atom::UNIT),
            Passed::Always(constant) => Some(Atom::Constant(constant)),
            Passed::Nothing | Passed::Various => None,
        };
        replacements[id] =
            program.functions[id].body.params.iter().zip(&passed[id]).map(replace).collect();
    }
    replacements
}
