//! The simplifier: rebuilds each function once, using what is known at each point.
//!
//! It folds constants, picks the arm of a known constructor, drops a repeated force, runs a thunk
//! with one use at that use, turns the application of a known closure into a call, and inlines.

mod calls;
mod facts;
mod rebuild;
mod specialise;

use super::prune::{self, UseCounts};
use crate::analysis::applied::applied_params;
use crate::analysis::call_graph::{CallGraph, Uses};
use crate::tree::*;
use ltry_frontend::index::Table;
use rebuild::Rebuilder;
use specialise::Specialisations;

/// How much code inlining and specialisation may still add to a program.
pub struct Growth {
    steps_left: usize,
    /// How many specialisations went into making each function.
    generations: Table<FunId, u8>,
}

impl Growth {
    pub fn for_size(steps: usize) -> Growth {
        Growth { steps_left: 12_000 + steps / 2, generations: Table::default() }
    }

    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.steps_left.checked_sub(steps).map(|left| self.steps_left = left).is_some()
    }
}

/// Whether a small recursive function is inlined into itself.
#[derive(Clone, Copy, PartialEq)]
pub enum Recursion {
    Keep,
    Unroll,
}

#[derive(Clone, Default)]
struct Summary {
    var_uses: UseCounts,
    size: usize,
    uses: Uses,
    /// For each parameter, whether knowing its closure would turn an application into a call.
    applied: Vec<bool>,
}

impl Summary {
    fn refresh(&mut self, program: &mut Program, id: FunId) {
        (self.var_uses, self.size) = prune::measure(&mut program.functions[id], program.mode);
    }
}

pub fn run(program: &mut Program, growth: &mut Growth, recursion: Recursion) {
    let graph = CallGraph::of(program);
    graph.discard_unreachable(program);
    let mut applied = applied_params(program, &graph);
    let mut summaries = Table::filled(program.functions.len(), Summary::default());
    for &id in &graph.bottom_up {
        summaries[id] = Summary {
            uses: graph.uses[id],
            applied: std::mem::take(&mut applied[id]),
            ..Summary::default()
        };
        summaries[id].refresh(program, id);
    }
    while growth.generations.len() < program.functions.len() {
        growth.generations.push(0);
    }
    let mut specialisations = Specialisations::default();
    let mut pending: Vec<FunId> = graph.bottom_up.into_iter().rev().collect();
    while let Some(id) = pending.pop() {
        let rebuilder =
            Rebuilder::new(program, &summaries, growth, &mut specialisations, id, recursion);
        (program.functions[id].body, program.functions[id].var_count) = rebuilder.function();
        summaries[id].refresh(program, id);
        pending.extend(specialisations.create_requested(program, &mut summaries));
    }
}
