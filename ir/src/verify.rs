//! Checks that a tree is well formed. Debug builds, and so the tests, do so after every pass.

mod evaluatedness;
mod repetition;
mod scopes;

use crate::analysis::call_graph::CallGraph;
use crate::tree::{FunId, Program};
use std::fmt;

pub use repetition::stamp;

/// What is wrong with a tree.
#[derive(Debug)]
pub struct Malformed {
    pub function: FunId,
    pub cause: String,
}

impl fmt::Display for Malformed {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "in function #{}, {}", self.function.0, self.cause)
    }
}

/// The check for repeated work covers what has changed since the program was given its [`stamp`]s.
pub fn verify(program: &Program) -> Result<(), Malformed> {
    let graph = CallGraph::of(program);
    for &function in &graph.bottom_up {
        scopes::check(program, function)
            .and_then(|()| repetition::check(&program.functions[function]))
            .map_err(|cause| Malformed { function, cause })?;
    }
    evaluatedness::check(program, &graph)
}

pub(crate) fn assert_in_debug_builds(after: &str, program: &Program) {
    if cfg!(debug_assertions)
        && let Err(malformed) = verify(program)
    {
        panic!("the tree is malformed after {after}: {malformed}");
    }
}

/// Runs a pass, and verifies what it leaves if it rewrote anything.
pub(crate) fn in_debug_builds(
    name: &str,
    program: &mut Program,
    pass: impl FnOnce(&mut Program) -> usize,
) -> usize {
    if cfg!(debug_assertions) {
        stamp(program);
    }
    let rewrites = pass(program);
    if rewrites > 0 {
        assert_in_debug_builds(name, program);
    }
    rewrites
}
