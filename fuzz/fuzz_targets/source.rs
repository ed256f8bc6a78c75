//! Any text is refused with a diagnostic, or compiles to a file that loads and runs. Formatting
//! it a second time changes nothing.
//!
//! The first byte picks the calculus and the strategy, and the rest is the source.

#![no_main]

use ltry::{Calculus, Compiler, Engine, Program, Strategy};

#[path = "../../tests/machine/exercise.rs"]
mod exercise;

const CALCULI: [Calculus; 5] =
    [Calculus::Try, Calculus::LambdaMu, Calculus::Cdc, Calculus::Iswim, Calculus::Modal];
const STRATEGIES: [Strategy; 3] = [Strategy::Name, Strategy::Need, Strategy::Value];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, source)) = input.split_first() else { return };
    let (calculus, strategy) = (choice as usize % CALCULI.len(), choice as usize / CALCULI.len());
    let mut compiler = Compiler::new().calculus(CALCULI[calculus]);
    if let Some(&strategy) = STRATEGIES.get(strategy) {
        compiler = compiler.strategy(strategy);
    }
    if let Ok(text) = str::from_utf8(source) {
        let format = |text| ltry::internal::format("fuzz", text, CALCULI[calculus]);
        match &format(text) {
            Ok(formatted) => assert_eq!(format(formatted).ok().as_ref(), Some(formatted)),
            Err(error) => assert!(!error.to_string().contains("a fault in ltry")),
        }
    }
    match compiler.safe(source.len() % 4 == 0).compile("fuzz", source) {
        Err(error) => assert!(!error.to_string().is_empty()),
        Ok(program) => {
            program.warnings().iter().for_each(|warning| _ = warning.to_string());
            Program::from_bytes(&program.to_bytes()).expect("what is compiled can be loaded");
            exercise::run(&program, Engine::Vm, source.len());
        }
    }
});
