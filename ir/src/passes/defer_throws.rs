//! Runs a thunk at once although it may throw, and delays only the throw.
//!
//! ```text
//! t = thunk (total + f n x)   ⇒   t = if total is finished
//! loop (x - 1) t                      then try m in total + f m x catch v -> thunk (throw n(v))
//!                                     else thunk (total + f n x)
//!                                 loop (x - 1) t
//! ```
//!
//! Without it, an accumulator that can throw, as any division can, is a chain of thunks.
//!
//! The thunk is sure to be forced before any other effect, but the loop might fail or diverge first,
//! so its throw cannot come sooner. The body runs under names of its own, and each handler gives a
//! thunk that throws again. The body has no other effect, so answers and output are kept, and it
//! would have run anyway, so time is. [Strictness](super::strictness) says that it may move this far
//! without costing space.

use super::strictness;
use crate::analysis::call_graph::GraphCache;
use crate::analysis::effects::Effects;
use crate::analysis::flow::Flow;
use crate::analysis::names::bound_names;
use crate::tree::*;
use ltry_frontend::term::NameId;
use ltry_frontend::unit::Strategy;
use rustc_hash::FxHashMap;

/// The body is copied.
const MAX_SIZE: usize = 80;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    if !program.mode.is_typed() || program.strategy != Strategy::Need {
        return 0;
    }
    let graph = cache.of(program);
    let flow = Flow::of(program, graph);
    let names = bound_names(&flow);
    if names.is_empty() {
        return 0;
    }
    let analysis = strictness::Analysis::of(&flow);
    let (places, effects, mut rewrites) = (flow.places, analysis.effects(), 0);
    // Such a payload could take one of the new names out of its `try`.
    if effects.carried_by_payloads() {
        return 0;
    }
    for &id in graph.bottom_up.iter().filter(|&&id| !analysis.foremost_thunks(id).is_empty()) {
        let Function { body, vars, budget, .. } = &mut program.functions[id];
        let spelling = |name| names.get(&places.var(id, name)).copied();
        // The analyses know no copy, so all are chosen before any is rewritten.
        let mut chosen = FxHashMap::default();
        body.visit_blocks(&mut |block| {
            for Let { var, value } in &block.lets {
                if analysis.foremost_thunks(id).contains(var)
                    && !effects.carried_by(id, *var)
                    && let Some(body) = value.suspended()
                    && let Some(inputs) = Inputs::of(body, id, effects, spelling)
                    && program.budgets[*budget].spend(body.size())
                {
                    chosen.insert(*var, inputs);
                }
            }
        });
        rewrites += chosen.len();
        body.rewrite_blocks(&mut |block| {
            for Let { var, value } in &mut block.lets {
                if let Some(inputs) = chosen.remove(var) {
                    *value = inputs.run_early(value.take(), vars);
                }
            }
        });
    }
    rewrites
}

/// All that can give a thunk's body an effect.
struct Inputs {
    names: Vec<(Var, NameId)>,
    /// These would throw to the real names, so they must turn out to be evaluated.
    thunks: Vec<Var>,
}

impl Inputs {
    fn of(
        body: &Block,
        function: FunId,
        effects: &Effects,
        spelling: impl Fn(Var) -> Option<NameId>,
    ) -> Option<Inputs> {
        if !body.is_within(MAX_SIZE, |expr| !effects.of_own_code(function, expr)) {
            return None;
        }
        let mut inputs = Inputs { names: Vec::new(), thunks: Vec::new() };
        for var in body.free_vars() {
            if effects.carried_by(function, var) {
                inputs.names.push((var, spelling(var)?));
            } else if effects.of_forcing(function, var) {
                inputs.thunks.push(var);
            }
        }
        Some(inputs)
    }

    fn run_early(self, thunk: Expr, vars: &mut Vars) -> Expr {
        let span = thunk.span;
        let mut body = thunk.suspended().expect("only a thunk is chosen").duplicate(vars);
        let own: Vec<Var> = self.names.iter().map(|_| vars.unknown()).collect();
        let position = |var| self.names.iter().position(|&(name, _)| name == var);
        body.rename(&mut |var| position(var).map_or(var, |at| own[at]));
        if !own.is_empty() {
            let handlers = self.names.iter().map(|&(name, spelling)| {
                let payload = vars.unknown();
                let throw = Expr::new(Op::Throw(spelling), [name.into(), payload.into()], span);
                Block::of(Expr::nest(thunk.op.clone(), [Block::of(throw)], span))
                    .with_params([payload])
            });
            body = Block::of(Expr::scope(Op::Try, body, own.into_iter().zip(handlers), span));
        }
        let give_up = vars.unknown();
        for input in self.thunks {
            let value = vars.like(input);
            body.rename(&mut |var| if var == input { value } else { var });
            // The simplifier does not run again, so the forces that the peek has settled go here.
            body.rewrite(&mut |expr| {
                if matches!(expr.view(), View::Force(Atom::Var(var)) if var == value) {
                    *expr = Expr::atom(value);
                }
            });
            let blocks = [body.with_params([value]), Block::of(Expr::jump(give_up, []))];
            body = Block::of(Expr::new(Op::Peek, [input.into()], span).with(blocks));
        }
        Expr::scope(Op::Join, body, [(give_up, Block::of(thunk))], span)
    }
}
