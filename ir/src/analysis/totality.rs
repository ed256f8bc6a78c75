//! Which functions of a program are *total*: sure to return, with no effect and no failure.
//!
//! Such a call can run later, in pieces, or not at all. A function that calls itself must have one
//! parameter that every such call shrinks to a part of itself, or counts one way without overflow.

use super::call_graph::CallGraph;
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
    let mut total = Table::filled(program.functions.len(), false);
    for &id in graph.bottom_up.iter().filter(|_| program.mode.is_typed()) {
        let body = &program.functions[id].body;
        let mut proof = Proof {
            function: id,
            params: &body.params,
            total: &total,
            derived: FxHashMap::default(),
            room: Vec::new(),
            measures: None,
        };
        total[id] = body.size() <= MAX_SIZE && proof.block(body);
    }
    total
}

struct Proof<'a> {
    function: FunId,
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
        match expr.op {
            _ if expr.is_total(Mode::PROGRAM) => true,
            Op::Jump | Op::Primitive(Primitive::Ord) => true,
            Op::Arithmetic(_) => count(expr).is_some_and(|step| self.room.contains(&step)),
            Op::Call(callee) if callee == self.function => self.recursion(&expr.operands),
            Op::Call(callee) => self.total[callee],
            Op::If(Test::Compare(comparison)) => {
                let (left, right) = (expr.operands[0], expr.operands[1]);
                self.given(comparison, left, right, &expr.blocks[0])
                    && self.given(comparison.negated(), left, right, &expr.blocks[1])
            }
            Op::Match(_) => expr.blocks.iter().all(|arm| {
                // Only a `~` field can lead back to its object, and forcing one is not total.
                let whole = match self.derived.get(&expr.operands[0]) {
                    Some(&(whole, Step::Part)) => whole,
                    _ => expr.operands[0],
                };
                self.derived.extend(arm.params.iter().map(|&it| (it.into(), (whole, Step::Part))));
                self.block(arm)
            }),
            Op::Block | Op::Join | Op::If(Test::Is(_) | Test::AreWords(_)) => {
                expr.blocks.iter().all(|block| self.block(block))
            }
            _ => false,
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
    match (&expr.op, &expr.operands[..]) {
        (Op::Arithmetic(Arithmetic::Add), &[number, ONE] | &[ONE, number]) => {
            Some((number, Step::Up))
        }
        (Op::Arithmetic(Arithmetic::Subtract), &[number, ONE]) => Some((number, Step::Down)),
        _ => None,
    }
}
