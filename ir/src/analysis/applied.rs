//! For which parameters a copy of a function is worth making, once their closures are known.
//!
//! They are those that it applies, or whose fields it applies if they are records, itself or through the
//! functions that it passes them to. One that a recursion wraps in another closure and passes back, as it
//! does an environment or a continuation, is left out: each copy would only ask for the next.

use super::call_graph::CallGraph;
use super::places::{Place, Places};
use super::solver::Implications;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::graph::components_from;
use ltry_frontend::index::Table;

/// How a value gets from one variable to another.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// Also into a record, or out of one.
    Itself,
    InClosure,
}

pub fn applied_params(program: &Program, graph: &CallGraph) -> Table<FunId, Vec<bool>> {
    let mut params = Table::filled(program.functions.len(), Vec::new());
    if !graph.has_application {
        return params;
    }
    let (places, mut rules) = (Places::of(program, graph), Implications::default());
    let (applied, mut moves) = (rules.claims(places.count()), Vec::new());
    let is_record = |constructor: ConId| program.constructors[constructor].is_alone();
    for &id in &graph.bottom_up {
        let of = |var| places.var(id, var);
        program.functions[id].body.visit_blocks(&mut |block| {
            for Let { var, value } in &block.lets {
                if matches!(value.op, Op::Force | Op::Closure(_))
                    || matches!(value.op, Op::Construct(it) if is_record(it))
                {
                    let way = if matches!(value.op, Op::Closure(_)) {
                        Way::InClosure
                    } else {
                        Way::Itself
                    };
                    moves.extend(value.vars().map(|part| (of(part), of(*var), way)));
                }
            }
            for expr in block.exprs() {
                if let View::Apply { function, .. } = expr.view() {
                    rules.assume(applied.of(function.var().map(of)));
                }
                if let View::Match { value: Atom::Var(whole), constructors: &[only], arms, .. } =
                    expr.view()
                    && is_record(only)
                {
                    moves.extend(arms[0].params.iter().map(|&it| (of(whole), of(it), Way::Itself)));
                }
                for (callee, param, argument) in program.arguments(expr) {
                    let to = places.var(callee, param);
                    moves.extend(argument.var().map(|from| (of(from), to, Way::Itself)));
                }
            }
        });
    }
    for &(from, to, _) in moves.iter().filter(|&&(.., way)| way == Way::Itself) {
        rules.imply(applied.of(to), applied.of(from));
    }
    let holds = rules.solve();
    moves.retain(|&(from, to, _)| holds[applied.of(from)] && holds[applied.of(to)]);
    let grows = growing(places.count(), &moves);
    for &id in &graph.bottom_up {
        let is_worth_knowing = |&param: &Var| {
            let place = places.var(id, param);
            holds[applied.of(place)] && !grows[place]
        };
        params[id] = program.functions[id].body.params.iter().map(is_worth_knowing).collect();
    }
    params
}

/// The places whose values come back to them inside a closure.
fn growing(count: usize, moves: &[(Place, Place, Way)]) -> Table<Place, bool> {
    let mut grows = Table::filled(count, false);
    let wrappings = || moves.iter().filter(|&&(.., way)| way == Way::InClosure);
    if wrappings().next().is_none() {
        return grows;
    }
    let (mut edges, mut group_of) = (Table::filled(count, Vec::new()), Table::filled(count, 0));
    moves.iter().for_each(|&(from, to, _)| edges[from].push(to));
    let groups = components_from(&edges, wrappings().map(|&(from, ..)| from));
    for (index, group) in groups.iter().enumerate() {
        group.iter().for_each(|&place| group_of[place] = index);
    }
    for &(from, to, _) in wrappings() {
        if group_of[from] == group_of[to] && !grows[from] {
            groups[group_of[from]].iter().for_each(|&place| grows[place] = true);
        }
    }
    grows
}
