//! The simplifier: rebuilds each function once, using what is known at each point.
//!
//! ```text
//! twice f x = f (f x)
//! main n = twice (λx. x + 2 * 3) n   ⇒   main n = n + 6 + 6
//! ```
//!
//! It folds constants, picks the arm of a known constructor, drops a repeated force, sum, comparison or test,
//! runs a thunk with one use at that use, turns the application of a known closure into a call, inlines,
//! copies a function for the closures and records of closures that it is given, and drops dead code.
//!
//! Each of these keeps the steps that are not total, in order, and drops only a repetition: a thunk
//! moves only to its one use, and a function holds no loop but by calling. So answers and time are
//! kept. A variable is replaced only by a part of itself, and a tail call stays one. The only objects
//! that lose their sharing are a few words in size, and hold the same things.

mod calls;
mod dead_code;
mod facts;
mod known;
mod rebuild;
mod recent;
mod specialise;
mod summary;

use crate::analysis::applied::applied_params;
use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use dead_code::Pruning;
use ltry_frontend::index::Table;
use rebuild::{Rebuilder, Recursion, Shared};
use specialise::Specialisations;
use summary::Summary;

/// Answers how many functions changed.
pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    simplify(program, cache, Recursion::Keep)
}

/// Also inlines a small recursive function into itself, once.
pub fn unroll(program: &mut Program, cache: &GraphCache) -> usize {
    simplify(program, cache, Recursion::Unroll)
}

fn simplify(program: &mut Program, cache: &GraphCache, recursion: Recursion) -> usize {
    let graph = cache.of(program);
    graph.discard_unreachable(program);
    let mut changed = 0;
    let mut applied = applied_params(program, graph);
    let mut summaries = Table::filled(program.functions.len(), Summary::default());
    for &id in &graph.bottom_up {
        summaries[id] = Summary::new(graph.uses[id], std::mem::take(&mut applied[id]));
        changed += usize::from(summaries[id].refresh(program, id) == Pruning::Some);
    }
    let mut specialisations = Specialisations::default();
    let mut pending: Vec<FunId> = graph.bottom_up.iter().copied().rev().collect();
    while let Some(id) = pending.pop() {
        let (shape, situation) = (summaries[id].shape, Summary::situation(id, &summaries));
        let may_unroll = recursion == Recursion::Unroll && summaries[id].uses.breaks_loop;
        if program.functions[id].settled == Some(situation) && !may_unroll {
            continue;
        }
        let mut budget = program.budgets[program.functions[id].budget];
        let shared = Shared {
            program,
            summaries: &summaries,
            budget: &mut budget,
            specialisations: &mut specialisations,
        };
        let (body, vars) = Rebuilder::new(shared, id, recursion).function();
        let function = &mut program.functions[id];
        (function.body, function.vars, program.budgets[function.budget]) = (body, vars, budget);
        summaries[id].refresh(program, id);
        let is_settled = summaries[id].shape == shape;
        program.functions[id].settled = is_settled.then_some(situation);
        changed += usize::from(!is_settled);
        pending.extend(specialisations.create_requested(program, &mut summaries));
    }
    changed
}
