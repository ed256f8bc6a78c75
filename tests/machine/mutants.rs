//! A seeded, short form of the bytecode fuzzer.

use crate::build::open;
use crate::{exercise, mutate};
use ltry::{Compiler, Engine};

const SOURCES: [(&str, &str); 8] = [
    (
        "arrays.ltry",
        "def main n = let !a = Array.make n 1.5e30 in \
         (foldl (λb i. Array.set i (Array.get 0 b * toFloat i) b) a [0 .. n - 1], a)",
    ),
    (
        "map.ltry",
        "def main n = let !m = Map.singleton (pow (toInteger n) 50) 0.5 in (m < m, show m)",
    ),
    ("term.ltry", "try (λx y. case x of (a, b) -> throw n(y a) end) (1, z) f; catch n(x) = λy. x"),
    (
        "lists.ltry",
        "def main n = try show (map (λx. 6 / (x - 2)) (range 0 n)); catch divByZero(_) = \"\"",
    ),
    (
        "stream.ltry",
        "data S = S Int ~S def main n = let rec s = S n s in case s of S _ (S m _) -> m end",
    ),
    (
        "twice.cdc",
        "let p = newPrompt in pushPrompt p (1 + withSubCont p (λk. pushSubCont k (pushSubCont k 2)))",
    ),
    (
        "left.ltry",
        "def all = from 1 def main n = try (let rec x = throw e(More n (from x)) in x + streamNth n all); \
         catch e(s) = streamNth 1 s",
    ),
    ("cell.iswim", "catch (let rec x = throw 0 in x + x) with λ_ k. catch k 1 with λ_ k. k 2"),
];
const MUTANTS: usize = 400;

#[test]
fn a_mutant_is_refused_or_runs_without_a_crash() {
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(0), 0);
    for (name, source) in SOURCES {
        let original = Compiler::new().compile(name, source).unwrap().executable().to_module();
        let mut module = original.clone();
        for number in 0..MUTANTS {
            let mut mutant = if number % 16 == 0 { original.clone() } else { module.clone() };
            mutate::mutate(&mut mutant, &mut rng);
            let Ok(program) = open(&mutant) else { continue };
            for engine in [Engine::Vm, Engine::Jit].into_iter().filter(|it| it.is_available()) {
                exercise::run(&program, engine, number);
            }
            (module, accepted) = (mutant, accepted + 1);
        }
    }
    assert!(accepted > MUTANTS, "only {accepted} mutants passed the verifier");
}
