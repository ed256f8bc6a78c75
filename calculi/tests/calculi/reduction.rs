//! The three evaluators of λ^try.

use crate::{answer, parse, roomy};
use ltry_calculi::{Ending, Evaluator, Limits, Options, evaluate};
use ltry_frontend::term::Literal;
use ltry_frontend::unit::Calculus;

const EVALUATORS: [Evaluator; 3] = [Evaluator::Rules, Evaluator::HmPlus, Evaluator::Either];

fn check(options: &Options, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(
            answer(Calculus::Try, source, options),
            *expected,
            "{source} by {:?}",
            options.evaluator
        );
    }
}

fn check_all(cases: &[(&str, &str)]) {
    EVALUATORS.into_iter().for_each(|evaluator| check(&Options { evaluator, ..roomy() }, cases));
}

#[test]
fn names_are_lexical_and_fresh() {
    check_all(&[
        ("try throw m(a); catch n(x) = f x; catch m(x) = g x", "g a"),
        ("try (try throw n(a); catch m(x) = f x); catch n(x) = g x", "g a"),
        ("try (try throw n(a); catch n(x) = throw n(f x)); catch n(x) = g x", "g (f a)"),
        ("try throw n(a); catch n(x) = throw m(x); catch m(x) = wrong", "throw m(a)"),
        ("try (λt. try t; catch n(x) = inner) (throw n(a)); catch n(x) = outer", "outer"),
        (
            "(λg. g (λk. g (λj. k a) second) first) (λb tag. try b (λv. throw n(v)); catch n(x) = tag)",
            "first",
        ),
        (
            "try (try (λx. throw n(x)) (throw n(a)); catch n(y) = y); catch n(y) = wrong",
            "throw n(a)",
        ),
        ("(λx y. x y) y", "λy1. y y1"),
    ]);
}

#[test]
fn a_try_is_stuck_while_its_name_is_mentioned() {
    check_all(&[
        ("(try λy. throw n(y); catch n(x) = x) a", "(try λy. throw n(y); catch n(x) = x) a"),
        ("try (λt y. y) (throw n(a)); catch n(x) = x", "λy. y"),
        (
            "try (try x (throw n(a)); catch m(y) = y); catch n(y) = y",
            "try x (throw n(a)); catch n(y) = y",
        ),
        ("try λy. 1 / y; catch divByZero(x) = x", "try λy. 1 / y; catch divByZero(x) = x"),
    ]);
}

#[test]
fn only_the_either_evaluator_splits_a_stuck_catch_block() {
    let unused = "try λy. throw m(y); catch n(x) = a; catch m(x) = b";
    let both = "try f (throw n(a)) (throw m(b)); catch n(x) = a; catch m(x) = b";
    for evaluator in [Evaluator::Rules, Evaluator::HmPlus] {
        check(&Options { evaluator, ..roomy() }, &[(unused, unused), (both, both)]);
    }
    check(
        &Options { evaluator: Evaluator::Either, ..roomy() },
        &[
            (unused, "try λy. throw m(y); catch m(x) = b"),
            (both, "try (try f (throw n(a)) (throw m(b)); catch n(x) = a); catch m(x) = b"),
        ],
    );
}

#[test]
fn operands_run_from_left_to_right_until_one_waits() {
    check_all(&[
        ("x + (1 + 2)", "x + 3"),
        ("f a + (1 + 2)", "f a + (1 + 2)"),
        ("[x, 1 + 2, f a, 1 + 2]", "[x, 3, f a, 1 + 2]"),
        ("x >> b", "b"),
        ("True + x", "True + x"),
        ("False || x && 1 + 2", "x && 1 + 2"),
        ("((1, x) < (2, y), (1, x) < (1, y))", "(True, (1, x) < (1, y))"),
        ("[1] ++ x", "1 :: x"),
        ("case (1, x) of (0, 0) -> a | (1, y) -> y end", "x"),
        ("case (x, 1) of (0, 0) -> a | _ -> b end", "case (x, 1) of (0, 0) -> a | _ -> b end"),
        ("case 1 of [] -> a | _ -> b end", "b"),
        ("try [1, -7 / 2, -7 % 0]; catch divByZero(x) = x", "-7"),
    ]);
}

#[test]
fn misuse_is_a_failure() {
    check_all(&[
        ("1 2", "fails: `1` is not a function"),
        ("True + 1", "fails: `True` is not an Int"),
        ("if 1 then a else b", "fails: `1` is not a Bool"),
        ("case 1 of 0 -> a end", "fails: no case matches `1`"),
        ("[] ++ 2", "fails: `2` is not a list"),
        ("1 == True", "fails: `1` and `True` cannot be compared"),
        (
            "4611686018427387903 + 1",
            "fails: integer overflow: 4611686018427387904 does not fit in an Int",
        ),
    ]);
}

#[test]
fn recursion_and_definitions_unfold() {
    check_all(&[
        ("(fix f. λn. if n == 0 then 1 else n * f (n - 1)) 10", "3628800"),
        ("let rec e n = n == 0 || o (n - 1); o n = n != 0 && e (n - 1) in e 7", "False"),
        ("let rec f x = f in f a", "λx. let rec f = λx. f in f"),
        (
            "pragma untyped def raise v = throw e(v) def main = try raise a; catch e(x) = f x raise",
            "f a raise",
        ),
        (
            "pragma untyped data L a = L ~a def main = case (L (1 + 1), L b) of (L 2, x) -> x end",
            "L b",
        ),
        (
            r#"def main = print (show (map (λx. x * 2) [1, 2], id)) >> ord (head (chars "a"))"#,
            "([2, 4], <function>)\n97",
        ),
        ("data L a = L ~a def main = L (1 + 1)", "L 2"),
        (r#"def main = try parseInt "x"; catch notANumber(s) = parseInt "-12""#, "-12"),
    ]);
}

#[test]
fn by_value_an_argument_runs_first() {
    check(
        &roomy(),
        &[
            ("pragma strategy value try (λx. a) (throw n(b)); catch n(x) = x", "b"),
            ("pragma strategy value try y (throw n(a)); catch n(x) = x", "a"),
            ("pragma strategy value (λx. a) (y ((λw. w) z))", "(λx. a) (y z)"),
            ("pragma strategy value f a ((λw. w) z)", "f a ((λw. w) z)"),
            (
                "pragma strategy value try throw n(f a); catch n(x) = x",
                "try throw n(f a); catch n(x) = x",
            ),
        ],
    );
}

#[test]
fn each_part_is_normalised_on_its_own() {
    for evaluator in [Evaluator::Rules, Evaluator::HmPlus] {
        check(
            &Options { evaluator, normalize: true, ..roomy() },
            &[
                ("(λn. n n) (λf x. f (f x))", "λx x1. x (x (x (x x1)))"),
                ("λy. (throw n((λx. x) y)) a", "λy. throw n(y)"),
                (
                    "try λy. (λx. y) (throw n(a)); catch n(x) = (λz. z) x",
                    "try λy. y; catch n(x) = x",
                ),
                ("λz. case z of (x, y) -> (λa x. a) x end", "λz. case z of (x, y) -> λx1. x end"),
            ],
        );
    }
}

#[test]
fn main_takes_its_arguments() {
    let options =
        Options { arguments: vec![ltry_calculi::Argument::One(Literal::Int(4))], ..roomy() };
    check(&options, &[("def main n = sum (range 1 n)", "10")]);
}

#[test]
fn limits_end_what_would_not_end() {
    for evaluator in EVALUATORS {
        let options = Options { evaluator, ..Options::default() };
        let ending = |source| evaluate(&parse(Calculus::Try, source), &options).ending;
        assert_eq!(ending("(λx. x x) (λx. x x)"), Ending::StepLimit(1_000));
        assert_eq!(ending("(fix f. λx. f (x x)) a"), Ending::SizeLimit(10_000));
        assert_eq!(ending(r#"(fix f. λ!s. f (s ^ s)) "ab""#), Ending::SizeLimit(10_000));
    }
}

#[test]
fn deep_terms_need_no_native_stack_and_survive_collection() {
    let sum = format!("(λx. {}) 1", vec!["x"; 30_000].join(" + "));
    let recursion = "(fix f. λ!n. if n == 0 then 0 else n + f (n - 1)) 5000";
    for evaluator in EVALUATORS {
        let options =
            Options { evaluator, limits: Limits { steps: 1 << 20, size: 1 << 20 }, ..roomy() };
        check(&options, &[(&sum, "30000"), (recursion, "12502500")]);
    }
}
