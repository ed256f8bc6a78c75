//! What a copy of a function knows of an argument: which closure it is, or which ones a record holds.
//!
//! The copy takes the argument's *leaves* in its place: the captures of those closures, and the other fields.

use super::facts::{Fact, Facts};
use super::summary::Summary;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::index::Table;
use ltry_frontend::source::Span;

const MAX_LEAVES: usize = 8;
/// A record of functions may hold another, as a monad's holds its functor's.
const MAX_NESTING: usize = 2;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Known {
    Nothing,
    Closure {
        function: FunId,
        captured: usize,
    },
    /// Something is known of some field.
    Record(ConId, Vec<Known>),
}

/// What is known at a call.
#[derive(Clone, Copy)]
pub(super) struct Situation<'a> {
    pub program: &'a Program,
    pub summaries: &'a Table<FunId, Summary>,
    pub facts: &'a Facts,
}

/// The start of a copy, which makes its arguments again from their leaves.
pub(super) struct Prologue<'a> {
    program: &'a Program,
    summaries: &'a Table<FunId, Summary>,
    pub params: Vec<Var>,
    /// For each of those, as in a [`Summary`].
    pub applied: Vec<bool>,
    pub lets: Vec<Let>,
}

impl Known {
    /// It adds the leaves to a list.
    pub fn of(argument: Atom, situation: Situation, leaves: &mut Vec<Atom>) -> Known {
        Known::within(MAX_NESTING, argument, situation, leaves)
    }

    fn within(depth: usize, argument: Atom, at: Situation, leaves: &mut Vec<Atom>) -> Known {
        let first = leaves.len();
        let known = match *at.facts.of(argument) {
            Fact::Closure(function, ref captured) if at.summaries.get(function).is_some() => {
                leaves.extend(captured.iter().map(|&atom| at.facts.resolve(atom)));
                Known::Closure { function, captured: captured.len() }
            }
            Fact::Construct(constructor, ref fields)
                if depth > 0 && at.program.constructors[constructor].is_alone() =>
            {
                let of_field = |&it| Known::within(depth - 1, at.facts.resolve(it), at, leaves);
                Known::Record(constructor, fields.iter().map(of_field).collect())
            }
            _ => Known::Nothing,
        };
        if known.functions().is_empty() || leaves.len() - first > MAX_LEAVES {
            leaves.splice(first.., [argument]);
            return Known::Nothing;
        }
        known
    }

    pub fn leaves(&self) -> usize {
        match self {
            Known::Nothing => 1,
            Known::Closure { captured, .. } => *captured,
            Known::Record(_, fields) => fields.iter().map(Known::leaves).sum(),
        }
    }

    pub fn functions(&self) -> Vec<FunId> {
        match self {
            Known::Nothing => Vec::new(),
            Known::Closure { function, .. } => vec![*function],
            Known::Record(_, fields) => fields.iter().flat_map(Known::functions).collect(),
        }
    }
}

impl<'a> Prologue<'a> {
    pub fn new(program: &'a Program, summaries: &'a Table<FunId, Summary>) -> Prologue<'a> {
        Prologue { program, summaries, params: Vec::new(), applied: Vec::new(), lets: Vec::new() }
    }

    /// Binds a variable of the copy to a value of which so much is known.
    pub fn bind(&mut self, var: Var, is_applied: bool, known: &Known, vars: &mut Vars) {
        let value = match *known {
            Known::Nothing => {
                self.params.push(var);
                return self.applied.push(is_applied);
            }
            Known::Closure { function, captured } => {
                let Function { body, vars: own, span, .. } = &self.program.functions[function];
                let like = |&param: &Var| vars.fresh(own.representation(param));
                let params: Vec<Var> = body.params[..captured].iter().map(like).collect();
                self.params.extend(&params);
                self.applied.extend(&self.summaries[function].applied[..captured]);
                Expr::new(Op::Closure(function), atoms(&params), *span)
            }
            Known::Record(constructor, ref fields) => {
                let parts: Vec<Var> = fields.iter().map(|_| vars.unknown()).collect();
                for (&part, field) in parts.iter().zip(fields) {
                    self.bind(part, false, field, vars);
                }
                Expr::new(Op::Construct(constructor), atoms(&parts), Span::NOWHERE)
            }
        };
        self.lets.push(Let { var, value });
    }
}
