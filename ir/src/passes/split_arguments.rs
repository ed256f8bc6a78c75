//! Passes the fields of a tuple or a record in place of the object: a worker and a wrapper.
//!
//! ```text
//! f p n = match p of (a, b) -> … f (a + n, b) …   ⇒   f a b n = let p = (a, b) in match p of …
//! f q 9                                               match q of (a, b) -> f a b 9
//! ```
//!
//! The simplifier then cancels each match against the object that it takes apart, and `sink` moves what
//! is left of the new object to where it is returned. A parameter is split if some caller builds it,
//! and if it is only matched, returned, or passed on to one that is split too. A closure gets a wrapper.
//!
//! It assumes that every caller is in sight. What is matched is a value of a type with one constructor,
//! so the new match neither forces nor fails, and data has no identity: answers are kept. A call does at
//! most a few more steps, and makes at most one small object for each argument, which holds what the old
//! one did. So time and space are kept.

use crate::analysis::call_graph::{CallGraph, GraphCache};
use crate::analysis::places::{Place, Places};
use crate::analysis::solver::Implications;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::index::Table;
use rustc_hash::FxHashMap;

/// With more parameters, saving them at each call costs more than building the object does.
const MOST_PARAMETERS: usize = 9;

/// A parameter that is split, with what is known of each field.
struct Split {
    position: usize,
    constructor: ConId,
    fields: Vec<Representation>,
}

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    if !program.mode.is_typed() {
        return 0;
    }
    let graph = cache.of(program);
    let splits = choose(program, graph);
    if splits.is_empty() {
        return 0;
    }
    let mut wrappers = FxHashMap::default();
    for &id in graph.bottom_up.iter().filter(|id| splits.contains_key(id)) {
        if graph.uses[id].allocations > 0 {
            wrappers.insert(id, program.functions.push(program.functions[id].forwarder(id)));
        }
    }
    for &id in graph.bottom_up.iter().chain(wrappers.values()) {
        let Function { body, vars, span, .. } = &mut program.functions[id];
        body.rewrite(&mut |expr| match &mut expr.op {
            Op::Closure(callee) => *callee = *wrappers.get(callee).unwrap_or(callee),
            Op::Call(callee) if let Some(splits) = splits.get(callee) => {
                pass_fields(expr, splits, vars)
            }
            _ => {}
        });
        for split in splits.get(&id).into_iter().flatten().rev() {
            let (var, fields) = (body.params[split.position], split.fresh_fields(vars));
            let value = Expr::new(Op::Construct(split.constructor), atoms(&fields), *span);
            body.lets.insert(0, Let { var, value });
            body.params.splice(split.position..=split.position, fields);
        }
    }
    splits.values().map(Vec::len).sum()
}

impl Split {
    fn fresh_fields(&self, vars: &mut Vars) -> Vec<Var> {
        self.fields.iter().map(|&representation| vars.fresh(representation)).collect()
    }
}

fn pass_fields(call: &mut Expr, splits: &[Split], vars: &mut Vars) {
    let mut matches = Vec::new();
    for split in splits.iter().rev() {
        let (whole, fields) = (call.operands[split.position], split.fresh_fields(vars));
        call.operands.splice(split.position..=split.position, atoms(&fields));
        matches
            .push((Expr::new(Op::Match([split.constructor].into()), [whole], call.span), fields));
    }
    for (matching, fields) in matches {
        *call = matching.with([Block::of(call.take()).with_params(fields)]);
    }
}

/// The splits of each function that has any, in the order of its parameters.
fn choose(program: &Program, graph: &CallGraph) -> FxHashMap<FunId, Vec<Split>> {
    let mut splits = matched_parameters(program, graph);
    if splits.is_empty() {
        return splits;
    }
    let places = Places::of(program, graph);
    let param = |id: FunId, split: &Split| {
        places.var(id, program.functions[id].body.params[split.position])
    };
    let mut is_matched = Table::filled(places.count(), false);
    for (&id, splits) in &splits {
        splits.iter().for_each(|split| is_matched[param(id, split)] = true);
    }
    let is_worth_it = built_and_never_kept(program, graph, &places, &is_matched);
    splits.retain(|&id, splits| {
        splits.retain(|split| is_worth_it[param(id, split)]);
        !splits.is_empty()
    });
    splits
}

/// The parameters that are matched against the only constructor of their type, as far as they fit.
fn matched_parameters(program: &Program, graph: &CallGraph) -> FxHashMap<FunId, Vec<Split>> {
    let mut all = FxHashMap::default();
    let has_callers = |&&id: &&FunId| graph.uses[id].calls > 0 && id != program.entry;
    for &id in graph.bottom_up.iter().filter(has_callers) {
        let Function { body, vars, .. } = &program.functions[id];
        let (mut splits, mut arity) = (Vec::<Split>::new(), body.params.len());
        body.visit(&mut |expr| {
            if let View::Match { value, constructors: &[constructor], arms: [arm], .. } =
                expr.view()
                && program.constructors[constructor].is_alone()
                && (1..=(MOST_PARAMETERS + 1).saturating_sub(arity)).contains(&arm.params.len())
                && let Some(position) = body.params.iter().position(|&it| value == it.into())
                && splits.iter().all(|split| split.position != position)
            {
                let fields = arm.params.iter().map(|&field| vars.representation(field)).collect();
                splits.push(Split { position, constructor, fields });
                arity += arm.params.len() - 1;
            }
        });
        splits.sort_by_key(|split| split.position);
        all.extend((!splits.is_empty()).then_some((id, splits)));
    }
    all
}

/// The parameters that get a new object from some caller, and that nothing needs whole but a return.
fn built_and_never_kept(
    program: &Program,
    graph: &CallGraph,
    places: &Places,
    is_matched: &Table<Place, bool>,
) -> Table<Place, bool> {
    let mut rules = Implications::default();
    let [built, kept] = [(); 2].map(|()| rules.claims::<Place>(places.count()));
    for &id in &graph.bottom_up {
        let place = |var| places.var(id, var);
        program.functions[id].body.visit_blocks(&mut |block| {
            for step in block.lets.iter().filter(|it| matches!(it.value.op, Op::Construct(_))) {
                rules.assume(built.of(place(step.var)));
            }
            for expr in block.exprs() {
                match expr.op {
                    Op::Match(_) | Op::Atom => {}
                    Op::Call(_) => {
                        for (callee, param, argument) in program.arguments(expr) {
                            let (from, to) = (argument.var().map(place), places.var(callee, param));
                            rules.imply(built.of(from), built.of(to));
                            if is_matched[to] {
                                rules.imply(kept.of(to), kept.of(from));
                            } else {
                                rules.assume(kept.of(from));
                            }
                        }
                    }
                    _ => expr.vars().for_each(|var| rules.assume(kept.of(place(var)))),
                }
            }
        });
    }
    let holds = rules.solve();
    is_matched.ids().map(|place| holds[built.of(place)] && !holds[kept.of(place)]).collect()
}
