//! A recursion that counts out a chain of closures makes each link when it is applied.
//!
//! ```text
//! times n f = if n == 0 then id                ⇒   times n f = if n == 0 then id
//!   else let rest = times (n - 1) f in               else λx. let rest = times (n - 1) f in
//!        λx. f (rest x)                                       f (rest x)
//! ```
//!
//! Then `raise-arity` joins the call to its application, and no chain is built.
//!
//! A link is made again at each application, so the pass is narrow. The recursive function may only
//! force, test and count, and end in a closure. So making a link takes a few steps, and a second time
//! has no effect, since all that it forces is shared. The only other thunks that it may make are
//! arithmetic on values, so nothing loses sharing that could be seen. And the closure must already
//! capture all that the link needs, but for words, and the recursive function's code may lead to no
//! definition but through the closure's. So it holds no more data than before, and no more names, which
//! could leave a `try` stuck.

use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use ltry_frontend::unit::Strategy;
use rustc_hash::FxHashSet;

/// Of the recursive function: the most steps that are repeated.
const MAX_BUILDER_SIZE: usize = 40;
/// Of a closure's function, which is copied.
const MAX_CLOSURE_SIZE: usize = 100;
/// The most functions and static objects that are searched for a definition.
const MAX_SEARCHED: usize = 64;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    if !program.mode.is_typed() || program.strategy != Strategy::Need {
        return 0;
    }
    let (graph, mut rewrites) = (cache.of(program), 0);
    for &id in graph.bottom_up.iter().filter(|&&id| graph.uses[id].breaks_loop) {
        let builder = &program.functions[id];
        if !builder.body.is_within(MAX_BUILDER_SIZE, |_| true) {
            continue;
        }
        let links = links(program, id);
        if !links.is_empty()
            && is_quick(&builder.body, &links)
            && !may_hold_a_definition(program, id, &links)
            && program.budgets[builder.budget].spend(links.len() * MAX_CLOSURE_SIZE)
        {
            move_links(program, id, &links);
            rewrites += links.len();
        }
    }
    rewrites
}

/// The thunks of recursive calls that only a returned closure captures, and only to apply.
fn links(program: &Program, id: FunId) -> Vec<Var> {
    let builder = &program.functions[id];
    let (uses, mut links, mut words) = (builder.use_counts(), Vec::new(), Vec::new());
    builder.body.visit_blocks(&mut |block| {
        let computed =
            block.lets.iter().filter(|step| matches!(step.value.op, Op::Force | Op::Arithmetic(_)));
        words.extend(computed.map(|step| step.var).filter(|&var| builder.vars.is_word(var)));
        let View::Closure { function: closure, captured } = block.tail.view() else { return };
        let body = &program.functions[closure].body;
        let is_at_hand = |var: &Var| words.contains(var) || captured.contains(&(*var).into());
        for Let { var, value } in &block.lets {
            if let Some(link) = value.suspended()
                && link.tail.op == Op::Call(id)
                && uses[*var] == 1
                && closure != id
                && let Some(position) = captured.iter().position(|&atom| atom == (*var).into())
                && link.free_vars().iter().all(is_at_hand)
                && body.is_within(MAX_CLOSURE_SIZE, |_| true)
                && only_applies(program, body, body.params[position])
            {
                links.push(*var);
            }
        }
    });
    links
}

/// Code keeps alive the definitions that it leads to, and a closure that makes its links leads to the
/// code of the builder. What the closure led to before does not count, if all the links are its own.
fn may_hold_a_definition(program: &Program, id: FunId, links: &[Var]) -> bool {
    let mut functions = FxHashSet::default();
    program.functions[id].body.visit(&mut |expr| {
        if expr.vars().any(|var| links.contains(&var)) {
            functions.extend(expr.op.function());
        }
    });
    if functions.len() > 1 {
        functions.clear();
    }
    let (mut code, mut constants, mut statics) = (vec![id], Vec::new(), FxHashSet::default());
    while functions.len() + statics.len() <= MAX_SEARCHED {
        if let Some(constant) = constants.pop() {
            let Constant::Static(object) = constant else { continue };
            match &program.statics[object] {
                _ if !statics.insert(object) => {}
                Static::Thunk(_) => return true,
                Static::Closure(function, captured) => {
                    code.push(*function);
                    constants.extend(captured);
                }
                Static::Construct(_, fields) => constants.extend(fields),
                Static::String(_) | Static::Float(_) | Static::Integer(_) => {}
            }
        } else if let Some(function) = code.pop() {
            if functions.insert(function) {
                program.functions[function].body.visit(&mut |expr| {
                    code.extend(expr.op.function());
                    constants.extend(expr.operands.iter().filter_map(|atom| atom.constant()));
                });
            }
        } else {
            return false;
        }
    }
    true
}

/// Whether the one use of a thunk is to force it and apply the result at once.
fn only_applies(program: &Program, body: &Block, thunk: Var) -> bool {
    let mut applies = false;
    body.visit_blocks(&mut |block| {
        applies |= block.lets.iter().enumerate().any(|(at, Let { var, value })| {
            matches!(value.view(), View::Force(forced) if forced == thunk.into())
                && block.application_of(at, program.mode).is_some()
                && body.uses_of(*var) == 1
        });
    });
    applies && body.uses_of(thunk) == 1
}

/// Whether a block only forces, tests and counts, makes links, and may end in a closure.
fn is_quick(block: &Block, links: &[Var]) -> bool {
    steps_are_quick(&block.lets, links)
        && match block.tail.op {
            Op::Closure(_) | Op::Atom | Op::Force | Op::Jump | Op::Fail(_) => true,
            Op::Block | Op::If(Test::Compare(_)) | Op::Match(_) | Op::Join => {
                block.tail.blocks.iter().all(|block| is_quick(block, links))
            }
            _ => false,
        }
}

fn steps_are_quick(steps: &[Let], links: &[Var]) -> bool {
    steps.iter().all(|Let { var, value }| match value.suspended() {
        Some(link) if links.contains(var) => steps_are_quick(&link.lets, links),
        // Its operands are values, so such thunks form no chain.
        Some(body) => body.exprs().all(|expr| matches!(expr.op, Op::Arithmetic(_))),
        None => matches!(value.op, Op::Force | Op::Arithmetic(_)),
    })
}

/// Gives each closure a function that begins by making its links.
fn move_links(program: &mut Program, id: FunId, links: &[Var]) {
    let builder = &program.functions[id];
    let (mut body, mut copies) = (builder.body.clone(), Vec::new());
    body.rewrite_blocks(&mut |block| {
        let moved: Vec<Let> = block.lets.extract_if(.., |step| links.contains(&step.var)).collect();
        let (&Op::Closure(closure), false) = (&block.tail.op, moved.is_empty()) else { return };
        let (original, mut vars) = (&program.functions[closure], builder.vars.clone());
        let mut entry = Block::new([], moved, block.tail.clone());
        let captured = entry.free_vars();
        let missing = &original.body.params[entry.tail.operands.len()..];
        let own: Vec<Var> =
            missing.iter().map(|&param| vars.fresh(original.vars.representation(param))).collect();
        entry.params = [&captured[..], &own].concat();
        entry.tail.op = Op::Call(closure);
        entry.tail.operands.extend(atoms(&own));

        block.tail.op = Op::Closure(program.next_function(copies.len()));
        block.tail.operands = atoms(&captured);
        copies.push(original.with_body(entry, &vars));
    });
    program.functions[id].body = body;
    copies.into_iter().for_each(|copy| _ = program.functions.push(copy));
}
