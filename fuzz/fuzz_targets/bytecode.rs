//! Any file with a correct checksum is refused, or runs safely on both engines.
//!
//! An input is the code of a file, or if it starts with the magic, a file without its checksum.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use ltry::{Engine, Program};
use ltry_vm::bytecode::{Module, file};

#[path = "../../tests/machine/exercise.rs"]
mod exercise;
#[path = "../../tests/machine/mutate.rs"]
mod mutate;

/// The places in the code will seldom fit this source, which diagnostics must survive too.
const RECIPE: &str = r#"{"format": 1, "calculus": "try", "optimise": true, "root": 0,
    "files": [{"name": "f", "text": "def main =\n  \"λ→𝜆\" ^ \"\"\n", "imports": {}}]}"#;

fuzz_target!(|input: &[u8]| {
    let bytes = if input.starts_with(&file::MAGIC) {
        file::sealed(input.to_vec())
    } else {
        file::assemble(file::INSTRUCTION_SET, RECIPE.as_bytes(), input)
    };
    match Program::from_bytes(&bytes) {
        Err(error) => assert!(!error.to_string().is_empty()),
        Ok(program) => {
            _ = program.executable().module().to_string();
            exercise::run(&program, Engine::Vm, input.len());
            exercise::run(&program, Engine::Jit, input.len());
        }
    }
});

// Half of the mutations keep the encoding whole, so that they reach the verifier and the engines.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut rng = fastrand::Rng::with_seed(seed.into());
    if rng.bool()
        && let Ok(mut module) = postcard::from_bytes::<Module>(&data[..size])
    {
        mutate::mutate(&mut module, &mut rng);
        if let Some(code) = postcard::to_allocvec(&module).ok().filter(|it| it.len() <= max_size) {
            data[..code.len()].copy_from_slice(&code);
            return code.len();
        }
    }
    fuzzer_mutate(data, size, max_size)
});
