//! Runs a thunk at once although it may throw, and delays only the throw.
//!
//! An accumulator that can throw is sure to be forced, but the loop might fail or diverge first, so
//! the throw cannot come sooner. The body therefore runs under handlers of its own, and each gives a
//! thunk that throws again. Like speculation, it comes after all reasoning about laziness.

use super::{local_try, strictness};
use crate::analysis::call_graph::CallGraph;
use crate::analysis::names::bound_names;
use crate::analysis::noise::Noise;
use crate::tree::*;
use ltry_frontend::term::NameId;
use ltry_frontend::unit::{Mode, Strategy};

/// The body is copied.
const MAX_SIZE: usize = 80;

pub fn run(program: &mut Program) {
    if (program.mode, program.strategy) != (Mode::PROGRAM, Strategy::Need) {
        return;
    }
    let graph = CallGraph::of(program);
    let noise = Noise::of(program, &graph);
    // Such a payload could take one of the new names out of its `try`.
    if noise.payloads_carry() {
        return;
    }
    let thunks = strictness::foremost_thunks(program, &graph, &noise);
    if thunks.is_empty() {
        return;
    }
    let names = bound_names(program, &graph);
    for &id in &graph.bottom_up {
        let Function { body, var_count, .. } = &mut program.functions[id];
        let analysed = *var_count;
        body.rewrite_blocks(&mut |block| {
            for Let { var, value } in &mut block.lets {
                let spelling = |name| names.get(&(id, name)).copied();
                if thunks.contains(&(id, *var))
                    && !noise.carries(id, (*var).into())
                    && let Some(inputs) = Inputs::of(&value.blocks[0], id, &noise, spelling)
                {
                    *value = inputs.anticipated(value.take(), var_count);
                }
            }
        });
        if *var_count > analysed {
            local_try::run(&mut program.functions[id]);
        }
    }
}

/// All that can make a thunk's body noisy.
struct Inputs {
    names: Vec<(Var, NameId)>,
    /// These would throw to the real names, so they must turn out to be evaluated.
    noisy: Vec<Atom>,
}

impl Inputs {
    fn of(
        body: &Block,
        function: FunId,
        noise: &Noise,
        spelling: impl Fn(Var) -> Option<NameId>,
    ) -> Option<Inputs> {
        let (mut inputs, mut has_effects) =
            (Inputs { names: Vec::new(), noisy: Vec::new() }, false);
        body.visit(&mut |expr| has_effects |= noise.has_effects(function, expr));
        if has_effects || body.size() > MAX_SIZE {
            return None;
        }
        for var in body.free_vars() {
            if noise.carries(function, var.into()) {
                inputs.names.push((var, spelling(var)?));
            } else if noise.forcing(function, var.into()) {
                inputs.noisy.push(var.into());
            }
        }
        Some(inputs)
    }

    fn anticipated(self, thunk: Expr, var_count: &mut u32) -> Expr {
        let (span, mut body) = (thunk.span, thunk.blocks[0].duplicate(var_count));
        let own: Vec<Var> = self.names.iter().map(|_| fresh(var_count)).collect();
        let position = |var| self.names.iter().position(|&(name, _)| name == var);
        body.rename(&mut |var| position(var).map_or(var, |at| own[at]));
        if !own.is_empty() {
            body.params = own;
            let handlers = self.names.iter().map(|&(name, spelling)| {
                let payload = fresh(var_count);
                let throw = Expr::new(Op::Throw(spelling), [name.into(), payload.into()], span);
                Block::new(
                    [payload],
                    Vec::new(),
                    Expr::nest(thunk.op.clone(), [Block::of(throw)], span),
                )
            });
            body = Block::of(Expr::nest(
                Op::Try,
                Vec::from_iter([body].into_iter().chain(handlers)),
                span,
            ));
        }
        let give_up = fresh(var_count);
        for input in self.noisy {
            body.params = vec![fresh(var_count)];
            let blocks = [body, Block::of(Expr::jump(give_up, []))];
            body = Block::of(Expr::new(Op::Peek, [input], span).with(blocks));
        }
        body.params = vec![give_up];
        Expr::nest(Op::Join, [body, Block::of(thunk)], span)
    }
}
