//! A call whose result is a closure that is applied at once becomes one call with all the arguments.
//!
//! Each site is rewritten on its own, so no partial application loses work that it would share. The
//! copies are remembered from one run to the next, which is how a recursion comes to call its copy.

use super::prune;
use super::simplify::Growth;
use crate::analysis::call_graph::CallGraph;
use crate::tree::*;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::unit::Mode;
use rustc_hash::FxHashMap;

const MAX_SIZE: usize = 400;

/// By the original, and how many more arguments it takes. They are only valid while no pass changes
/// the parameters of functions, or assumes anything of their arguments.
#[derive(Default)]
pub struct Copies(FxHashMap<(FunId, usize), FunId>);

/// Answers whether it changed anything.
pub fn run(program: &mut Program, copies: &mut Copies, growth: &mut Growth) -> bool {
    let graph = CallGraph::of(program);
    // A copy that nothing calls any more has been emptied.
    copies.0.retain(|_, copy| graph.uses[*copy].calls > 0);
    let mut sizes = Table::filled(program.functions.len(), None);
    for &id in &graph.bottom_up {
        let body = &mut program.functions[id].body;
        let makes_closure =
            body.exits().unwrap_or_default().iter().any(|exit| match exit.tail.op {
                Op::Call(callee) => sizes[callee].is_some(),
                ref op => matches!(op, Op::Closure(_)),
            });
        sizes[id] = makes_closure.then(|| body.size()).filter(|&size| size <= MAX_SIZE);
    }
    if sizes.values().iter().all(Option::is_none) {
        return false;
    }
    let (mode, first, mut wanted, mut changed) =
        (program.mode, program.functions.len(), Vec::new(), false);
    for &id in &graph.bottom_up {
        let uses = prune::run(&mut program.functions[id], mode);
        program.functions[id].body.rewrite_blocks(&mut |block| {
            for at in (0..block.lets.len()).rev() {
                let Let { var, value: Expr { op: Op::Call(callee), .. } } = block.lets[at] else {
                    continue;
                };
                let Some(size) = sizes.get(callee).copied().flatten().filter(|_| uses[var] == 1)
                else {
                    continue;
                };
                let Some((next, application)) = application_of(block, at, mode) else { continue };
                let key = (callee, application.operands.len() - 1);
                if !copies.0.contains_key(&key) && growth.spend(size) {
                    copies.0.insert(key, FunId::from_index(first + wanted.len()));
                    wanted.push(key);
                }
                let Some(&copy) = copies.0.get(&key) else { continue };
                let arguments = block.lets.remove(at).value.operands;
                let application =
                    block.lets.get_mut(next - 1).map_or(&mut block.tail, |step| &mut step.value);
                application.op = Op::Call(copy);
                application.operands.splice(..1, arguments);
                changed = true;
            }
        });
    }
    for (original, extra) in wanted {
        let mut copy = program.functions[original].clone();
        let params: Vec<Var> = (0..extra).map(|_| fresh(&mut copy.var_count)).collect();
        let closure = copy.body.name_result(&mut copy.var_count);
        let operands: Vec<Atom> = [closure].iter().chain(&params).map(|&var| var.into()).collect();
        copy.body.tail = Expr::new(Op::Apply, operands, copy.span);
        copy.body.params.extend(params);
        program.functions.push(copy);
    }
    changed
}

/// The application of a step's result, and its place, if only total steps come between.
pub(super) fn application_of(block: &Block, at: usize, mode: Mode) -> Option<(usize, &Expr)> {
    let between = block.lets[at + 1..].iter().take_while(|step| step.value.is_total(mode)).count();
    let next = at + 1 + between;
    let application = block.lets.get(next).map_or(&block.tail, |step| &step.value);
    (application.op == Op::Apply && application.operands[0] == block.lets[at].var.into())
        .then_some((next, application))
}
