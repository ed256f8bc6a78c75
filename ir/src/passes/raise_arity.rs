//! A call whose result is a closure that is applied at once becomes one call with all the arguments.
//!
//! ```text
//! g = call f a; apply g b   ⇒   call f′ a b      where f′ a b = apply (the body of f) b
//! ```
//!
//! Each site is rewritten on its own, so no partial application loses work that it would share. Only
//! total steps move past the call, and the later arguments were live during it anyway. So answers,
//! time and space are kept. The copies are remembered from one run to the next, which is how a
//! recursion comes to call its copy.

use crate::analysis::call_graph::GraphCache;
use crate::analysis::solver::summarise;
use crate::tree::*;
use ltry_frontend::index::Id;

const MAX_SIZE: usize = 400;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let graph = cache.of(program);
    if !graph.has_application {
        return 0;
    }
    // A copy that nothing calls any more has been emptied.
    program.raised_arities.retain(|_, copy| graph.uses[*copy].calls > 0);
    // The size of each small function that may return a new closure.
    let sizes = summarise(graph, None, |id, sizes| {
        let body = &program.functions[id].body;
        let makes_closure =
            body.exits().unwrap_or_default().iter().any(|exit| match exit.tail.op {
                Op::Call(callee) => sizes[callee].is_some(),
                ref op => matches!(op, Op::Closure(_)),
            });
        makes_closure.then(|| body.size()).filter(|&size| size <= MAX_SIZE)
    });
    let mut callers: Vec<FunId> = graph
        .calls
        .iter()
        .filter(|call| sizes[call.callee].is_some())
        .map(|call| call.caller)
        .collect();
    callers.dedup();
    let (first, mut wanted, mut rewrites) = (program.functions.len(), Vec::new(), 0);
    let Program { functions, budgets, raised_arities: copies, mode, .. } = program;
    for id in callers {
        let (uses, budget) = (functions[id].use_counts(), functions[id].budget);
        functions[id].body.rewrite_blocks(&mut |block| {
            for at in (0..block.lets.len()).rev() {
                if let Let { var, value: Expr { op: Op::Call(callee), .. } } = block.lets[at]
                    && let Some(size) = sizes.get(callee).copied().flatten()
                    && uses[var] == 1
                    && let Some((next, later)) = block.application_of(at, *mode)
                {
                    let (key, later) = ((callee, later.len()), later.to_vec());
                    if !copies.contains_key(&key) && budgets[budget].spend(size) {
                        copies.insert(key, FunId::from_index(first + wanted.len()));
                        wanted.push((key, budget));
                    }
                    let Some(&copy) = copies.get(&key) else { continue };
                    let mut call = block.lets.remove(at).value;
                    let application = block.step_mut(next - 1);
                    (call.op, call.span) = (Op::Call(copy), application.span);
                    call.operands.extend(later);
                    *application = call;
                    rewrites += 1;
                }
            }
        });
    }
    for ((original, extra), budget) in wanted {
        let mut copy = functions[original].copy_for(budget);
        let params: Vec<Var> = (0..extra).map(|_| copy.vars.unknown()).collect();
        let closure = copy.body.name_result(&mut copy.vars);
        copy.body.tail = Expr::apply(closure.into(), &atoms(&params), copy.span);
        copy.body.params.extend(params);
        functions.push(copy);
    }
    rewrites
}
