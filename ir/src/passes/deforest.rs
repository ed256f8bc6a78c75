//! A loop that builds a list, and one that only walks it, become a single loop without the list.
//!
//! ```text
//! xs = range a b; sum t xs   ⇒   loop t a b = if a > b then sum t [] else loop (t + a) (a + 1) b
//! ```
//!
//! The producer may be several loops, as for a comprehension. Each then gets a copy with the consumer in it.
//!
//! Fusing interleaves their steps, so both must be pure. When the consumer stops early the producer builds
//! nothing more, yet still runs to its end, since it may fail there. A total producer, such as `range`, needs neither.
//!
//! A producer with effects may go with a consumer whose step is only a little arithmetic. That step is
//! *attempted*, and if it would overflow, the rest of the list is built and consumed as it was written.
//!
//! Each path through the consumer uses the rest of the list at most once, so each step of the
//! producer still runs at most once. What the producer was given stays live while the consumer runs,
//! and the other way round; [`Site::keeps_space`] refuses the cases in which that could cost more than
//! a constant factor.

mod consumers;
mod fusion;
mod producers;

use crate::analysis::call_graph::{CallGraph, GraphCache};
use crate::analysis::effects::Effects;
use crate::analysis::flow::Flow;
use crate::analysis::reentry::Reentry;
use crate::analysis::space::{Space, Weight};
use crate::analysis::thunks::{CheapThunks, Thunks};
use crate::analysis::totality::total_functions;
use crate::tree::*;
use consumers::{can_be_attempted, walked};
use fusion::{Fusion, Pace};
use ltry_frontend::index::Table;
use producers::Producer;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// How many steps may lie between the two calls.
const MAX_DISTANCE: usize = 16;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    if !program.mode.is_typed() {
        return 0;
    }
    let graph = cache.of(program);
    let producers = Producer::all(program, graph);
    let calls = graph.calls.iter().filter(|call| producers.contains_key(&call.callee));
    let mut callers: Vec<FunId> = calls.map(|call| call.caller).collect();
    callers.dedup();
    let sites: Vec<Site> =
        callers.into_iter().flat_map(|id| sites(program, id, &producers)).collect();
    if sites.is_empty() {
        return 0;
    }

    let analyses = Analyses::of(program, graph);
    // A call may be the consumer at one site and the producer at the next. It joins only the first
    // pair, and the next run sees what that has become.
    let mut consumers = FxHashSet::default();
    let (mut fusions, mut plans) =
        (Vec::new(), FxHashMap::<FunId, FxHashMap<Var, Plan>>::default());
    let mut budgets = program.budgets.clone();
    for site in &sites {
        let Some(pace) =
            site.pace(program, &analyses).filter(|_| site.keeps_space(program, &analyses))
        else {
            continue;
        };
        let (producer, budget) =
            (&*producers[&site.producer], program.functions[site.function].budget);
        let size = 2 * producer.size(program) + program.functions[site.consumer].body.size();
        if consumers.contains(&(site.function, site.list)) || !budgets[budget].spend(size) {
            continue;
        }
        consumers.extend(site.result.map(|result| (site.function, result)));
        let Site { consumer, position, .. } = *site;
        let first = program.next_function(fusions.len());
        let fusion = Fusion { producer, consumer, position, first, budget, pace };
        let plan = Plan { fused: fusion.fused(site.producer), position };
        plans.entry(site.function).or_default().insert(site.list, plan);
        fusions.extend(fusion.functions(program));
    }
    program.budgets = budgets;
    let rewrites = plans.values().map(FxHashMap::len).sum();
    for (id, plans) in plans {
        program.functions[id].body.rewrite_blocks(&mut |block| call_fused(block, &plans));
    }
    fusions.into_iter().for_each(|function| _ = program.functions.push(function));
    rewrites
}

/// What becomes of the call that consumes a list.
struct Plan {
    fused: FunId,
    position: usize,
}

fn call_fused(block: &mut Block, plans: &FxHashMap<Var, Plan>) {
    let mut pending: FxHashMap<Var, Expr> =
        (block.lets.extract_if(.., |step| plans.contains_key(&step.var)))
            .map(|Let { var, value }| (var, value))
            .collect();
    for consumer in block.exprs_mut() {
        let list = consumer.vars().find(|var| pending.contains_key(var));
        if let Some((list, producer)) = list.and_then(|list| pending.remove_entry(&list)) {
            let Plan { fused, position } = plans[&list];
            consumer.op = Op::Call(fused);
            consumer.operands.splice(position..=position, producer.operands);
        }
    }
}

struct Analyses {
    effects: Effects,
    space: Space,
    reentry: Reentry,
    total: Table<FunId, bool>,
}

impl Analyses {
    fn of(program: &Program, graph: &CallGraph) -> Analyses {
        let flow = Flow::of(program, graph);
        let thunks = Thunks::of(&flow, CheapThunks::Kept);
        Analyses {
            effects: Effects::of(&flow),
            space: Space::of(&flow, &thunks),
            reentry: Reentry::of(&flow, &thunks),
            total: total_functions(program, graph),
        }
    }
}

/// A call of a producer, whose list goes only to a later call of a consumer in the same block.
struct Site<'a> {
    function: FunId,
    list: Var,
    producer: FunId,
    consumer: FunId,
    position: usize,
    /// The consumer's variable, unless it is the tail.
    result: Option<Var>,
    source: &'a Expr,
    /// The steps after the producer, with the consumer last, and all those inside them.
    later: Vec<&'a Expr>,
}

fn sites<'a>(
    program: &'a Program,
    function: FunId,
    producers: &FxHashMap<FunId, Rc<Producer>>,
) -> Vec<Site<'a>> {
    /// The most steps inside one of those that lie between the two calls.
    const MAX_NESTED: usize = 200;
    let (uses, mut sites) = (program.functions[function].use_counts(), Vec::new());
    program.functions[function].body.visit_blocks(&mut |block| {
        for (at, &Let { var: list, value: ref source }) in block.lets.iter().enumerate() {
            let Op::Call(producer) = source.op else { continue };
            let is_outside = |it: &Rc<Producer>| !it.members.contains(&function);
            if !producers.get(&producer).is_some_and(is_outside) || uses[list] != 1 {
                continue;
            }
            let is_small =
                |expr: &Expr| expr.blocks.iter().all(|it| it.is_within(MAX_NESTED, |_| true));
            let mut near = (at + 1..=block.lets.len())
                .take(MAX_DISTANCE)
                .take_while(|&it| is_small(block.step(it)));
            let Some(last) = near.find(|&it| block.step(it).operands.contains(&list.into())) else {
                continue;
            };
            if let View::Call { function: consumer, arguments } = block.step(last).view()
                && let Some(position) = walked(consumer, program)
                && consumer != function
                && arguments[position] == list.into()
            {
                let mut later = Vec::new();
                for expr in (at + 1..=last).map(|it| block.step(it)) {
                    expr.blocks
                        .iter()
                        .for_each(|block| block.visit(&mut |inner| later.push(inner)));
                    later.push(expr);
                }
                let result = block.lets.get(last).map(|step| step.var);
                sites.push(Site {
                    function,
                    list,
                    producer,
                    consumer,
                    position,
                    result,
                    source,
                    later,
                });
            }
        }
    });
    sites
}

impl Site<'_> {
    /// The way of fusing that keeps answers, if there is one.
    fn pace(&self, program: &Program, Analyses { effects, total, .. }: &Analyses) -> Option<Pace> {
        let is_pure =
            |expr: &Expr| expr.blocks.is_empty() && !effects.of_running(self.function, expr);
        let between = &self.later[..self.later.len() - 1];
        if total[self.producer] {
            Some(Pace::MayStopEarly)
        } else if is_pure(self.source) && self.later.iter().all(|expr| is_pure(expr)) {
            Some(Pace::Interleaved)
        } else {
            (between.iter().all(|expr| expr.blocks.is_empty() && expr.is_total(program.mode))
                && can_be_attempted(self.consumer, program))
            .then_some(Pace::Attempted)
        }
    }

    fn keeps_space(&self, program: &Program, Analyses { space, reentry, .. }: &Analyses) -> bool {
        let (function, list) = (self.function, space.places.var(self.function, self.list));
        let weight = |expr| {
            space.holders(function, expr).map(|it| space.held_in(it)).max().unwrap_or_default()
        };
        let group = reentry.group_of_binder(function, self.list);
        let inputs = weight(self.source);
        // The consumer could walk lazy data whose start the producer's inputs hold.
        let pins =
            inputs == Weight::Lazy && self.later.iter().any(|expr| weight(expr) == Weight::Lazy);
        // The inputs could be held at each level of a recursion through the consumer.
        let holds_inputs = inputs > Weight::Small
            && self.later.iter().any(|expr| reentry.by_running(group, function, expr));
        // And what the consumer has built, at each level of one through the producer.
        let holds_results = reentry.by_running(group, function, self.source) && {
            let mut holders = self.later.iter().flat_map(|expr| space.holders(function, expr));
            let is_large = |step: &Let| space.held_by(self.consumer, step.var) > Weight::Small;
            let mut builds = false;
            program.functions[self.consumer]
                .body
                .visit_blocks(&mut |block| builds |= block.lets.iter().any(is_large));
            builds || self.later.len() > 1 || holders.any(|holder| holder != list)
        };
        !(pins || holds_inputs || holds_results)
    }
}
