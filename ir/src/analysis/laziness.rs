//! Which variables may hold a thunk, followed across calls, jumps, throws and fields.
//!
//! It is optimistic about a thunk that only forces variables and builds data from them: unless one
//! of those may be a thunk, it need not be one either.

use super::call_graph::CallGraph;
use super::implications::{Claim, Implications, PerVar};
use crate::tree::*;
use ltry_frontend::constructor::Field;
use ltry_frontend::index::Table;
use ltry_frontend::unit::Mode;
use rustc_hash::FxHashMap;

/// The most steps that are taken early in place of making a thunk.
const CHEAP_STEPS: usize = 8;

pub struct Laziness {
    vars: PerVar,
    holds: Table<Claim, bool>,
}

/// Whether to take the cheap thunks for evaluated, as the pass that removes them does.
#[derive(Clone, Copy, PartialEq)]
pub enum CheapThunks {
    Removed,
    Kept,
}

impl Laziness {
    pub fn of(program: &Program, graph: &CallGraph, cheap: CheapThunks) -> Laziness {
        let mut rules = Implications::default();
        let vars = rules.per_var(program, &graph.bottom_up);
        let (unknown_argument, payload) = (rules.claim(), rules.claim());
        for &id in &graph.bottom_up {
            let at = |var| vars.at(id, var);
            let lazy = |atom: Atom| match atom {
                Atom::Var(var) => at(var),
                _ if program.shared_definition(atom).is_some() => Claim::ALWAYS,
                _ => Claim::NEVER,
            };
            // The command line's arguments are values.
            for &param in graph.supplied_unseen(program, id).iter().filter(|_| id != program.entry)
            {
                rules.imply(unknown_argument, at(param));
            }
            let mut targets = FxHashMap::default();
            program.functions[id].body.visit_blocks(&mut |block| {
                for Let { var, value } in &block.lets {
                    match value.op {
                        Op::Thunk(_)
                            if cheap == CheapThunks::Removed
                                && is_cheap(&value.blocks[0], program.mode) =>
                        {
                            let forces =
                                value.blocks[0].exprs().filter(|expr| expr.op == Op::Force);
                            forces.for_each(|force| rules.imply(lazy(force.operands[0]), at(*var)));
                        }
                        Op::Thunk(_) | Op::Primitive(Primitive::Field) => {
                            rules.imply(Claim::ALWAYS, at(*var))
                        }
                        Op::Atom => rules.imply(lazy(value.operands[0]), at(*var)),
                        _ => {}
                    }
                }
                for expr in block.exprs() {
                    for (callee, param, argument) in program.arguments(expr) {
                        rules.imply(lazy(argument), vars.at(callee, param));
                    }
                    match &expr.op {
                        Op::Apply => expr.operands[1..].iter().for_each(|&argument| {
                            rules.imply(lazy(argument), unknown_argument);
                        }),
                        Op::Throw(_) => rules.imply(lazy(expr.operands[1]), payload),
                        Op::Try => expr.targets().for_each(|(_, handler)| {
                            rules.imply(payload, at(handler.params[0]));
                        }),
                        Op::Join => targets.extend(expr.targets()),
                        Op::Jump => {
                            let target = expr.operands[0].var().map(|label| targets[&label]);
                            let params = target.iter().flat_map(|target| &target.params);
                            for (&param, &argument) in params.zip(&expr.operands[1..]) {
                                rules.imply(lazy(argument), at(param));
                            }
                        }
                        Op::Recursive => expr.blocks[0].params.iter().for_each(|&thunk| {
                            rules.imply(Claim::ALWAYS, at(thunk));
                        }),
                        Op::Match(_) => {
                            for (field, _) in
                                program.fields(expr).filter(|&(_, kind)| kind == Field::Lazy)
                            {
                                rules.imply(Claim::ALWAYS, at(field));
                            }
                        }
                        _ => {}
                    }
                }
            });
        }
        Laziness { vars, holds: rules.solve() }
    }

    pub fn may_be_thunk(&self, function: FunId, var: Var) -> bool {
        self.holds[self.vars.at(function, var)]
    }
}

/// Whether a thunk's body always finishes in a few steps, if what it forces is evaluated.
pub fn is_cheap(body: &Block, mode: Mode) -> bool {
    body.lets.len() < CHEAP_STEPS
        && body.exprs().all(|expr| expr.op == Op::Force || expr.is_total(mode))
}
