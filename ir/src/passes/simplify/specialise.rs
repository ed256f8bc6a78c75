//! Copies of a function for arguments that are [known](super::known) closures, or records of them.
//!
//! A copy begins by rebuilding those. Simplifying it turns their applications into calls,
//! and its recursive calls into calls of the same copy.

use super::known::{Known, Prologue, Situation};
use super::summary::Summary;
use crate::analysis::call_graph::Uses;
use crate::tree::*;
use ltry_frontend::index::{Id, Table};
use rustc_hash::FxHashMap;

const MAX_SIZE: usize = 600;
/// Ends the copying for a recursion that wraps its closure in a way that no analysis has seen.
const MAX_GENERATION: u8 = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Request {
    original: FunId,
    /// For each argument.
    known: Vec<Known>,
}

#[derive(Default)]
pub(super) struct Specialisations {
    made: FxHashMap<Request, FunId>,
    /// They take the ids after the program's last function.
    requested: Vec<(Request, Payer)>,
}

/// The budget and the generation of a copy.
#[derive(Clone, Copy)]
struct Payer {
    budget: BudgetId,
    generation: u8,
}

impl Specialisations {
    pub fn requested_arity(&self, program: &Program, id: FunId) -> usize {
        let (Request { original, known }, _) =
            &self.requested[id.index() - program.functions.len()];
        program.functions[*original].arity() - known.len()
            + known.iter().map(Known::leaves).sum::<usize>()
    }

    pub fn create_requested(
        &mut self,
        program: &mut Program,
        summaries: &mut Table<FunId, Summary>,
    ) -> Vec<FunId> {
        let create = |(Request { original, known }, Payer { budget, generation })| {
            let mut copy = Function { generation, ..program.functions[original].copy_for(budget) };
            let params = std::mem::take(&mut copy.body.params).into_iter();
            let known = known.iter().chain(std::iter::repeat(&Known::Nothing));
            let mut prologue = Prologue::new(program, summaries);
            for ((param, &is_applied), known) in params.zip(&summaries[original].applied).zip(known)
            {
                prologue.bind(param, is_applied, known, &mut copy.vars);
            }
            let Prologue { params, applied, lets, .. } = prologue;
            copy.body.params = params;
            copy.body.lets.splice(0..0, lets);
            let id = program.functions.push(copy);
            summaries.push(Summary::new(Uses { breaks_loop: true, ..Uses::default() }, applied));
            summaries[id].refresh(program, id);
            id
        };
        std::mem::take(&mut self.requested).into_iter().map(create).collect()
    }
}

/// A function that calls another, or makes a closure of it.
pub(super) struct Caller<'a> {
    pub situation: Situation<'a>,
    pub function: FunId,
    pub budget: &'a mut Budget,
}

impl Specialisations {
    /// The function and the arguments to use in place of the given ones.
    pub fn choose(
        &mut self,
        caller: Caller,
        original: FunId,
        arguments: Vec<Atom>,
    ) -> (FunId, Vec<Atom>) {
        let Caller { situation, budget, .. } = caller;
        let Situation { program, summaries, .. } = situation;
        let Some(summary) =
            summaries.get(original).filter(|summary| summary.applied.contains(&true))
        else {
            return (original, arguments);
        };
        let mut flattened = Vec::new();
        let look_at = |(&argument, &is_applied): (&Atom, &bool)| {
            if is_applied {
                return Known::of(argument, situation, &mut flattened);
            }
            flattened.push(argument);
            Known::Nothing
        };
        let mut known: Vec<Known> = arguments.iter().zip(&summary.applied).map(look_at).collect();
        // A call and a closure that know the same share a copy.
        while known.pop_if(|last| *last == Known::Nothing).is_some() {}
        let ancestors = known.iter().flat_map(Known::functions).chain([original]);
        let generation =
            ancestors.map(|id| program.functions[id].generation + 1).max().unwrap_or(0);
        let request = Request { original, known };
        if let Some(&copy) = self.made.get(&request) {
            return (copy, flattened);
        }
        if request.known.is_empty()
            || generation > MAX_GENERATION
            || summary.size > MAX_SIZE
            || !budget.spend(summary.size)
        {
            return (original, arguments);
        }
        let copy = program.next_function(self.requested.len());
        self.made.insert(request.clone(), copy);
        self.requested.push((
            request,
            Payer { budget: program.functions[caller.function].budget, generation },
        ));
        (copy, flattened)
    }
}
