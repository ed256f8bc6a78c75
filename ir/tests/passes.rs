//! Each pass on a small program: a snapshot of the source, and of the tree before and after.

use ltry_frontend::unit::{Mode, Strategy};
use ltry_frontend::{Options, analyse_text, desugar};
use ltry_ir::hm::Hm;
use ltry_ir::passes::simplify::{Growth, Recursion};
use ltry_ir::passes::*;
use ltry_ir::tree::{Function, Program};

type Pass = fn(&mut Program);

fn each(program: &mut Program, pass: impl FnMut(&mut Function)) {
    program.functions.values_mut().iter_mut().for_each(pass);
}

fn simplified(program: &mut Program) {
    simplify::run(program, &mut Growth::for_size(0), Recursion::Keep);
}

fn reshaped(program: &mut Program) {
    each(program, |function| {
        let uses = prune::run(function, Mode::PROGRAM);
        case_of_case::run(function, &uses)
    })
}

fn strict(program: &mut Program) {
    simplified(program);
    strictness::run(program);
    simplified(program);
    evaluated::run(program);
    simplified(program);
}

/// The tree as text, before and after a pass.
fn apply(source: &str, prepare: &[Pass], pass: Pass) -> [String; 2] {
    let (sources, analysis) = analyse_text(source, &Options::default());
    let unit = desugar(analysis.unit.unwrap_or_else(|| panic!("{:?}", analysis.diagnostics)));
    let mut program =
        ltry_ir::lower(&unit, &Hm::translate(&unit.terms), sources.prelude()).unwrap();
    prepare.iter().for_each(|earlier| earlier(&mut program));
    let before = program.to_string();
    pass(&mut program);
    [before, program.to_string()]
}

#[track_caller]
fn check(name: &str, source: &str, prepare: &[Pass], pass: Pass) {
    let [before, after] = apply(source, prepare, pass);
    assert_ne!(before, after, "the pass did nothing");
    let text = format!("{source}\n\n---- before\n{before}---- after\n{after}");
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, text)
    });
}

#[track_caller]
fn leaves_alone(source: &str, prepare: &[Pass], pass: Pass) {
    let [before, after] = apply(source, prepare, pass);
    assert_eq!(before, after);
}

#[test]
fn simplify_inlines_and_folds() {
    let source = "def twice f x = f (f x)\ndef main n = twice (λx. x + 2 * 3) n";
    check("simplify_inlines", source, &[], simplified);
}

#[test]
fn simplify_never_builds_a_matched_tuple() {
    let source = "def main n = case (n + 1, n) of (a, b) -> a * b end";
    check("simplify_known_constructor", source, &[], simplified);
}

#[test]
fn simplify_drops_the_throw_of_a_guarded_division() {
    let source = "def main n = if n > 0 then 6 / n else if n < 1 then 7 / n else 0";
    check("simplify_guarded_division", source, &[simplified, reshaped], simplified);
}

#[test]
fn simplify_specialises_by_closure() {
    let source = "def go f !n = if n == 0 then 0 else go f (f n)\ndef main k = go (λx. x - k) 9";
    check("simplify_specialises", source, &[], simplified);
}

#[test]
fn simplify_unrolls_a_recursion() {
    let source = "def fact n = if n == 0 then 1 else n * fact (n - 1)\ndef main n = fact n";
    check("simplify_unrolls", source, &[strict], |program| {
        simplify::run(program, &mut Growth::for_size(0), Recursion::Unroll)
    });
}

#[test]
fn prune_drops_only_what_cannot_fail() {
    check("prune", "def main n = let !a = [n]; !b = n * n in 0", &[], |program| {
        each(program, |function| _ = prune::run(function, Mode::PROGRAM))
    });
}

#[test]
fn local_try_makes_a_jump_of_one_name() {
    let pass: Pass = |program| each(program, local_try::run);
    check("local_try", "def main n = try 1 + 6 / n; catch divByZero(x) = x", &[], pass);
    leaves_alone("def f n = throw a(n)  def main n = try f n + 1; catch a(x) = x", &[], pass);
}

#[test]
fn case_of_case_jumps_to_the_arm() {
    check("case_of_case", "def main n = if n < 1 then 2 else 3", &[simplified], reshaped);
}

#[test]
fn sink_allocates_in_the_branch() {
    let source = "def main n = let !xs = [n] in case n of 0 -> [] | _ -> 1 :: xs end";
    check("sink", source, &[simplified], |program| each(program, sink::run));
}

#[test]
fn evaluated_drops_the_force_of_a_value() {
    let source = "def f n = if n == 0 then 0 else let !m = n - 1 in f m\ndef main n = f n";
    check("evaluated", source, &[simplified], evaluated::run);
}

#[test]
fn strictness_forces_an_accumulator() {
    let source = "def f n sum = if n == 0 then sum else f (n - 1) (sum + n)\ndef main n = f n 0";
    check("strictness", source, &[simplified], |program| _ = strictness::run(program));
}

#[test]
fn strictness_keeps_the_order_of_output() {
    let source = "def f a = print \"first\" >> a >> f a  def main = f (print \"second\")";
    leaves_alone(source, &[simplified], |program| _ = strictness::run(program));
}

#[test]
fn parameters_that_are_constant_or_unused_go() {
    let source = "def f step unused n = if n < 0 then n else f step unused (n - step)\n\
        def main n = f 3 n n";
    check("parameters", source, &[strict], parameters::run);
}

#[test]
fn raise_arity_passes_all_arguments_at_once() {
    let source = "def adder n = let !m = n * n in λx. x + m\ndef main n = adder n 1";
    check("raise_arity", source, &[], |program| {
        raise_arity::run(program, &mut Default::default(), &mut Growth::for_size(0));
    });
}

#[test]
fn unshare_moves_a_cheap_recursion_into_its_closure() {
    let prepare: &[Pass] = &[simplified, reshaped, simplified];
    let pass: Pass = |program| _ = unshare::run(program, &mut Growth::for_size(0));
    let source = "def slow n = if n == 0 then 0 else slow (n - 1)\n\
        def adds n = if n == 0 then λx. x else let rest = adds (n - 1) in λx. 1 + rest x\n\
        def main n = map (adds n) [1, 2]";
    check("unshare", source, prepare, pass);
    // Work that was shared would be repeated, or the link is more than applied once.
    for (old, new) in [
        ("n == 0 then λ", "slow n == 0 then λ"),
        ("adds (n - 1)", "adds (slow n)"),
        ("in λx. 1 +", "; m = slow n in λx. m +"),
        ("n == 0 then λ", "(print \"a\" >> n) == 0 then λ"),
        ("1 + rest x", "rest (rest x)"),
    ] {
        leaves_alone(&source.replace(old, new), prepare, pass);
    }
}

#[test]
fn unshare_gives_no_closure_a_name_that_a_finished_thunk_drops() {
    let prepare: &[Pass] = &[simplified, reshaped, simplified];
    let pass: Pass = |program| _ = unshare::run(program, &mut Growth::for_size(0));
    let source = "def skip fs = case fs of [] -> λx. x | _ :: r -> let g = skip r in λx. 1 + g x end\n\
        def main n = (try (let !f = skip [id, λx. x + n] in f 0 >> f); catch a(_) = id) 1";
    let [before, after] = apply(source, prepare, pass);
    assert_ne!(before, after);
    leaves_alone(&source.replace("x + n", "throw a(x)"), prepare, pass);
}

#[test]
fn fuse_removes_a_list_between_quiet_loops() {
    let pass: Pass = |program| _ = fuse::run(program, &mut Growth::for_size(0));
    let source = "def down n = case n of 0 -> [] | _ -> n :: down (n - 1) end\n\
        def add xs = case xs of [] -> 0 | x :: rest -> x + add rest end\n\
        def main n = add (down n)";
    check("fuse", source, &[strict], pass);
    leaves_alone(&source.replace("n :: down", "print \"a\" >> n :: down"), &[strict], pass);
}

#[test]
fn fuse_stops_a_total_producer_early_even_for_a_noisy_consumer() {
    let pass: Pass = |program| _ = fuse::run(program, &mut Growth::for_size(0));
    let source = "def down n = if n > 0 then n :: down (n - 1) else []\n\
        def tell xs = case xs of [] -> () | 5 :: _ -> () | _ :: rest -> print \"a\" >> tell rest end\n\
        def main n = tell (down n)";
    check("fuse_total", source, &[strict, reshaped, simplified], pass);
    // These may overflow, or never end.
    for (old, new) in
        [("n > 0", "n != 0"), ("n - 1", "n + 1"), ("n - 1", "n"), ("n ::", "n * n ::")]
    {
        leaves_alone(&source.replace(old, new), &[strict, reshaped, simplified], pass);
    }
}

#[test]
fn escape_checks_stay_only_where_a_name_can_flow() {
    let source =
        "def main n = (try (if n < 0 then throw a(1) else λx. x + n); catch a(y) = λx. y) 1";
    check("escape_checks", source, &[], escape_checks::run);
    leaves_alone(&source.replace("x + n", "throw a(x)"), &[], escape_checks::run);
}

#[test]
fn tail_construct_makes_a_loop() {
    let source = "def down n = case n of 0 -> [] | _ -> n :: down (n - 1) end\ndef main n = down n";
    check("tail_construct", source, &[strict], tail_construct::run);
}

#[test]
fn speculate_tries_the_sum_first() {
    let source = "data Box = Box ~Int\ndef main n = Box (n + 1)";
    check("speculate", source, &[], |program| {
        each(program, |function| speculate::run(function, Mode::PROGRAM))
    });
}

#[test]
fn speculate_gives_up_where_it_would_throw() {
    let source = "data Box = Box ~Int\ndef main n = Box (100 / n)";
    check("speculate_division", source, &[simplified], |program| {
        each(program, |function| speculate::run(function, Mode::PROGRAM))
    });
}

#[test]
fn word_comparisons_follow_numbers_through_fields() {
    let source = "data T a = E | T a (T a)\n\
        def has t u = case (t, u) of (T x r, T y _) -> x == y || has r u | _ -> False end\n\
        def main n = has (T 1 E) (T (n + 1) E)";
    let pass: Pass = |program| _ = word_comparisons::run(program);
    check("word_comparisons", source, &[simplified], pass);
    leaves_alone(
        &source.replace("(T 1 E) (T (n + 1) E)", "(T [1] E) (T [n + 1] E)"),
        &[simplified],
        pass,
    );
}

#[test]
fn simplify_compares_with_a_character_or_a_bare_constructor_as_words() {
    let source =
        "def same a b = a == b\ndef main s = (same (chars s) [], same (chr 1) 'x', chars s < [])";
    check("simplify_comparisons", source, &[], simplified);
}

#[test]
fn anticipate_delays_only_the_throw() {
    let source = "def f !n sum = if n == 0 then sum else f (n - 1) (sum + 6 / (n - 3))\n\
        def main n = try f n 0; catch divByZero(x) = x";
    check("anticipate", source, &[strict, reshaped, simplified], anticipate::run);
    // The sum may never be needed, or would print too soon.
    for (old, new) in [
        ("then sum", "then 0"),
        ("f (n - 1)", "9 / (n - 1) + f (n - 1)"),
        ("sum +", "print \"a\" >> sum +"),
    ] {
        leaves_alone(&source.replace(old, new), &[strict, reshaped, simplified], anticipate::run);
    }
}

#[test]
fn strict_application_asks_the_callee() {
    let source = "def twice f x = f (f x)\ndef main n = twice (λx. x) n";
    let pass: Pass = |program| {
        each(program, |function| {
            let uses = prune::run(function, Mode::PROGRAM);
            strict_application::run(function, &uses, Strategy::Need)
        })
    };
    check("strict_application", source, &[], pass);
    let source = source.replace("(f x)", "(case x of 0 -> 1 | _ -> f x end)");
    check("strict_application_branches", &source, &[], pass);
}

#[test]
fn hoist_statics_allocates_constants_once() {
    check("hoist_statics", "def main n = [n, 2, 3]", &[], hoist_statics::run);
}

#[test]
fn lift_thunks_passes_the_free_variables() {
    let source = "data Box = Box ~Int\ndef main n = Box (n + 1)";
    check("lift_thunks", source, &[], |program| lift_thunks::run(program).unwrap());
}
