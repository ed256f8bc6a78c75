//! Evaluates a constant once, although it has names and so the rules evaluate it at each mention.
//!
//! ```text
//! table n = … throw n(v) …   ⇒   table n = match force once of value :: _ -> value | [] -> table' n
//!                                once = try m in table' m :: [] catch _ -> []
//! ```
//!
//! One division or `nth` gives a table a name, and nobody expects it to be built anew for that.
//!
//! **Answers.** Its type is plain, so its value holds no name. Without input or output it takes the same
//! steps whatever its names are, up to a throw to one of them. If it throws, every mention runs it again
//! and so throws to its own handler. **Time.** It runs at most once more. **Space.** Each constant is kept
//! only while code can mention it, was alive as a whole before, and cannot grow.

use crate::analysis::call_graph::{CallGraph, GraphCache};
use crate::analysis::effects::Effects;
use crate::analysis::flow::Flow;
use crate::analysis::flow_types::Trait;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::graph::components;
use ltry_frontend::index::Table;
use ltry_frontend::unit::Strategy;
use rustc_hash::FxHashSet;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let mut constants = std::mem::take(&mut program.named_constants);
    if constants.is_empty() || program.strategy == Strategy::Name || !program.has_flow_types() {
        return 0;
    }
    let graph = cache.of(program);
    let flow = Flow::with_types(program, graph);
    let (effects, is_recursive) = (Effects::of(&flow), cycles(program, graph));
    let types = flow.types.as_ref().expect("a typed program has flow types");
    // An old version of an array holds every update since.
    let may_grow = |id| {
        graph.has_array_update
            && types.has(types.of_place(flow.places.result(id)), Trait::HoldsArray)
    };
    let is_repeated = repeated(program, graph, &constants);
    constants.retain(|&id| {
        is_repeated[id] && !is_recursive[id] && !effects.of_code(id) && !may_grow(id)
    });
    constants.iter().for_each(|&id| share(program, id));
    constants.len()
}

/// Which functions may be started more than once, if the constants are shared. Sharing any other would
/// gain nothing, and would repeat a long search that ends in a throw.
fn repeated(program: &Program, graph: &CallGraph, constants: &[FunId]) -> Table<FunId, bool> {
    let mut is_repeated: Table<FunId, bool> = (graph.uses.values().iter())
        .map(|uses| !uses.is_definition && uses.calls + 2 * uses.allocations > 1)
        .collect();
    // The entry applies its closure of `main` once.
    program.functions[program.entry].body.visit(&mut |expr| {
        if let Op::Closure(main) = expr.op {
            is_repeated[main] = graph.uses[main].calls + graph.uses[main].allocations > 1;
        }
    });
    let constants: FxHashSet<FunId> = constants.iter().copied().collect();
    for &id in graph.bottom_up.iter().rev().filter(|id| !constants.contains(id)) {
        if is_repeated[id] {
            let callees = &mut |expr: &Expr| {
                expr.op.function().into_iter().for_each(|it| is_repeated[it] = true)
            };
            program.functions[id].body.visit(callees);
        }
    }
    is_repeated
}

/// Which functions lead back to themselves. Sharing one could turn a loop into a failure.
fn cycles(program: &Program, graph: &CallGraph) -> Table<FunId, bool> {
    let mut references = Table::filled(program.functions.len(), Vec::new());
    for &id in &graph.bottom_up {
        program.functions[id].body.visit(&mut |expr| {
            let definitions = expr.operands.iter().filter_map(|&it| program.shared_definition(it));
            references[id].extend(definitions.chain(expr.op.function()));
        });
    }
    let mut is_recursive = Table::filled(program.functions.len(), false);
    for group in components(&references) {
        let is_cycle = group.len() > 1 || references[group[0]].contains(&group[0]);
        group.into_iter().for_each(|id| is_recursive[id] = is_cycle);
    }
    is_recursive
}

fn share(program: &mut Program, id: FunId) {
    let original = program.functions.push(program.functions[id].clone());
    let once = program.functions.push(attempt(&program.functions[original], original));
    let once = Constant::Static(program.statics.push(Static::Thunk(once)));

    let mut mention = program.functions[original].forwarder(original);
    let Function { body, vars, span, .. } = &mut mention;
    let [outcome, value, rest] = std::array::from_fn(|_| vars.unknown());
    body.lets.push(Let { var: outcome, value: Expr::force(Atom::Constant(once), *span) });
    let arms =
        [Block::of(Expr::atom(value)).with_params([value, rest]), Block::of(body.tail.take())];
    body.tail = Expr::new(Op::Match([ConId::CONS].into()), [outcome.into()], *span).with(arms);
    program.functions[id] = mention;
}

/// A function of nothing that gives the constant's value in a list, or no value if it throws.
fn attempt(constant: &Function, id: FunId) -> Function {
    let (mut vars, span, nil) = (Vars::default(), constant.span, Atom::nullary(ConId::NIL));
    let names: Vec<Var> = (0..constant.arity()).map(|_| vars.unknown()).collect();
    let value = vars.unknown();
    let call = Let { var: value, value: Expr::call(id, atoms(&names), span) };
    let found = Expr::new(Op::Construct(ConId::CONS), [value.into(), nil], span);
    let handler = |name| (name, Block::of(Expr::atom(nil)).with_params([vars.unknown()]));
    let body = Block::new([], vec![call], found);
    let body = Block::of(Expr::scope(Op::Try, body, names.into_iter().map(handler), span));
    constant.with_body(body, &vars)
}
