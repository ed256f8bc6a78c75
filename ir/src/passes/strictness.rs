//! Strictness: evaluates early what is sure to be evaluated, keeping the order of throws and output.
//!
//! A caller forces the arguments that the callee would, and a closure of the callee gets a wrapper
//! that does the same. The simplifier then runs their thunks in place, and the callee's own forces
//! go once every caller is seen to pass values.

mod demand;
mod walk;

use crate::analysis::call_graph::CallGraph;
use crate::analysis::laziness::{CheapThunks, Laziness};
use crate::analysis::noise::Noise;
use crate::tree::*;
use demand::Demand;
use ltry_frontend::index::Table;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use walk::{Task, Walk};

/// A [`Demand`] on parameters, by their positions.
#[derive(Clone, Default, PartialEq)]
struct Signature {
    leading: Vec<usize>,
    eventual: Vec<usize>,
    foremost: Option<usize>,
    doomed: bool,
}

impl Signature {
    fn of(params: &[Var], demand: &Demand) -> Signature {
        let position = |var: &Var| params.iter().position(|param| param == var);
        let leading = demand.leading.iter().map_while(position).collect();
        let mut eventual: Vec<usize> = demand.eventual.iter().filter_map(position).collect();
        eventual.sort_unstable();
        Signature {
            leading,
            eventual,
            foremost: demand.foremost.as_ref().and_then(position),
            doomed: demand.doomed,
        }
    }

    /// `leading` only grows and the rest only shrinks, so the search for signatures ends.
    fn refined(&self, mut found: Signature) -> Signature {
        if found.leading.len() <= self.leading.len() {
            found.leading.clone_from(&self.leading);
        }
        if !self.doomed {
            found.eventual = self
                .eventual
                .iter()
                .copied()
                .filter(|at| found.doomed || found.eventual.contains(at))
                .collect();
            found.foremost =
                self.foremost.filter(|_| found.doomed || found.foremost == self.foremost);
            found.doomed = false;
        }
        found
    }

    /// The parameters that a caller forces, in order.
    fn forced(&self) -> impl Iterator<Item = usize> {
        let rest = self.eventual.iter().filter(|position| !self.leading.contains(position));
        self.leading.iter().chain(rest).copied()
    }
}

/// The signature of every reachable function, with what is needed to walk them again.
struct Analysis<'a> {
    noise: &'a Noise,
    laziness: Laziness,
    signatures: Table<FunId, Signature>,
}

impl<'a> Analysis<'a> {
    fn of(program: &mut Program, graph: &CallGraph, noise: &'a Noise) -> Analysis<'a> {
        let count = program.functions.len();
        let mut analysis = Analysis {
            noise,
            laziness: Laziness::of(program, graph, CheapThunks::Kept),
            signatures: Table::filled(count, Signature { doomed: true, ..Signature::default() }),
        };
        let mut callers = Table::filled(count, Vec::new());
        for &id in &graph.bottom_up {
            program.functions[id].body.visit(&mut |expr| {
                if let Op::Call(callee) = expr.op {
                    callers[callee].push(id);
                }
            });
        }
        let mut queued = Table::filled(count, true);
        let mut queue: VecDeque<FunId> = graph.bottom_up.iter().copied().collect();
        while let Some(id) = queue.pop_front() {
            queued[id] = false;
            let found =
                analysis.signatures[id].refined(analysis.walk(Task::Analyse, id, program).0);
            if found != analysis.signatures[id] {
                analysis.signatures[id] = found;
                queue.extend(
                    callers[id]
                        .iter()
                        .filter(|&&caller| !std::mem::replace(&mut queued[caller], true)),
                );
            }
        }
        analysis
    }

    /// Gives the function's signature, and its thunks that are foremost where they are made.
    fn walk(&self, task: Task, function: FunId, program: &mut Program) -> (Signature, Vec<Var>) {
        let mut walk = Walk {
            task,
            function,
            mode: program.mode,
            strategy: program.strategy,
            noise: self.noise,
            laziness: &self.laziness,
            signatures: &self.signatures,
            labels: FxHashMap::default(),
            foremost_thunks: Vec::new(),
        };
        let body = &mut program.functions[function].body;
        let demand = walk.block(body, Demand::default());
        (Signature::of(&body.params, &demand), walk.foremost_thunks)
    }
}

/// The noisy thunks that are forced before any other noise, unless the run fails or diverges first.
pub(super) fn foremost_thunks(
    program: &mut Program,
    graph: &CallGraph,
    noise: &Noise,
) -> FxHashSet<(FunId, Var)> {
    let analysis = Analysis::of(program, graph, noise);
    let within = |&id: &FunId| {
        analysis.walk(Task::Survey, id, program).1.into_iter().map(move |var| (id, var))
    };
    graph.bottom_up.iter().flat_map(within).collect()
}

/// Answers whether some function's callers now force more.
pub fn run(program: &mut Program) -> bool {
    let graph = CallGraph::of(program);
    let noise = Noise::of(program, &graph);
    let analysis = Analysis::of(program, &graph, &noise);
    let signatures = &analysis.signatures;

    let mut wrappers = FxHashMap::default();
    for &id in &graph.bottom_up {
        analysis.walk(Task::Rewrite, id, program);
        let uses = graph.uses[id];
        if uses.calls > 0 && uses.allocations > 0 && signatures[id].forced().next().is_some() {
            wrappers.insert(id, program.functions.push(wrapper(id, &program.functions[id])));
        }
    }
    for &id in graph.bottom_up.iter().chain(wrappers.values()) {
        force_arguments(&mut program.functions[id], signatures, &wrappers);
    }
    graph
        .bottom_up
        .iter()
        .any(|&id| graph.uses[id].calls > 0 && signatures[id].forced().next().is_some())
}

fn wrapper(id: FunId, wrapped: &Function) -> Function {
    let mut var_count = 0;
    let params: Vec<Var> = wrapped.body.params.iter().map(|_| fresh(&mut var_count)).collect();
    let arguments: Vec<Atom> = params.iter().map(|&param| param.into()).collect();
    let body = Block::new(params, Vec::new(), Expr::new(Op::Call(id), arguments, wrapped.span));
    Function { name: wrapped.name.clone(), span: wrapped.span, body, var_count }
}

fn force_arguments(
    function: &mut Function,
    signatures: &Table<FunId, Signature>,
    wrappers: &FxHashMap<FunId, FunId>,
) {
    let var_count = &mut function.var_count;
    function.body.rewrite(&mut |expr| match expr.op {
        Op::Closure(callee) => expr.op = Op::Closure(*wrappers.get(&callee).unwrap_or(&callee)),
        Op::Call(callee) if signatures[callee].forced().next().is_some() => {
            let mut force = |position: usize| {
                let var = fresh(var_count);
                let argument = std::mem::replace(&mut expr.operands[position], var.into());
                Let { var, value: Expr::new(Op::Force, [argument], expr.span) }
            };
            let forces = signatures[callee].forced().map(&mut force).collect();
            let span = expr.span;
            *expr = Expr::nest(Op::Block, [Block::new([], forces, expr.take())], span);
        }
        _ => {}
    });
}
