//! A failure in the prelude is shown at the user's call.

use ltry::{Compiler, Engine, Program, Strategy};

/// Each source fails in the prelude, because of the line that is marked.
const SOURCES: &[&str] = &[
    "def main =
       last (filter odd [2, 4]) -- here",
    "def first xs = last xs
     def second xs =
       last xs -- here
     def main = first (range 1 3) + second (range 3 1)",
    "def safe xs = try last xs; catch emptyList(_) = 0
     def main = let !n = safe (range 2 1) in
       last (range 1 n) -- here",
    "def main =
       let !n = length (range 1 3) + product (range 1 3) in
       sum (replicate n 4611686018427387903) -- here",
    "def main =
       let !n = maximum (range 1 3) in
       sort (replicate n id) -- here",
    "def rows n = map (λi. range i n) (range 1 5)
     def main =
       map head (rows 3) -- here",
    "def rows n = map (λi. range i n) (range 1 5)
     def main = map (λrow.
       minimum row) -- here
       (rows 3)",
    "def big n =
       from (4611686018427387900 + n) -- here
     def main = streamTake 10 (big (length (range 1 2)))",
    "def main =
       from 4611686018427387900 -- here",
    "def power n =
       pow n 100 -- here
     def main = if power (length (range 1 3)) > 0 then 1 else 2",
    "def main = let !n = length (range 1 3) in
       nth n (range 1 n) -- here",
    "def main = let !n = length (range 1 3) in
       until (const False) id n -- here",
    "def main = let !n = length (range 1 3) in
       range n 100000000000 -- here",
    "def main = let !n = length (range 1 3) in
       map chr (range (-n) 0) -- here",
    "def main = let !n = length (range 1 3) in
       forEach error (map show (range 1 n)) -- here",
];

#[test]
fn a_failure_in_the_prelude_shows_the_call_that_led_to_it() {
    let mut wrong = Vec::new();
    for source in SOURCES {
        let line = source.lines().position(|line| line.ends_with("-- here")).unwrap() + 1;
        for strategy in [Strategy::Need, Strategy::Name, Strategy::Value] {
            for optimise in [false, true] {
                let compiler = Compiler::new().strategy(strategy).optimise(optimise);
                let bytes = compiler.compile("f.ltry", source).unwrap().to_bytes();
                let program = Program::from_bytes(&bytes).unwrap();
                for engine in [Engine::Vm, Engine::Jit].into_iter().filter(|it| it.is_available()) {
                    let runner = program.runner().engine(engine).hot_after(Some(0));
                    let runner = runner.fuel(100_000).max_stack(1 << 20);
                    let error = runner.run().unwrap_err();
                    let labels = error.diagnostics()[0].labels();
                    if (&*labels[0].file, labels[0].start.line) != ("f.ltry", line) {
                        wrong
                            .push(format!("{strategy:?} {optimise} {engine:?}\n{source}\n{error}"));
                    }
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn calls_that_cannot_be_told_apart_are_all_shown() {
    let source = "def main n =\n if n > 0 then last (range 1 0)\n else last (range 1 n)";
    let program = Compiler::new().optimise(false).compile("f.ltry", source).unwrap();
    let error = program.runner().argument(0).run().unwrap_err();
    let lines = Vec::from_iter(error.diagnostics()[0].labels().iter().map(|it| it.start.line));
    assert_eq!(lines, [2, 3]);
}
