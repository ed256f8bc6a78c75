//! The rules of the four control calculi.

use crate::{answer, roomy};
use ltry_frontend::unit::Calculus;

fn check(calculus: Calculus, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(answer(calculus, source, &roomy()), *expected, "{source}");
    }
}

#[test]
fn lambda_mu() {
    check(
        Calculus::LambdaMu,
        &[
            ("1 + (μa.[a] 10 * (μ_.[a] 5))", "6"),
            ("μa.[a] (λx. 1) (μ_.[a] 2)", "1"),
            ("(λy. μa.[a] y (λx. μb.[a] x)) (λk. 1 + k 7) * 2", "14"),
            ("μa.[a] (1, λx. μ_.[a] x)", "(1, <function>)"),
        ],
    );
}

#[test]
fn cdc() {
    check(Calculus::Cdc, &[
        (
            "let shift p f = withSubCont p (λk. pushPrompt p (f (λv. pushPrompt p (pushSubCont k v))));
                 p = newPrompt in 1 + pushPrompt p (2 * shift p (λk. k (k 5)))",
            "21",
        ),
        (
            "let p = newPrompt; q = newPrompt in pushPrompt p (1 + pushPrompt q
               (10 + withSubCont p (λk. pushSubCont k (withSubCont q (λ_. 100)))))",
            "101",
        ),
        ("withSubCont newPrompt (λk. 1)", "fails: the prompt #0 has not been pushed"),
        ("pushSubCont 1 2", "fails: `1` is not a subcontinuation"),
    ]);
}

#[test]
fn iswim() {
    check(
        Calculus::Iswim,
        &[
            ("catch 1 + 6 / 0 with λx k. if x == 0 then k 1000 else throw x", "1001"),
            ("catch 1 / 0 + 2 / 0 with λx k. k 5", "5 + throw 0"),
            ("catch 1 + throw 4 with λx. x * 10", "40"),
            ("(catch 1 + (λx. x) with λx. x, catch 7 8 with λx. x)", "(2, 7)"),
        ],
    );
}

#[test]
fn modal() {
    let with_names = |body| format!("choose (nu X : Int. choose (nu Y : Int. {body}))");
    for (body, expected) in [
        ("(1 - raise X (raise Y 10)) handle { X x -> x + 2 | Y y -> y + 3 }", "13"),
        ("((1 - raise X 0) handle { Y y -> 2 - raise X y }) handle { X x -> x + 1 }", "1"),
        ("let box u = box (raise X 1) in catch X u + (u handle { X x -> x + 20 })", "22"),
        ("1 + mark X (10 + recall X f. let box u = f (f (box 100)) in mark X u)", "121"),
        ("1 + mark X (10 + recall X f. 100)", "101"),
    ] {
        check(Calculus::Modal, &[(&with_names(body), expected)]);
    }
}
