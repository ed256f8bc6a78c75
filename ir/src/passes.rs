//! The optimiser: one file a pass, and here their order.
//!
//! No pass changes a result, which handler runs or the order of output. A stuck `try` may finish,
//! and a run that fails or diverges may do so in another way.

pub mod anticipate;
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
pub mod unshare;
pub mod word_comparisons;

use crate::analysis::call_graph::CallGraph;
use crate::limits::TooLarge;
use crate::tree::{Function, Program};
use ltry_frontend::index::Table;
use simplify::{Growth, Recursion};

/// The most rounds of strictness analysis. Each finds what the one before made visible.
const ROUNDS: usize = 3;
/// The most times that another pass is repeated while it finds more to do.
const REPEATS: usize = 4;
/// A program of more steps gets a round and a repeat fewer, and one of ten times as many two fewer,
/// to keep compilation quick.
const LARGE: usize = 10_000;

pub fn optimise(program: &mut Program) {
    let (mode, strategy) = (program.mode, program.strategy);
    let size: usize = program.functions.values().iter().map(|function| function.body.size()).sum();
    let haste = usize::from(size > LARGE) + usize::from(size > 10 * LARGE);
    let growth = &mut Growth::for_size(size);
    let reshape = |program: &mut Program| {
        each_function(program, |function| {
            local_try::run(function);
            let uses = prune::run(function, mode);
            case_of_case::run(function, &uses);
        });
    };
    let tidy = |program: &mut Program, growth: &mut Growth| {
        reshape(program);
        simplify::run(program, growth, Recursion::Keep);
    };

    tidy(program, growth);
    if haste == 0 {
        tidy(program, growth);
        if unshare::run(program, growth) {
            tidy(program, growth);
            tidy(program, growth);
        }
    }
    let copies = &mut raise_arity::Copies::default();
    for _ in haste..REPEATS {
        if !raise_arity::run(program, copies, growth) {
            break;
        }
        tidy(program, growth);
        tidy(program, growth);
    }
    for _ in haste..ROUNDS {
        if haste == 0 {
            evaluated::run(program);
        }
        each_function(program, sink::run);
        let found_more = strictness::run(program);
        if found_more {
            simplify::run(program, growth, Recursion::Keep);
        }
        evaluated::run(program);
        parameters::run(program);
        if haste == 0 || !found_more {
            tidy(program, growth);
        }
        if !found_more && haste > 0 {
            break;
        }
    }
    if haste == 0 && word_comparisons::run(program) {
        tidy(program, growth);
    }
    for _ in haste..REPEATS {
        if !fuse::run(program, growth) {
            break;
        }
        tidy(program, growth);
    }
    escape_checks::run(program);
    tidy(program, growth);
    tail_construct::run(program);
    if haste < 2 {
        simplify::run(program, growth, Recursion::Unroll);
    }
    if haste == 0 {
        anticipate::run(program);
    }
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
    CallGraph::of(program).discard_unreachable(program);
    hoist_statics::run(program);
    lift_thunks::run(program)
}

fn each_function(program: &mut Program, pass: impl FnMut(&mut Function)) {
    program
        .functions
        .values_mut()
        .iter_mut()
        .filter(|function| function.var_count > 0)
        .for_each(pass);
}
