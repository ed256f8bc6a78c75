//! Each pass on a small program: a snapshot of the source, and of the tree before and after.

use ltry_frontend::{Options, analyse_text, desugar};
use ltry_ir::Pass::{self, *};
use ltry_ir::hm::Hm;
use ltry_ir::verify::{stamp, verify};

const SIMPLIFIED: &[Pass] = &[Simplify];
const TIDIED: &[Pass] = &[Simplify, CaseOfCase, Simplify];
const STRICT: &[Pass] =
    &[Simplify, CaseOfCase, Simplify, Strictness, Simplify, CheapEagerness, CaseOfCase, Simplify];

/// The tree as text, before and after a pass.
fn apply(source: &str, prepare: &[Pass], pass: Pass) -> [String; 2] {
    let (sources, analysis) = analyse_text(source, &Options::default());
    let unit = desugar(analysis.unit.unwrap_or_else(|| panic!("{:?}", analysis.diagnostics)));
    let mut program =
        ltry_ir::lower(&unit, &Hm::translate(&unit.terms), sources.prelude()).unwrap();
    prepare.iter().for_each(|earlier| _ = earlier.run(&mut program, &mut Default::default()));
    let before = program.to_string();
    stamp(&mut program);
    pass.run(&mut program, &mut Default::default());
    verify(&program).unwrap();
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
    check("simplify_inlines", source, &[], Simplify);
}

#[test]
fn simplify_never_builds_a_matched_tuple() {
    let source = "def main n = case (n + 1, n) of (a, b) -> a * b end";
    check("simplify_known_constructor", source, &[], Simplify);
}

#[test]
fn simplify_drops_the_throw_of_a_guarded_division() {
    let source = "def main n = if n > 0 then 6 / n else if n < 1 then 7 / n else 0";
    check("simplify_guarded_division", source, &[Simplify, CaseOfCase], Simplify);
}

#[test]
fn simplify_specialises_by_closure() {
    let source = "def go f !n = if n == 0 then 0 else go f (f n)\ndef main k = go (λx. x - k) 9";
    check("simplify_specialises", source, &[], Simplify);
}

#[test]
fn simplify_makes_no_copies_for_a_closure_that_a_recursion_wraps() {
    let source = "def go k !n = if n == 0 then k 0 else go (λx. k (x + n)) (n - 1)\n\
        def main n = go (λx. x) n + go (λx. x + 1) n";
    let [_, after] = apply(source, &[STRICT, STRICT].concat(), Simplify);
    assert_eq!(after.lines().filter(|line| line.starts_with("go#")).count(), 1, "{after}");
}

#[test]
fn split_arguments_passes_the_fields_of_an_accumulator() {
    let source = "def go (a, b) !n = if n == 0 then [a, b] else go (b, a + n) (n - 1)\n\
        def main n = go (0, n) n";
    check("split_arguments", source, STRICT, SplitArguments);
    // It would have to be built again on every turn.
    let kept = "def go !p !n = case p of (a, b) -> if n == 0 then [] else p :: go (b, a + n) (n - 1) end\n\
        def main n = go (0, n) n";
    leaves_alone(kept, STRICT, SplitArguments);
}

#[test]
fn return_fields_marks_what_builds_a_pair_and_what_ends_in_that() {
    let source = "def split !n = if n == 0 then (0, 0) else case split (n - 1) of (a, b) -> (b + n, a) end\n\
        def search !n = if n % 7 == 0 then split n else search (n + 1)\n\
        def main n = fst (search n)";
    check("return_fields", source, STRICT, ReturnFields);
    // An application has to stay a tail call.
    let applies = "def go k !n = if n == 0 then (n, n) else if n == 1 then k n else go (λm. go k (m - 1)) (n - 1)\n\
        def main n = fst (go (λm. (m, 0)) n)";
    leaves_alone(applies, STRICT, ReturnFields);
}

#[test]
fn simplify_copies_a_function_for_a_record_of_closures() {
    let source = "data Monoid a = Monoid a (a -> a -> a)\n\
        def power !m !x !n = case m of Monoid unit op -> if n == 0 then unit else op x (power m x (n - 1)) end\n\
        def main n = power (Monoid 1 (*)) 2 n + power (Monoid 0 (λa b. a + b + n)) 2 n";
    let [_, after] = apply(source, STRICT, Simplify);
    assert!(!after.contains("apply") && !after.contains("Monoid"), "{after}");
}

#[test]
fn simplify_drops_only_what_cannot_fail() {
    check("simplify_dead_code", "def main n = let !a = [n]; !b = n * n in 0", &[], Simplify);
}

#[test]
fn simplify_compares_with_a_character_or_a_bare_constructor_as_words() {
    let source =
        "def same a b = a == b\ndef main s = (same (chars s) [], same (chr 1) 'x', chars s < [])";
    check("simplify_comparisons", source, &[], Simplify);
}

#[test]
fn a_search_compares_each_key_once() {
    let comparisons = |tests: &str| {
        let source = format!(
            "def go k xs = case xs of [] -> 0 | x :: rest -> if {tests} then 2 else go k rest end\n\
            def main s = go (s, 1) [(s, 0), (\"a\", 2)]"
        );
        let [_, after] = apply(&source, &[STRICT, &[Narrow], TIDIED].concat(), Simplify);
        after.matches("%Compare").count()
    };
    assert_eq!(comparisons("k < x then 1 else if k > x"), 1);
    assert_eq!(comparisons("k == x then 1 else if x < k"), 1);
    assert_eq!(comparisons("k < x then 1 else if k > (\"b\", 0)"), 2);
}

#[test]
fn unroll_inlines_a_tree_recursion_once() {
    let source = "def fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\ndef main n = fib n";
    check("unroll", source, STRICT, Unroll);
    leaves_alone(&source.replace("fib (n - 2)", "n"), STRICT, Unroll);
}

#[test]
fn local_throws_makes_a_jump_of_one_name() {
    check("local_throws", "def main n = try 1 + 6 / n; catch divByZero(x) = x", &[], LocalThrows);
    let source = "def f n = throw a(n)  def main n = try f n + 1; catch a(x) = x";
    leaves_alone(source, &[], LocalThrows);
}

#[test]
fn case_of_case_jumps_to_the_arm() {
    check("case_of_case", "def main n = if n < 1 then 2 else 3", SIMPLIFIED, CaseOfCase);
}

#[test]
fn sink_allocates_in_the_branch() {
    let source = "def main n = let !xs = [n] in case n of 0 -> [] | _ -> 1 :: xs end";
    check("sink", source, SIMPLIFIED, Sink);
}

#[test]
fn cheap_eagerness_drops_the_force_of_a_value() {
    let source = "def f n = if n == 0 then 0 else let !m = n - 1 in f m\ndef main n = f n";
    check("cheap_eagerness", source, SIMPLIFIED, CheapEagerness);
}

#[test]
fn strictness_forces_an_accumulator() {
    let source = "def f n sum = if n == 0 then sum else f (n - 1) (sum + n)\ndef main n = f n 0";
    check("strictness", source, SIMPLIFIED, Strictness);
}

#[test]
fn strictness_keeps_the_order_of_output() {
    let source = "def f a = print \"first\" >> a >> f a  def main = f (print \"second\")";
    leaves_alone(source, SIMPLIFIED, Strictness);
}

#[test]
fn strictness_passes_through_an_application_whose_callees_agree() {
    let source = "def run fs !n = case fs of [] -> n | f :: rest -> run rest (f (n * n)) end\n\
        def main n = run [λx. x + 1, λx. x * 2] n";
    check("strictness_application", source, TIDIED, Strictness);
    leaves_alone(&source.replace("x * 2", "2"), STRICT, Strictness);
}

#[test]
fn strictness_forces_a_nested_accumulator_beside_data_that_it_inherits() {
    let source = "data Tree = Leaf [Int] | Node Tree Tree\n\
        def count n !t = case t of Leaf _ -> n + 1 | Node l r -> count (count n l) r end\n\
        def main n = let !t = Node (Leaf []) (Leaf [n]) in count (count 0 t) t";
    let has_thunk =
        |source: &str| apply(source, &[STRICT, STRICT].concat(), Simplify)[1].contains("thunk");
    assert!(!has_thunk(source));
    assert!(has_thunk(&source.replace("l) r end", "l) (Leaf [1 .. 99]) end")));
}

#[test]
fn strictness_takes_no_plain_data_for_a_stream() {
    // The tree comes out of an object that also holds a closure of a thunk.
    let source = "data Tree = Leaf [Int] | Node Tree Tree\n\
        def count n !t = case t of Leaf _ -> n + 1 | Node l r -> count (count n l) r end\n\
        def grow !k t = if k == 0 then (Leaf [], λx. Node x t) else grow (k - 1) (Node t t)\n\
        def main n = case grow n (Leaf [n]) of (t, f) -> count 0 (f t) end";
    let [_, after] = apply(source, &[STRICT, STRICT].concat(), Simplify);
    let count = after.split("\n\n").find(|function| function.starts_with("count#")).unwrap();
    assert!(!count.contains("thunk"), "{after}");
}

#[test]
fn unbox_drops_a_box_that_nothing_shows_or_compares() {
    let source = "data Act = Act (Int -> Int)\n\
        def twice (Act f) = Act (λx. f (f x))\n\
        def main n = case twice (Act (λx. x + 1)) of Act g -> g n end";
    check("unbox", source, &[], Unbox);
    for main in [
        "[Act id]",
        "show (1, Just (Act id))",
        "Act id == Act id",
        "throw out(Act id)",
        "λm. Act (λx. x + m)",
    ] {
        leaves_alone(&format!("data Act = Act (Int -> Int)  def main = {main}"), &[], Unbox);
    }
}

#[test]
fn narrow_follows_numbers_through_fields() {
    let source = "data T a = E | T a (T a)\n\
        def has t u = case (t, u) of (T x r, T y _) -> x == y || has r u | _ -> False end\n\
        def main n = has (T 1 E) (T (n + 1) E)";
    check("narrow_words", source, SIMPLIFIED, Narrow);
    let holding =
        |field| source.replace("(T 1 E) (T (n + 1) E)", &format!("(T {field} E) (T {field} E)"));
    check("narrow_plain", &holding("[n]"), SIMPLIFIED, Narrow);
    // A comparison of these may fail, or force a thunk.
    for field in ["[λx. x + n]", "(Just (from n))"] {
        let [_, after] = apply(&holding(field), SIMPLIFIED, Narrow);
        assert!(after.contains("if words") && !after.contains("ComparePlain"), "{after}");
    }
}

#[test]
fn parameters_that_are_constant_or_unused_go() {
    let source = "def f step unused n = if n < 0 then n else f step unused (n - step)\n\
        def main n = f 3 n n";
    check("parameters", source, STRICT, Parameters);
}

#[test]
fn raise_arity_passes_all_arguments_at_once() {
    let source = "def adder n = let !m = n * n in λx. x + m\ndef main n = adder n 1";
    check("raise_arity", source, &[], RaiseArity);
}

#[test]
fn eta_expand_moves_a_cheap_recursion_into_its_closure() {
    let source = "def slow n = if n == 0 then 0 else slow (n - 1)\n\
        def adds n = if n == 0 then λx. x else let rest = adds (n - 1) in λx. 1 + rest x\n\
        def main n = map (adds n) [1, 2]";
    check("eta_expand", source, TIDIED, EtaExpand);
    // Work that was shared would be repeated, or the link is more than applied once.
    for (old, new) in [
        ("n == 0 then λ", "slow n == 0 then λ"),
        ("adds (n - 1)", "adds (slow n)"),
        ("in λx. 1 +", "; m = slow n in λx. m +"),
        ("n == 0 then λ", "(print \"a\" >> n) == 0 then λ"),
        ("1 + rest x", "rest (rest x)"),
    ] {
        leaves_alone(&source.replace(old, new), TIDIED, EtaExpand);
    }
}

#[test]
fn eta_expand_gives_no_closure_data_that_a_finished_thunk_drops() {
    let source = "def skip fs = case fs of [] -> λx. x | _ :: r -> let g = skip r in λx. 1 + g x end\n\
        def main n = (try (let !f = skip [id, λx. x + n] in f 0 >> f); catch a(_) = id) 1";
    leaves_alone(source, TIDIED, EtaExpand);
}

#[test]
fn eta_expand_makes_no_closure_lead_to_a_definition() {
    for last in ["case table of [] -> id | _ -> λx. x + 1 end", "λx. x + length table"] {
        let source = format!(
            "def table = range 1 1000
             def adds n = if n == 0 then ({last}) else let rest = adds (n - 1) in λx. 1 + rest x
             def main n = map (adds n) [1, 2]"
        );
        leaves_alone(&source, TIDIED, EtaExpand);
    }
}

#[test]
fn deforest_removes_a_list_between_loops_without_effects() {
    let source = "def down n = case n of 0 -> [] | _ -> n :: down (n - 1) end\n\
        def add xs = case xs of [] -> 0 | x :: rest -> x + add rest end\n\
        def main n = add (down n)";
    check("deforest", source, STRICT, Deforest);
    leaves_alone(&source.replace("n :: down", "print \"a\" >> n :: down"), STRICT, Deforest);
}

#[test]
fn deforest_follows_nested_generators_and_builds_nothing_once_the_consumer_has_stopped() {
    let source = "def seek xs = case xs of [] -> False | x :: rest -> x == 6 || seek rest end\n\
        def main n = let !ys = [n, 2] in seek [x * y | x <- ys, y <- ys]";
    check("deforest_nested", source, &[STRICT, STRICT].concat(), Deforest);
}

#[test]
fn deforest_attempts_arithmetic_ahead_of_a_producer_with_effects() {
    let source = "def down n = case n of 0 -> [] | _ -> print \"a\" >> n :: down (n - 1) end\n\
        def add !sum xs = case xs of [] -> sum | x :: rest -> add (sum + x) rest end\n\
        def main n = add 0 (down n)";
    check("deforest_attempted", source, STRICT, Deforest);
    leaves_alone(&source.replace("sum + x", "print \"b\" >> sum + x"), STRICT, Deforest);
}

#[test]
fn deforest_stops_a_total_producer_early_even_for_a_consumer_with_effects() {
    let source = "def down n = if n > 0 then n :: down (n - 1) else []\n\
        def tell xs = case xs of [] -> () | 5 :: _ -> () | _ :: rest -> print \"a\" >> tell rest end\n\
        def main n = tell (down n)";
    check("deforest_total", source, STRICT, Deforest);
    // These may overflow, or never end.
    for (old, new) in
        [("n > 0", "n != 0"), ("n - 1", "n + 1"), ("n - 1", "n"), ("n ::", "n * n ::")]
    {
        leaves_alone(&source.replace(old, new), STRICT, Deforest);
    }
}

#[test]
fn tail_modulo_cons_makes_a_loop() {
    let source = "def down n = case n of 0 -> [] | _ -> n :: down (n - 1) end\ndef main n = down n";
    check("tail_modulo_cons", source, STRICT, TailModuloCons);
}

#[test]
fn speculate_tries_the_sum_first() {
    check("speculate", "data Box = Box ~Int\ndef main n = Box (n + 1)", &[], Speculate);
}

#[test]
fn speculate_walks_a_little_way() {
    let source = "data Box = Box ~Int\n\
        def fetch !i !xs = case xs of [] -> 0 | x :: rest -> if i == 0 then x else fetch (i - 1) rest end\n\
        def main n = Box (fetch n [1, 2, n])";
    check("speculate_walk", source, STRICT, Speculate);
    // The turns of a recursion that branches would multiply.
    let branching = source.replace("else fetch", "else fetch (i - 2) rest + fetch");
    leaves_alone(&branching, STRICT, Speculate);
}

#[test]
fn speculate_gives_up_where_it_would_throw() {
    let source = "data Box = Box ~Int\ndef main n = Box (100 / n)";
    check("speculate_division", source, SIMPLIFIED, Speculate);
}

#[test]
fn defer_throws_delays_only_the_throw() {
    let source = "def f !n sum = if n == 0 then sum else f (n - 1) (sum + 6 / (n - 3))\n\
        def main n = try f n 0; catch divByZero(x) = x";
    check("defer_throws", source, STRICT, DeferThrows);
    // The sum may never be needed, or would print too soon.
    for (old, new) in [
        ("then sum", "then 0"),
        ("f (n - 1)", "9 / (n - 1) + f (n - 1)"),
        ("sum +", "print \"a\" >> sum +"),
    ] {
        leaves_alone(&source.replace(old, new), STRICT, DeferThrows);
    }
}

#[test]
fn optimistic_marks_what_only_space_keeps_lazy() {
    let source = "def f !k = if k == 0 then 0 else let !big = range 1 k; rest = f (k - 1) in\n\
        if null (reverse big) then rest else rest + 1\ndef main = f 9";
    check("optimistic", source, STRICT, Optimistic);
    // It may never be needed, could not be done twice, or is not shared.
    for (old, new) in [
        ("then rest", "then 0"),
        ("rest = f", "rest = print \"a\" >> f"),
        ("= f 9", "= f (Array.length (Array.set 0 1 (Array.make 1 0)))"),
        ("def f", "pragma strategy name def f"),
    ] {
        leaves_alone(&source.replace(old, new), STRICT, Optimistic);
    }
}

#[test]
fn share_constants_evaluates_a_table_once() {
    let source = "def table = [if 1 < 2 then 5 else throw odd(3)]\ndef main = (table, table)";
    check("share_constants", source, &[], ShareConstants);
    leaves_alone(
        &source.replace("main = (table, table)", "main n = n :: table"),
        &[],
        ShareConstants,
    );
    // It writes, holds a name, may grow, or needs itself.
    for element in [
        "print \"a\" >> throw odd(3) + 1",
        "λx. throw odd(x + 1) + 1",
        "from (throw odd(3))",
        "Array.set 0 1 (Array.make 1 (0 : Int))",
        "length table + throw odd(3)",
    ] {
        let source = source.replace("if 1 < 2 then 5 else throw odd(3)", element);
        leaves_alone(&source, &[], ShareConstants);
    }
}

#[test]
fn strict_apply_asks_the_callee() {
    let source = "def twice f x = f (f x)\ndef main n = twice (λx. x) n";
    check("strict_apply", source, &[], StrictApply);
    let source = source.replace("(f x)", "(case x of 0 -> 1 | _ -> f x end)");
    check("strict_apply_branches", &source, &[], StrictApply);
}

#[test]
fn hoist_statics_allocates_constants_once() {
    check("hoist_statics", "def main n = [n, 2, 3]", &[], HoistStatics);
    let source = "def main n = if n == 0 then chars \"aλ\" else chars (show n)";
    check("hoist_statics_characters", source, TIDIED, HoistStatics);
}

#[test]
fn update_in_place_needs_the_old_version_dead() {
    let source = "def main !n = let !old = Array.make 2 n in\n\
        try let !new = Array.set 0 7 old in Array.get 1 new; catch badIndex(i) = i";
    check("update_in_place", source, STRICT, UpdateInPlace);
    leaves_alone(&source.replace("1 new", "1 new + Array.get 0 old"), STRICT, UpdateInPlace);
}

#[test]
fn simplify_works_nothing_out_twice_but_across_a_call() {
    let source = "def far !n = if n < 0 then far (n + 5) * 2 else n\n\
        def main !n = if n > 1 then (n + 1) * (if n > 1 then (n + 1) * 3 else 0) + far n + (n + 1) else 0";
    check("simplify_repetitions", source, &[CaseOfCase], Simplify);
}
