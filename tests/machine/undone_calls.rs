//! A forged file can mark any call as an early one. The other tests have fuel, and so never undo it.

use crate::build::open;
use crate::mutate::insert;
use crate::no_world::NoWorld;
use ltry::{Compiler, Program};
use ltry_frontend::print;
use ltry_frontend::source::Span;
use ltry_vm::bytecode::*;
use ltry_vm::{Collection, Options, Tier};

/// Each comes to hold enough that the machine stops being eager.
const SOURCES: [(&str, &str); 5] = [
    (
        "stream.ltry",
        "def all = streamMap (* 2) (from 1) def main = streamNth 90 all + streamNth 7 all",
    ),
    (
        "throws.ltry",
        "def down n = if n == 0 then throw e([1 .. 60]) else try 1 + down (n - 1); catch f(x) = x \
         def main = try down 40; catch e(xs) = sum xs",
    ),
    (
        "adapters.ltry",
        "def few n = let !xs = reverse [1 .. n] in λa b. nth a xs + b \
         def many c n a b = length (sort [c .. n]) + a + b \
         def main = sum (map (λf. f 50 2 1) [few, many 1])",
    ),
    (
        "term.ltry",
        "let rec up = λn. if n == 0 then [] else n :: up (n - 1) in \
         let xs = up 50 in try (λa. case xs of x :: _ -> throw n(z x) end) 1; catch n(y) = y",
    ),
    (
        "resumed.cdc",
        "let rec up = λn. if n == 0 then [] else n :: up (n - 1) in let p = newPrompt in \
         pushPrompt p (case up (20 + withSubCont p (λk. pushSubCont k (pushSubCont k 2))) of \
         x :: _ -> x end)",
    ),
];

/// A capture is not pure, and its prompt has gone when it is made again.
const CAPTURED_TWICE: &str = "the prompt is not on the stack";

fn result_of_call(instr: &mut Instr) -> Option<&mut Dst> {
    match instr {
        Instr::Call { dst, .. }
        | Instr::Apply { dst, .. }
        | Instr::Force { dst, .. }
        | Instr::Capture { dst, .. }
        | Instr::Resume { dst, .. } => Some(dst),
        _ => None,
    }
}

/// Makes an early call of an instruction, which runs again if it is undone.
fn make_early(function: &mut Function, at: usize) -> Option<()> {
    let (mut call, spare) = (function.code[at].clone(), Reg(function.registers));
    let dst = std::mem::replace(result_of_call(&mut call)?, Dst(spare));
    let (again, done) = (Label(at as u32 + 4), Label(at as u32 + 5));
    let code = [
        Instr::JumpUnlessEager { target: again },
        call.clone(),
        Instr::JumpIfUndone { target: again },
        Instr::Jump { target: done },
        call,
        Instr::Move { dst, src: spare },
    ];
    (1..code.len()).for_each(|_| insert(function, at, Instr::Reserve {}));
    function.code[at..][..code.len()].clone_from_slice(&code);
    function.registers += 1;
    function.spans.resize(function.code.len(), Span::NOWHERE);
    Some(())
}

/// The answer or the error, and how many frames were undone.
fn run(program: &Program, collection: Collection, tier: Option<&mut dyn Tier>) -> (String, u64) {
    let options = Options { collection, ..Options::default() };
    let report = ltry_vm::run(program.executable(), &options, &[], &mut NoWorld, tier);
    let outcome = match report.result {
        Ok(answer) => print::term(&answer.terms, answer.root),
        Err(failure) => failure.diagnostic.title.to_string(),
    };
    (outcome, report.stats.heap.undone_frames)
}

fn runs(program: &Program, collection: Collection) -> Vec<(String, u64)> {
    vec![
        run(program, collection, None),
        #[cfg(feature = "jit")]
        run(program, collection, Some(&mut ltry_jit::Jit::new(ltry_jit::Policy::AfterVisits(2)))),
    ]
}

#[test]
fn any_call_can_be_undone_and_made_again() {
    for (name, source) in SOURCES {
        let original = Compiler::new().optimise(false).compile(name, source).unwrap();
        let (expected, _) = run(&original, Collection::Normal, None);
        let (module, mut undone) = (original.executable().to_module(), 0);
        for (id, function) in module.functions.iter() {
            for at in 0..function.code.len() {
                let mut forged = module.clone();
                let Some(()) = make_early(&mut forged.functions[id], at) else { continue };
                let program = open(&forged).unwrap();
                for collection in [Collection::Frequent, Collection::Full] {
                    for (answer, frames) in runs(&program, collection) {
                        let is_right = answer == expected || answer == CAPTURED_TWICE;
                        assert!(is_right, "{answer} with {collection:?}\n{forged}");
                        undone += frames;
                    }
                }
            }
        }
        assert!(undone > 0, "no call of {name} was undone");
    }
}
