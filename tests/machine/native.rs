//! What machine code owes to the system and to its caller, whatever the program.
#![cfg(all(feature = "jit", any(target_os = "linux", target_os = "macos")))]
#![cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]

use crate::no_world::NoWorld;
use ltry::{Compiler, Engine, Program};
use ltry_frontend::print;
use ltry_jit::{Jit, Policy};
use ltry_vm::Options;

/// The answer, and how many functions were compiled.
fn run(program: &Program, mut jit: Jit) -> (String, usize) {
    let options = Options::default();
    let report = ltry_vm::run(program.executable(), &options, &[], &mut NoWorld, Some(&mut jit));
    let Ok(answer) = report.result else { panic!("the run has failed") };
    (print::term(&answer.terms, answer.root), jit.stats().functions)
}

fn interpreted(program: &Program) -> String {
    program.runner().engine(Engine::Vm).run().unwrap().value().to_string()
}

/// `value` is compiled first, and again when each later phase surprises it. The loop of each phase
/// is compiled in its turn and calls it directly, and at the end the old loops run again.
fn in_phases() -> Program {
    let phases = ["A 1", "B 10", "C", "D 1 3", "A 2", "B 7", "C", "D 2 2"];
    let loops = phases.iter().enumerate().map(|(index, _)| {
        format!("def loop{index} op i !s = if i == 0 then s else loop{index} op (i - 1) (s + value op * {index} + 1)\n")
    });
    let runs = (0..2 * phases.len()).map(|turn| turn % phases.len());
    let runs = runs.map(|index| format!("loop{index} (pick {index} ops) 200 0"));
    let source = format!(
        "data Op = A Int | B Int | C | D Int Int
         def value op = case op of A x -> x | B x -> value C + value (A x) | C -> 3
           | D x y -> value (B x) + value (A y) end
         def pick n xs = case xs of x :: rest -> if n == 0 then x else pick (n - 1) rest | [] -> C end
         {} def main = let ops = [{}] in [{}]",
        String::from_iter(loops),
        phases.join(", "),
        Vec::from_iter(runs).join(", ")
    );
    Compiler::new().optimise(false).compile("phases", &source).unwrap()
}

#[test]
fn code_may_lie_further_apart_than_a_branch_reaches() {
    let (program, jit) = (in_phases(), || Jit::new(Policy::AfterVisits(40)));
    let near = run(&program, jit());
    assert_eq!(near.0, interpreted(&program));
    assert!(near.1 > 8, "only {} functions were compiled", near.1);
    // On aarch64 a batch is then out of reach of the third after it.
    assert_eq!(run(&program, jit().with_page_bytes(48 << 20)), near);
}

#[test]
fn a_run_goes_on_when_there_is_no_room_for_more_code() {
    let program = in_phases();
    for policy in [Policy::AfterVisits(40), Policy::EVERYTHING] {
        let (expected, all) = run(&program, Jit::new(policy));
        let (answer, some) = run(&program, Jit::new(policy).with_page_bytes(400 << 20));
        assert_eq!(answer, expected);
        assert!(0 < some && some < all, "{some} of {all} functions were compiled");
    }
}

/// It calls through a stub with inputs in every register and in the frame, forces a thunk where it
/// seldom does, throws, and returns into frames whose native frames are gone.
#[test]
fn every_way_through_the_gate_gives_the_answer() {
    let source = "data Cell = Cell ~Int
        def digits !a !b !c !d !e !f !g =
          if a < 0 then digits 0 b c d e f g + 1 else a + 10 * (b + 10 * (c + 10 * (d + 10 * (e + 10 * (f + 10 * g)))))
        def fall n = if n == 0 then throw floor(7) else fall (n - 1) + fall 0
        def climb n = if n == 0 then (try fall 3; catch floor(x) = x) else if n < 0 then climb 0 else 2 * climb (n - 1)
        def open cell = case cell of Cell x -> x + 1 end
        def again !cell n !s = if n == 0 then s else again cell (n - 1) (s + open cell)
        def loop i !s = if i == 60 then s else
          loop (i + 1) (s + again (Cell (climb (i % 4))) 300 0 + (if i % 7 == 6 then digits i 2 3 4 5 6 7 else 0))
        def main = loop 0 0";
    let program = ltry::compile(source).unwrap();
    let expected = interpreted(&program);
    for policy in [Policy::EVERYTHING, Policy::AfterVisits(3), Policy::AfterVisits(1000)] {
        assert_eq!(run(&program, Jit::new(policy)).0, expected, "{policy:?}");
    }
}

/// A throw drops the native frames that would have restored them. On x86-64 a callee keeps no
/// floating-point register, and the few others are in use around every run.
#[cfg(target_arch = "aarch64")]
#[test]
fn the_registers_of_the_caller_outlast_a_throw() {
    extern "C" fn throw_from_float_code(program: &Program) -> bool {
        let (answer, functions) = run(program, Jit::new(Policy::AfterVisits(2)));
        functions > 0 && answer == interpreted(program)
    }

    let each = |text: fn(usize) -> String, between| Vec::from_iter((0..24).map(text)).join(between);
    let source = format!(
        "def spin !x = {} let !sum = {} in if sum > 1e6 then throw out(sum) else spin (x * 1.01)
         def main = try spin 1.0; catch out(sum) = sum",
        each(|index| format!("let !a{index} = x + {index}.5 in"), " "),
        each(|index| format!("a{index} * a{}", 23 - index), " + ")
    );
    let program = ltry::compile(&source).unwrap();
    let (mut floats, mut words) = (
        [0.25, 1.25, 2.25, 3.25, 4.25, 5.25, 6.25, 7.25],
        [20, 21, 22, 23, 24, 25, 26, 27, 28_u64],
    );
    let (before, agrees): (_, usize) = ((floats, words), {
        let agrees;
        // SAFETY: this is a call by the C convention, and all that it may change is declared.
        unsafe {
            std::arch::asm!(
                "bl {}",
                sym throw_from_float_code,
                inout("x0") std::ptr::from_ref(&program).expose_provenance() => agrees,
                inout("d8") floats[0], inout("d9") floats[1], inout("d10") floats[2],
                inout("d11") floats[3], inout("d12") floats[4], inout("d13") floats[5],
                inout("d14") floats[6], inout("d15") floats[7],
                inout("x20") words[0], inout("x21") words[1], inout("x22") words[2],
                inout("x23") words[3], inout("x24") words[4], inout("x25") words[5],
                inout("x26") words[6], inout("x27") words[7], inout("x28") words[8],
                clobber_abi("C"),
            );
        }
        agrees
    });
    assert_eq!((agrees as u8, (floats, words)), (1, before));
}

/// Apple's systems may change `x18` at any moment.
#[cfg(target_arch = "aarch64")]
#[test]
fn no_code_names_the_reserved_register() {
    let each = |text: fn(usize) -> String, between| Vec::from_iter((0..30).map(text)).join(between);
    let source = format!(
        "def main n = {} {}",
        each(|index| format!("let !a{index} = n * {index} in"), " "),
        each(|index| format!("a{index} * a{}", 29 - index), " + ")
    );
    let program = ltry::compile(&source).unwrap();
    let code = ltry_jit::listing(program.executable(), ltry_jit::Listing::Assembly).unwrap();
    assert!(code.contains("x15") && code.contains("x28"), "registers are not scarce in {code}");
    assert!(!code.contains("x18") && !code.contains("w18"), "{code}");
}

/// An instance has little native stack, and baseline code gives each value a place of its own there.
#[test]
fn a_deep_recursion_of_large_frames_fits_a_small_native_stack() {
    for steps in [1, 40, 400] {
        let step = "let !s = if s % 2 == 0 then s + 3 else s - 1 in ";
        let source = format!(
            "def down : Int -> Int
             def down n = if n == 0 then 0 else let !s = across (n - 1) in {} s
             def across : Int -> Int
             def across n = if n < 0 then across 0 + across 0 else down n + 2",
            step.repeat(2 * steps)
        );
        let call = move || {
            let builder = Compiler::new().optimise(false).instance().engine(Engine::Jit);
            builder.load("deep", source).unwrap().call::<usize>("down", (90,)).unwrap()
        };
        let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(call).unwrap();
        assert_eq!(thread.join().unwrap(), 90 * (2 + 2 * steps));
    }
}
