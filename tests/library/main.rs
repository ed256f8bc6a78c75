//! The prelude and the standard modules.

mod containers;
mod modules;
mod numbers;
mod prelude;
mod reference;
mod strings;

use ltry::{Compiler, Engine, Strategy};

const STRATEGIES: [Strategy; 3] = [Strategy::Name, Strategy::Need, Strategy::Value];

/// The value of a program, which depends neither on the optimiser nor on the engine.
#[track_caller]
fn result(source: &str, strategy: Strategy) -> String {
    let mut results = Vec::new();
    for optimise in [false, true] {
        let compiler = Compiler::new().strategy(strategy).optimise(optimise);
        let program = compiler.compile("test", source).unwrap_or_else(|error| panic!("{error}"));
        // Machine code is slow to make in a debug build, so it is made of one version.
        let is_compiled = optimise && strategy == Strategy::Need && Engine::Jit.is_available();
        for engine in [Engine::Vm].into_iter().chain(is_compiled.then_some(Engine::Jit)) {
            results.push(match program.runner().engine(engine).hot_after(Some(0)).run() {
                Ok(answer) => answer.value().to_string(),
                Err(error) => error.to_string(),
            });
        }
    }
    results.dedup();
    assert!(results.len() == 1, "by {strategy:?}, {source} gives each of {results:#?}");
    results.remove(0)
}

#[track_caller]
fn value(expression: &str, strategy: Strategy) -> String {
    result(&format!("def main = {expression}"), strategy)
}

/// Each expression has the value beside it, in every strategy.
#[track_caller]
fn all_give(cases: &[(&str, &str)]) {
    for strategy in STRATEGIES {
        for (expression, expected) in cases {
            assert_eq!(value(expression, strategy), *expected, "{expression}, by {strategy:?}");
        }
    }
}
