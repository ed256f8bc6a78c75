//! A recursion that only builds a chain of closures makes each link when it is applied.
//!
//! In `times n f = if n == 0 then id else λx. f (rest x)`, where `rest` is the thunk of
//! `times (n - 1) f`, the thunk moves inside the `λ`. Then `raise_arity` joins the call to its
//! application, and no chain is built. A link is made again at each application, so making it must
//! take a bounded time, and must make no thunk that has more than that to share.

use super::prune::{self, UseCounts};
use super::raise_arity::application_of;
use super::simplify::Growth;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::noise::Noise;
use crate::tree::*;
use ltry_frontend::index::Id;
use ltry_frontend::unit::{Mode, Strategy};
use std::cell::LazyCell;

/// Of the recursive function: the most steps that are repeated.
const MAX_BUILDER_SIZE: usize = 40;
/// Of a closure's function, which is copied.
const MAX_CLOSURE_SIZE: usize = 100;

/// The thunk of a recursive call, which only a closure that is returned captures.
struct Link {
    thunk: Var,
    closure: FunId,
    /// What the closure must capture in its place, and does not already.
    needs: Vec<Var>,
}

/// Answers whether it changed anything.
pub fn run(program: &mut Program, growth: &mut Growth) -> bool {
    if !program.mode.is_typed() || program.strategy != Strategy::Need {
        return false;
    }
    let graph = CallGraph::of(program);
    let mut builders = Vec::new();
    for &id in graph.bottom_up.iter().filter(|&&id| graph.uses[id].breaks_loop) {
        let (uses, size) = prune::measure(&mut program.functions[id], Mode::PROGRAM);
        if size <= MAX_BUILDER_SIZE {
            let links = links(program, id, &uses);
            if !links.is_empty() && is_quick(&program.functions[id].body, &links) {
                builders.push((id, links));
            }
        }
    }
    // A finished thunk has let go of its names. A closure that kept one could make a `try` stuck.
    let noise = LazyCell::new(|| Noise::of(program, &graph));
    builders.retain(|(id, links)| {
        let is_quiet =
            |&var: &Var| !noise.forcing(*id, var.into()) && !noise.carries(*id, var.into());
        let copied = links.iter().map(|link| program.functions[link.closure].body.size()).sum();
        links.iter().flat_map(|link| &link.needs).all(is_quiet) && growth.spend(copied)
    });
    builders.iter().for_each(|(id, links)| move_links(program, *id, links));
    !builders.is_empty()
}

fn links(program: &Program, builder: FunId, uses: &UseCounts) -> Vec<Link> {
    let mut links = Vec::new();
    program.functions[builder].body.visit_blocks(&mut |block| {
        let Op::Closure(closure) = block.tail.op else { return };
        let (captured, body) = (&block.tail.operands, &program.functions[closure].body);
        for Let { var, value } in &block.lets {
            if value.op == Op::Thunk(Sharing::Shared)
                && value.blocks[0].tail.op == Op::Call(builder)
                && uses[*var] == 1
                && closure != builder
                && let Some(position) = captured.iter().position(|&atom| atom == (*var).into())
                && body.size() <= MAX_CLOSURE_SIZE
                && only_applies(body, body.params[position])
            {
                let mut needs = value.blocks[0].free_vars();
                needs.retain(|&var| !captured.contains(&var.into()));
                links.push(Link { thunk: *var, closure, needs });
            }
        }
    });
    links
}

/// Whether the one use of a thunk is to force it and apply the result at once.
fn only_applies(body: &Block, thunk: Var) -> bool {
    let is_used_once = |var: Var| {
        let mut uses = 0;
        body.visit(&mut |expr| uses += expr.vars().filter(|&other| other == var).count());
        uses == 1
    };
    let mut applies = false;
    body.visit_blocks(&mut |block| {
        applies |= block.lets.iter().enumerate().any(|(at, Let { var, value })| {
            value.op == Op::Force
                && value.operands == [thunk.into()]
                && application_of(block, at, Mode::PROGRAM).is_some()
                && is_used_once(*var)
        });
    });
    applies && is_used_once(thunk)
}

/// Whether it takes a bounded time, once what it is given has been forced. So must every thunk that
/// it makes, but for the calls that end the links.
fn is_quick(block: &Block, links: &[Link]) -> bool {
    steps_are_quick(&block.lets, links) && is_quick_step(&block.tail, links)
}

fn steps_are_quick(steps: &[Let], links: &[Link]) -> bool {
    steps.iter().all(|Let { var, value }| {
        if links.iter().any(|link| link.thunk == *var) {
            steps_are_quick(&value.blocks[0].lets, links)
        } else {
            is_quick_step(value, links)
        }
    })
}

fn is_quick_step(expr: &Expr, links: &[Link]) -> bool {
    let is_bounded = matches!(
        expr.op,
        Op::Atom
            | Op::Force
            | Op::Arithmetic(_)
            | Op::Construct(_)
            | Op::Closure(_)
            | Op::Thunk(Sharing::Shared)
            | Op::Block
            | Op::If(Test::Compare(_))
            | Op::Match(_)
            | Op::Join
            | Op::Jump
            | Op::Fail(_)
    );
    is_bounded && expr.blocks.iter().all(|block| is_quick(block, links))
}

/// Gives each closure a copy of its function that begins by making its links.
fn move_links(program: &mut Program, builder: FunId, links: &[Link]) {
    let (mut body, mut copies) = (program.functions[builder].body.clone(), Vec::new());
    body.rewrite_blocks(&mut |block| {
        let is_link = |step: &mut Let| links.iter().any(|link| link.thunk == step.var);
        let moved: Vec<Let> = block.lets.extract_if(.., is_link).collect();
        let (Op::Closure(closure), false) = (&block.tail.op, moved.is_empty()) else { return };
        let original = &program.functions[*closure];
        let mut var_count = program.functions[builder].var_count;
        let mut entry = Block::new([], moved, block.tail.clone());
        let captured = entry.free_vars();
        let own: Vec<Var> =
            (entry.tail.operands.len()..original.arity()).map(|_| fresh(&mut var_count)).collect();
        entry.params = [&captured[..], &own].concat();
        entry.tail.op = Op::Call(*closure);
        entry.tail.operands.extend(own.into_iter().map(Atom::from));

        block.tail.op = Op::Closure(FunId::from_index(program.functions.len() + copies.len()));
        block.tail.operands = captured.into_iter().map(Atom::from).collect();
        copies.push(Function {
            name: original.name.clone(),
            span: original.span,
            body: entry,
            var_count,
        });
    });
    program.functions[builder].body = body;
    copies.into_iter().for_each(|copy| _ = program.functions.push(copy));
}
