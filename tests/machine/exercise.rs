//! Runs a program that may do anything, under small limits. The fuzz targets use this too.

use ltry::{Engine, Parameter, Program};
use ltry_vm::Collection;

/// Gives the answer or the error as text. `variety` picks among the ways to run.
pub fn run(program: &Program, engine: Engine, variety: usize) -> String {
    let collections = [Collection::Normal, Collection::Frequent, Collection::EveryAllocation];
    // Half the time machine code goes by a profile, however short the run.
    let is_profiled = engine == Engine::Jit && variety % 4 >= 2;
    let mut runner = program
        .runner()
        .engine(if is_profiled { Engine::Auto } else { engine })
        .hot_after(Some(is_profiled.into()))
        .fuel(1000)
        .max_heap(1 << 20)
        .max_stack(1 << 20)
        .collection(collections[variety % collections.len()])
        .normalize(variety.is_multiple_of(2));
    for parameter in program.parameters() {
        runner = match parameter {
            Parameter::Int | Parameter::Integer => runner.argument(3),
            Parameter::Float => runner.argument(0.5),
            _ => runner.argument("a"),
        };
    }
    match runner.run() {
        Ok(answer) => {
            let note = answer.note().map(|note| format!("\n{note}")).unwrap_or_default();
            format!("{}{note}", answer.value())
        }
        Err(error) => error.to_string(),
    }
}
