//! Frames of more registers than machine code takes.

use crate::build::*;
use crate::exercise;
use ltry::{Compiler, Engine};
use ltry_vm::bytecode::*;

/// Enough values live at once that the sets of registers are tries of several levels.
const WIDTH: usize = 300;
const FIRST: &str = "first xs = case xs of x :: _ -> x | [] -> 0 end";

/// The text for each index, joined.
fn each(text: impl Fn(usize) -> String, separator: &str) -> String {
    (0..WIDTH).map(text).collect::<Vec<_>>().join(separator)
}

/// Binds `c0` and so on to one-element lists, which only a right collection keeps whole.
fn cells() -> String {
    each(|index| format!("let !c{index} = [n + {index}] in"), " ")
}

/// The sum of some of those.
fn total(chosen: impl Fn(usize) -> bool) -> String {
    each(|index| if chosen(index) { format!("first c{index}") } else { "0".into() }, " + ")
}

fn expected_total(n: usize, chosen: impl Fn(usize) -> bool) -> usize {
    (0..WIDTH).filter(|&index| chosen(index)).map(|index| n + index).sum()
}

#[track_caller]
fn gives(name: &str, source: &str, expected: &str) {
    let program = Compiler::new().optimise(false).compile(name, source).unwrap();
    assert!(program.executable().module().functions.values().iter().any(|it| it.is_wide()));
    for engine in [Engine::Vm, Engine::Jit].into_iter().filter(|engine| engine.is_available()) {
        for variety in 0..3 {
            assert_eq!(exercise::run(&program, engine, variety), expected, "{engine:?}");
        }
    }
}

/// The interpreter's operations have 16 bits for a register, and leave any higher one to the machine.
#[test]
fn the_highest_registers_are_not_mistaken_for_low_ones() {
    let (low, high) = (Reg(1), Reg((1 << 16) + 1));
    let add = |dst, left, right| Instr::Arithmetic {
        op: Arithmetic::Add,
        dst: Dst(dst),
        left,
        right: Src::Reg(right),
        otherwise: None,
    };
    let call = Instr::Call { dst: Dst(high), function: SECOND, arguments: [high].into() };
    let code =
        [Instr::Reserve {}, load(low, 2), load(high, 20), call, add(low, low, high), give(low)];
    let mut module = module(code, [function(Kind::Plain, 1, [add(R[0], R[0], R[0]), give(R[0])])]);
    module.functions[FunId(0)].registers = high.0 + 1;
    let answer = open(&module).unwrap().runner().engine(Engine::Vm).run().unwrap();
    assert_eq!(answer.value().as_int(), Some(42));
}

#[test]
fn each_branch_keeps_what_it_needs() {
    let is_even = |index: usize| index.is_multiple_of(2);
    let (evens, odds) = (total(is_even), total(|index| !is_even(index)));
    let source = format!(
        "let {FIRST}; f n = {} let !more = [first [n]] in
         (if first more == 1 then {evens} else {odds}) + first c1 in (f 1, f 2)",
        cells()
    );
    let sums = (expected_total(1, is_even) + 2, expected_total(2, |index| !is_even(index)) + 3);
    gives("branches.cdc", &source, &format!("{sums:?}"));
}

#[test]
fn a_continuation_holds_a_wide_frame() {
    let source = format!(
        "let {FIRST}; f n = {} throw 0 * ({}) in catch f 1 with λ_ k. (k 1, k 2)",
        cells(),
        total(|_| true)
    );
    let sum = expected_total(1, |_| true);
    gives("twice.iswim", &source, &format!("{:?}", (sum, 2 * sum)));
}

#[test]
fn a_handler_keeps_what_only_it_needs() {
    let chosen = |index: usize| index.is_multiple_of(3);
    let source = format!(
        "def {FIRST}
         def fail n = throw e([n, n])
         def main n = {} try {} + fail n; catch e(xs) = first xs + {}",
        cells(),
        total(|index| !chosen(index)),
        total(chosen)
    );
    gives("handler.ltry", &source, &(3 + expected_total(3, chosen)).to_string());
}
