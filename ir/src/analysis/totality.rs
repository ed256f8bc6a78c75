//! Which functions of a program are *total*: sure to return, with no effect and no failure.
//!
//! Such a call can run later, in pieces, or not at all. A function that calls itself must have one
//! parameter that every such call shrinks to a part of itself, or counts one way without overflow.

use super::call_graph::CallGraph;
use super::solver::summarise;
use crate::tree::*;
use ltry_frontend::index::Table;
use ltry_frontend::term::{Arithmetic, Comparison, INT_RANGE};
use ltry_frontend::unit::Mode;
use rustc_hash::FxHashMap;

/// A larger function is not examined, which also bounds the recursion here.
const MAX_SIZE: usize = 120;

/// How a value differs from the variable that it is derived from.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Part,
    Up,
    Down,
}

pub fn total_functions(program: &Program, graph: &CallGraph) -> Table<FunId, bool> {
    summarise(graph, false, |id, total| {
        let body = &program.functions[id].body;
        let mut proof = Proof {
            function: id,
            mode: program.mode,
            params: &body.params,
            total,
            derived: FxHashMap::default(),
            room: Vec::new(),
            measures: None,
        };
        program.mode.is_typed() && body.is_within(MAX_SIZE, |_| true) && proof.block(body)
    })
}

struct Proof<'a> {
    function: FunId,
    mode: Mode,
    params: &'a [Var],
    total: &'a Table<FunId, bool>,
    derived: FxHashMap<Atom, (Atom, Step)>,
    /// The numbers that the tests on this path show can go one step without overflow.
    room: Vec<(Atom, Step)>,
    /// The parameters that every recursive call so far has moved in one way.
    measures: Option<Vec<(Atom, Step)>>,
}

impl Proof<'_> {
    fn block(&mut self, block: &Block) -> bool {
        block.lets.iter().all(|Let { var, value }| {
            if let Some(step) = count(value) {
                self.derived.insert((*var).into(), step);
            }
            self.expr(value)
        }) && self.expr(&block.tail)
    }

    fn expr(&mut self, expr: &Expr) -> bool {
        match expr.view() {
            _ if expr.is_total(self.mode) => true,
            View::Jump { .. } => true,
            View::Arithmetic { .. } => count(expr).is_some_and(|step| self.room.contains(&step)),
            View::Call { function, arguments } if function == self.function => {
                self.recursion(arguments)
            }
            View::Call { function, .. } => self.total[function],
            View::If {
                condition: Condition::Compare { comparison, left, right },
                then,
                otherwise,
            } => {
                self.given(comparison, left, right, then)
                    && self.given(comparison.negated(), left, right, otherwise)
            }
            View::Match { value, .. } => expr.blocks.iter().all(|arm| {
                // Only a `~` field can lead back to its object, and forcing one is not total.
                let whole = match self.derived.get(&value) {
                    Some(&(whole, Step::Part)) => whole,
                    _ => value,
                };
                self.derived.extend(arm.params.iter().map(|&it| (it.into(), (whole, Step::Part))));
                self.block(arm)
            }),
            View::Block(_) | View::Join(_) | View::If { .. } | View::Attempt { .. } => {
                expr.blocks.iter().all(|block| self.block(block))
            }
            // What a `Peek` finds depends on when it runs.
            View::Atom(_)
            | View::Force(_)
            | View::Peek { .. }
            | View::Primitive { .. }
            | View::Construct { .. }
            | View::Cell { .. }
            | View::Fill { .. }
            | View::Closure { .. }
            | View::Thunk { .. }
            | View::Suspend { .. }
            | View::Recursive(_)
            | View::Apply { .. }
            | View::Try(_)
            | View::Throw { .. }
            | View::Fail { .. }
            | View::Delimit { .. }
            | View::Capture { .. }
            | View::Abort { .. }
            | View::Resume { .. }
            | View::Residual { .. }
            | View::Origin { .. } => false,
        }
    }

    fn given(&mut self, comparison: Comparison, left: Atom, right: Atom, block: &Block) -> bool {
        let (lesser, greater) = match comparison {
            Comparison::Less | Comparison::LessOrEqual => (left, right),
            Comparison::Greater | Comparison::GreaterOrEqual => (right, left),
            Comparison::Equal | Comparison::NotEqual => return self.block(block),
        };
        let is_strict = matches!(comparison, Comparison::Less | Comparison::Greater);
        let leaves_room = |bound: Atom, beyond: i64| {
            is_strict || bound.as_int().is_some_and(|bound| INT_RANGE.contains(&(bound + beyond)))
        };
        let known = self.room.len();
        self.room.extend(leaves_room(greater, 1).then_some((lesser, Step::Up)));
        self.room.extend(leaves_room(lesser, -1).then_some((greater, Step::Down)));
        let is_total = self.block(block);
        self.room.truncate(known);
        is_total
    }

    fn recursion(&mut self, arguments: &[Atom]) -> bool {
        let moved = self.params.iter().zip(arguments).filter_map(|(&param, argument)| {
            self.derived.get(argument).copied().filter(|&(from, _)| from == param.into())
        });
        let moved: Vec<_> = moved.collect();
        let measures = self.measures.get_or_insert_with(|| moved.clone());
        measures.retain(|measure| moved.contains(measure));
        !measures.is_empty()
    }
}

/// What an expression adds one to, or takes one from.
fn count(expr: &Expr) -> Option<(Atom, Step)> {
    const ONE: Atom = Atom::int(1);
    let View::Arithmetic { operator, left, right } = expr.view() else { return None };
    match (operator, left, right) {
        (Arithmetic::Add, number, ONE) | (Arithmetic::Add, ONE, number) => Some((number, Step::Up)),
        (Arithmetic::Subtract, number, ONE) => Some((number, Step::Down)),
        _ => None,
    }
}
