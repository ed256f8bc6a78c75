//! Copies of a function for known closure arguments, which take what those closures capture.
//!
//! A copy begins by rebuilding the closures. Simplifying it turns their applications into calls,
//! and its recursive calls into calls of the same copy.

use super::facts::{Fact, Facts};
use super::summary::Summary;
use crate::analysis::call_graph::Uses;
use crate::tree::*;
use ltry_frontend::index::{Id, Table};
use rustc_hash::FxHashMap;

const MAX_SIZE: usize = 600;
const MAX_CAPTURED: usize = 8;
/// Ends the copying for a recursion that wraps its closure in a way that no analysis has seen.
const MAX_GENERATION: u8 = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct KnownArgument {
    position: usize,
    function: FunId,
    captured: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Request {
    original: FunId,
    known: Vec<KnownArgument>,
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
            + known.iter().map(|known| known.captured).sum::<usize>()
    }

    pub fn create_requested(
        &mut self,
        program: &mut Program,
        summaries: &mut Table<FunId, Summary>,
    ) -> Vec<FunId> {
        let create = |(Request { original, known }, Payer { budget, generation })| {
            let mut copy = Function { generation, ..program.functions[original].copy_for(budget) };
            let mut applied = summaries[original].applied.clone();
            for KnownArgument { position, function, captured } in known.into_iter().rev() {
                let Function { body, vars, span, .. } = &program.functions[function];
                let like = |&param: &Var| copy.vars.fresh(vars.representation(param));
                let params: Vec<Var> = body.params[..captured].iter().map(like).collect();
                let value = Expr::new(Op::Closure(function), atoms(&params), *span);
                copy.body.lets.insert(0, Let { var: copy.body.params[position], value });
                copy.body.params.splice(position..=position, params);
                applied.splice(
                    position..=position,
                    summaries[function].applied[..captured].iter().copied(),
                );
            }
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
    pub program: &'a Program,
    pub summaries: &'a Table<FunId, Summary>,
    pub facts: &'a Facts,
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
        let Caller { program, summaries, facts, budget, .. } = caller;
        let Some(summary) =
            summaries.get(original).filter(|summary| summary.applied.contains(&true))
        else {
            return (original, arguments);
        };
        let (mut known, mut flattened) = (Vec::new(), Vec::new());
        for (position, &argument) in arguments.iter().enumerate() {
            match facts.of(argument) {
                Fact::Closure(function, captured)
                    if summary.applied[position]
                        && captured.len() <= MAX_CAPTURED
                        && summaries.get(*function).is_some() =>
                {
                    known.push(KnownArgument {
                        position,
                        function: *function,
                        captured: captured.len(),
                    });
                    flattened.extend(captured.iter().map(|&atom| facts.resolve(atom)));
                }
                _ => flattened.push(argument),
            }
        }
        let ancestors = known.iter().map(|known| known.function).chain([original]);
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
