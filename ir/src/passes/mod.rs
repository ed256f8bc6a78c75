//! The optimiser: one file a pass, and here their order.
//!
//! No pass changes a result, which handler runs or the order of output. A stuck `try` may finish,
//! and a run that fails or diverges may do so in another way.

pub mod case_of_case;
pub mod escape_checks;
pub mod evaluated;
pub mod fuse;
pub mod hoist_statics;
pub mod lift_thunks;
pub mod local_try;
pub mod parameters;
pub mod prune;
pub mod raise_arity;
pub mod simplify;
pub mod sink;
pub mod speculate;
pub mod strict_application;
pub mod strictness;
pub mod tail_construct;

use crate::analysis::call_graph::CallGraph;
use crate::limits::TooLarge;
use crate::tree::{Atom, Block, Expr, Function, Program};
use ltry_frontend::index::Table;
use simplify::{Growth, Recursion};

/// Each round finds what the one before made visible: a known closure, a forced argument.
const ROUNDS: usize = 3;
/// The most times that a pass is repeated while it finds more to do.
const REPEATS: usize = 4;

pub fn optimise(program: &mut Program) {
    let (mode, strategy) = (program.mode, program.strategy);
    let growth = &mut Growth::for_program(program);
    let tidy = |program: &mut Program, growth: &mut Growth| {
        each_function(program, |function| {
            local_try::run(function);
            let uses = prune::run(function, mode);
            case_of_case::run(function, &uses);
        });
        simplify::run(program, growth, Recursion::Keep);
    };

    simplify::run(program, growth, Recursion::Keep);
    tidy(program, growth);
    let copies = &mut raise_arity::Copies::default();
    for _ in 0..REPEATS {
        if !raise_arity::run(program, copies, growth) {
            break;
        }
        tidy(program, growth);
        tidy(program, growth);
    }
    for _ in 0..ROUNDS {
        evaluated::run(program);
        each_function(program, sink::run);
        strictness::run(program);
        simplify::run(program, growth, Recursion::Keep);
        evaluated::run(program);
        parameters::run(program);
        tidy(program, growth);
    }
    for _ in 0..REPEATS {
        if !fuse::run(program, growth) {
            break;
        }
        tidy(program, growth);
    }
    escape_checks::run(program);
    tidy(program, growth);
    tail_construct::run(program);
    simplify::run(program, growth, Recursion::Unroll);
    each_function(program, |function| {
        sink::run(function);
        speculate::run(function, mode);
        let uses = prune::run(function, mode);
        strict_application::run(function, &uses, strategy);
        case_of_case::run(function, &Table::default());
    });
}

/// Brings a program, optimised or not, into the form that code generation reads.
pub fn finish(program: &mut Program) -> Result<(), TooLarge> {
    each_function(program, |_| {});
    hoist_statics::run(program);
    lift_thunks::run(program)
}

/// Runs a pass on each reachable function, and empties the others.
fn each_function(program: &mut Program, pass: impl Fn(&mut Function)) {
    let mut reachable = Table::filled(program.functions.len(), false);
    CallGraph::of(program).bottom_up.into_iter().for_each(|id| reachable[id] = true);
    for id in program.functions.ids() {
        let function = &mut program.functions[id];
        if reachable[id] {
            pass(function);
        } else {
            (function.body, function.var_count) = (Block::of(Expr::atom(Atom::UNIT)), 0);
        }
    }
}
