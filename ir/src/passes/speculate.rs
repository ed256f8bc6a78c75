//! Tries a little work at once in place of making a thunk for it: arithmetic, or a short walk along data.
//!
//! ```text
//! t = thunk (force n + 1)   ⇒   t = if n is finished and n + 1 does not overflow then that sum
//!                                   else thunk (force n + 1)
//! t = thunk (nth i env)     ⇒   t = if nth i env ends within a few turns then its result
//!                                   else thunk (nth i env)
//! ```
//!
//! The attempt gives up, and makes the thunk after all, if it meets an unfinished thunk, overflows, walks
//! too far or would throw or fail. So it has no effect, and answers are kept. It takes a bounded number
//! of steps, as making the thunk does, and its value holds only what the thunk captured and as many new
//! objects.

use super::each_function;
use crate::analysis::call_graph::{CallGraph, GraphCache};
use crate::tree::*;
use ltry_frontend::term::{Arithmetic, Comparison};
use ltry_frontend::unit::Mode;
use rustc_hash::FxHashMap;

const MAX_STEPS: usize = 32;
/// Most lookups in an environment end within so many.
const MAX_TURNS: i64 = 12;
/// What the attempt at a walk gives when it gives up. If that is its real result, the thunk is made in vain.
const GIVEN_UP: Atom = Atom::UNIT;
const IS_EQUAL: Op = Op::If(Test::Compare(Comparison::Equal));

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let (mode, attempts) = (program.mode, add_attempts_at_walks(program, cache.of(program)));
    let is_walk = |expr: &Expr| matches!(expr.op, Op::Call(id) if attempts.contains_key(&id));
    each_function(program, |Function { body, vars, .. }| {
        let mut rewrites = 0;
        body.rewrite_blocks(&mut |block| {
            for Let { value: thunk, .. } in &mut block.lets {
                if let Some(body) = thunk.suspended()
                    && !body.tail.op.leaves()
                    && body.is_within(MAX_STEPS, |expr| is_quick(expr, mode) || is_walk(expr))
                {
                    let (give_up, span) = (vars.unknown(), thunk.span);
                    let mut attempt = body.duplicate(vars);
                    attempt.rewrite(&mut |expr| match expr.op {
                        Op::Call(walk) => try_walk(expr, attempts[&walk], give_up, vars),
                        _ => expr.attempt(give_up, mode, vars),
                    });
                    *thunk =
                        Expr::scope(Op::Join, attempt, [(give_up, Block::of(thunk.take()))], span);
                    rewrites += 1;
                }
            }
        });
        rewrites
    })
}

/// Whether a step is total, or [`Expr::attempt`] can make it so.
fn is_quick(expr: &Expr, mode: Mode) -> bool {
    use Op::{Arithmetic, Fail, Force, If, Join, Jump, Match, Throw};
    matches!(
        expr.op,
        Force | Arithmetic(_) | If(Test::Compare(_)) | Match(_) | Join | Jump | Throw(_) | Fail(_)
    ) || expr.is_total(mode) && expr.suspended().is_none()
}

/// Whether a function takes data apart by quick steps, and calls nothing but itself, and that last.
fn is_walk(program: &Program, id: FunId) -> bool {
    let (body, mut calls) = (&program.functions[id].body, 0);
    let is_turn = |expr: &Expr| expr.op == Op::Call(id);
    if !body.is_within(MAX_STEPS, |expr| is_quick(expr, program.mode) || is_turn(expr)) {
        return false;
    }
    body.visit(&mut |expr| calls += usize::from(is_turn(expr)));
    calls == body.last_blocks().filter(|it| is_turn(&it.tail)).count()
        && body.any(|expr| matches!(expr.op, Op::Match(_)))
}

/// Gives each walk that an otherwise quick thunk calls a copy, which also takes how many turns it has left.
fn add_attempts_at_walks(program: &mut Program, graph: &CallGraph) -> FxHashMap<FunId, FunId> {
    let (mut wanted, mode) = (Vec::new(), program.mode);
    for &id in graph.bottom_up.iter().filter(|_| mode.is_typed()) {
        program.functions[id].body.visit(&mut |expr| {
            let is_allowed = |step: &Expr| match step.op {
                Op::Call(callee) => is_walk(program, callee),
                _ => is_quick(step, mode),
            };
            if let Some(body) = expr.suspended().filter(|it| it.is_within(MAX_STEPS, is_allowed)) {
                let calls = |step: &Expr| if let Op::Call(it) = step.op { Some(it) } else { None };
                body.visit(&mut |step| wanted.extend(calls(step)));
            }
        });
    }
    let mut attempts = FxHashMap::default();
    for walk in wanted {
        attempts.entry(walk).or_insert_with(|| {
            let copy = attempt_at(&program.functions[walk], program.next_function(0), mode);
            program.functions.push(copy)
        });
    }
    attempts
}

fn attempt_at(walk: &Function, id: FunId, mode: Mode) -> Function {
    let mut copy = Function { name: format!("{}.attempt", walk.name).into(), ..walk.clone() };
    let Function { body, vars, span, .. } = &mut copy;
    let ([turns, left], give_up) =
        ([(); 2].map(|()| vars.fresh(Representation::Word)), vars.unknown());
    body.rewrite(&mut |expr| match expr.op {
        Op::Call(_) => *expr = Expr::call(id, [&expr.operands[..], &[left.into()]].concat(), *span),
        _ => expr.attempt(give_up, mode, vars),
    });
    let params = [std::mem::take(&mut body.params), vec![turns]].concat();
    let value =
        Expr::new(Op::Arithmetic(Arithmetic::Subtract), [turns.into(), Atom::int(1)], *span);
    body.lets.insert(0, Let { var: left, value });
    let counted = Expr::new(IS_EQUAL, [turns.into(), Atom::int(0)], *span)
        .with([Block::of(Expr::jump(give_up, [])), body.take()]);
    let given_up = [(give_up, Block::of(Expr::atom(GIVEN_UP)))];
    *body =
        Block::of(Expr::scope(Op::Join, Block::of(counted), given_up, *span)).with_params(params);
    copy
}

/// Makes a call of a walk one of its attempt, and a jump to the label if that gives up.
fn try_walk(call: &mut Expr, attempt: FunId, give_up: Var, vars: &mut Vars) {
    let (var, span) = (vars.unknown(), call.span);
    let value = Expr::call(attempt, [&call.operands[..], &[Atom::int(MAX_TURNS)]].concat(), span);
    let test = Expr::new(IS_EQUAL, [var.into(), GIVEN_UP], span)
        .with([Block::of(Expr::jump(give_up, [])), Block::of(Expr::atom(var))]);
    *call = Expr::block(Block::new([], vec![Let { var, value }], test), span);
}
