//! A loop that builds a list, and one that only walks it, become a single loop without the list.
//!
//! That interleaves their steps, so both must be quiet, and the producer still runs to its end when
//! the consumer stops early, since it may fail there. A total producer, such as `range`, needs neither.

use super::prune;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::noise::Noise;
use crate::analysis::totality::total_functions;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::unit::Mode;

/// The largest producer or consumer, and the most places at which the producer adds an element.
const MAX_SIZE: usize = 120;
const MAX_YIELDS: usize = 3;
/// How many steps may lie between the two calls.
const MAX_DISTANCE: usize = 16;

/// Answers whether it fused anything, after which there may be more.
pub fn run(program: &mut Program, growth: &mut super::simplify::Growth) -> bool {
    if !program.mode.is_typed() {
        return false;
    }
    let graph = CallGraph::of(program);
    let mut roles = Table::filled(program.functions.len(), Roles::default());
    for &id in graph.bottom_up.iter().filter(|&&id| graph.uses[id].breaks_loop) {
        roles[id] = Roles::of(id, &mut program.functions[id]);
    }
    if roles.values().iter().all(|roles| !roles.produces) {
        return false;
    }
    let (noise, total) = (Noise::of(program, &graph), total_functions(program, &graph));
    let (first, mut pairs) = (program.functions.len(), Vec::new());
    for &id in &graph.bottom_up {
        let uses = prune::run(&mut program.functions[id], Mode::PROGRAM);
        program.functions[id].body.rewrite_blocks(&mut |block| {
            for at in (0..block.lets.len()).rev() {
                let Let { var: list, value: source } = &block.lets[at];
                let Op::Call(producer) = source.op else { continue };
                if producer == id
                    || !roles.get(producer).is_some_and(|roles| roles.produces)
                    || uses[*list] != 1
                {
                    continue;
                }
                // A call that is already fused has an id that the analysis does not know.
                let is_known =
                    |expr: &Expr| expr.op.function().is_none_or(|callee| callee.index() < first);
                let can_interleave = |expr: &&Expr| {
                    is_known(expr)
                        && (total[producer] || expr.blocks.is_empty() && !noise.running(id, expr))
                };
                let found = block
                    .exprs()
                    .skip(at)
                    .take(MAX_DISTANCE)
                    .take_while(can_interleave)
                    .enumerate()
                    .find(|(_, expr)| expr.operands.contains(&(*list).into()));
                let Some((distance, sink)) = found else { continue };
                let (Op::Call(consumer), Some(position)) = (
                    sink.op.clone(),
                    sink.operands.iter().position(|&atom| atom == (*list).into()),
                ) else {
                    continue;
                };
                if consumer == id
                    || roles[consumer].consumes != Some(position)
                    || !growth.spend(roles[producer].size + roles[consumer].size)
                {
                    continue;
                }
                let inputs = block.lets.remove(at).value.operands;
                let sink = block
                    .lets
                    .get_mut(at + distance - 1)
                    .map_or(&mut block.tail, |step| &mut step.value);
                sink.operands.splice(position..=position, inputs);
                sink.op = Op::Call(FunId::from_index(first + pairs.len()));
                pairs.push((producer, consumer, position));
            }
        });
    }
    for &(producer, consumer, position) in &pairs {
        let fusion = Fusion {
            producer,
            consumer,
            position,
            fused: FunId::from_index(program.functions.len()),
            may_stop_early: total[producer],
        };
        program.functions.push(fusion.function(program));
    }
    !pairs.is_empty()
}

#[derive(Clone, Copy, Default)]
struct Roles {
    size: usize,
    produces: bool,
    /// The position of the list that it walks.
    consumes: Option<usize>,
}

impl Roles {
    fn of(id: FunId, function: &mut Function) -> Roles {
        let (uses, size) = prune::measure(function, Mode::PROGRAM);
        if size > MAX_SIZE {
            return Roles::default();
        }
        let exits = function.body.exits().unwrap_or_default();
        let yields = exits.iter().filter(|exit| yielded(id, exit).is_some()).count();
        // An endless producer should still run out of memory.
        let ends =
            exits.iter().any(|exit| yielded(id, exit).is_none() && exit.tail.op != Op::Call(id));
        Roles {
            size,
            produces: ends && (1..=MAX_YIELDS).contains(&yields),
            consumes: walked(id, function, &uses),
        }
    }
}

/// For a block that ends `x :: f …`, with only allocation between, the index of that call.
fn yielded(producer: FunId, exit: &Block) -> Option<usize> {
    let at = exit.lets.iter().rposition(|step| !step.value.is_total(Mode::PROGRAM))?;
    let Let { var, value } = &exit.lets[at];
    let is_unused = |expr: &Expr| expr.blocks.is_empty() && !expr.operands.contains(&(*var).into());
    let is_yield = value.op == Op::Call(producer)
        && exit.tail.op == Op::Construct(ConId::CONS)
        && exit.tail.operands[0] != (*var).into()
        && exit.tail.operands[1] == (*var).into()
        && exit.lets[at + 1..].iter().all(|step| is_unused(&step.value));
    is_yield.then_some(at)
}

fn cons_arm(body: &mut Block) -> Option<&mut Block> {
    let Op::Match(constructors) = &body.tail.op else { return None };
    body.tail
        .blocks
        .get_mut(constructors.iter().position(|&constructor| constructor == ConId::CONS)?)
}

/// The parameter that a function begins by matching, if each path uses the rest of the list only
/// at its end, and one that passes it on to the function does nothing else with it.
fn walked(id: FunId, function: &mut Function, uses: &prune::UseCounts) -> Option<usize> {
    let list = function
        .body
        .tail
        .operands
        .first()?
        .var()
        .filter(|&list| uses[list] == 1 && function.body.lets.is_empty())?;
    let position = function.body.params.iter().position(|&param| param == list)?;
    let arm = cons_arm(&mut function.body)?;
    let rest = arm.params[1];
    let (mut recurses, mut mentions) = (false, 0);
    for exit in arm.exits()? {
        let mut count = 0;
        exit.visit(&mut |expr| count += expr.vars().filter(|&var| var == rest).count());
        if exit
            .exprs()
            .any(|expr| expr.op == Op::Call(id) && expr.operands[position] == rest.into())
        {
            recurses = (count == 1).then_some(true)?;
        }
        mentions += count;
    }
    (recurses && mentions == uses[rest] as usize).then_some(position)
}

struct Fusion {
    producer: FunId,
    consumer: FunId,
    position: usize,
    fused: FunId,
    may_stop_early: bool,
}

impl Fusion {
    /// It takes the consumer's parameters, with the producer's in place of the list.
    fn function(&self, program: &Program) -> Function {
        let consumer = &program.functions[self.consumer];
        let mut function = program.functions[self.producer].clone();
        (function.name, function.span) =
            (format!("{}.{}", consumer.name, function.name).into(), consumer.span);
        let others: Vec<Atom> =
            (1..consumer.arity()).map(|_| fresh(&mut function.var_count).into()).collect();
        let around =
            |list: &[Atom]| [&others[..self.position], list, &others[self.position..]].concat();
        let own: Vec<Atom> = function.body.params.iter().map(|&param| param.into()).collect();
        function.body.params = around(&own).into_iter().filter_map(Atom::var).collect();
        for exit in function.body.exits().unwrap_or_default() {
            if exit.tail.op == Op::Call(self.producer) {
                (exit.tail.op, exit.tail.operands) =
                    (Op::Call(self.fused), around(&exit.tail.operands));
            } else if let Some(at) = yielded(self.producer, exit) {
                let (rest, element) = (exit.lets.remove(at).value, exit.tail.operands[0]);
                let step = self.step(
                    consumer,
                    &around(&[Atom::UNIT]),
                    element,
                    &rest,
                    &mut function.var_count,
                );
                exit.tail = Expr::nest(Op::Block, [step], consumer.span);
            } else {
                let list = exit.name_result(&mut function.var_count);
                exit.tail =
                    Expr::new(Op::Call(self.consumer), around(&[list.into()]), consumer.span);
            }
        }
        function
    }

    /// What the consumer does with one element, when `rest` is the call that makes the others.
    fn step(
        &self,
        consumer: &Function,
        arguments: &[Atom],
        element: Atom,
        rest: &Expr,
        var_count: &mut u32,
    ) -> Block {
        let (mut body, offset) = (consumer.body.clone(), *var_count);
        *var_count += consumer.var_count;
        body.rename(&mut |var| Var(var.0 + offset));
        let mut arm = cons_arm(&mut body).expect("a consumer has an arm for `::`").take();
        let (head, tail) = (arm.params[0], arm.params[1]);
        arm.params.clear();
        for exit in arm.exits().unwrap_or_default() {
            let recursion = exit.exprs_mut().find(|expr| {
                expr.op == Op::Call(self.consumer) && expr.operands[self.position] == tail.into()
            });
            if let Some(call) = recursion {
                call.op = Op::Call(self.fused);
                call.operands.splice(self.position..=self.position, rest.operands.iter().copied());
            } else if !self.may_stop_early || exit.free_vars().contains(&tail) {
                let built = fresh(var_count);
                exit.rename(&mut |var| if var == tail { built } else { var });
                exit.lets.insert(0, Let { var: built, value: rest.clone() });
            }
        }
        let inputs = body.params.iter().zip(arguments).chain([(&head, &element)]);
        arm.lets.splice(0..0, inputs.map(|(&var, &atom)| Let { var, value: Expr::atom(atom) }));
        arm
    }
}
