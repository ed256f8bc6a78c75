use crate::{accepted, check, inspected, refused};
use insta::assert_snapshot;
use ltry_frontend::unit::Calculus::{self, *};
use ltry_frontend::unit::Strategy;
use ltry_frontend::{Options, analyse_text, desugar, print};

#[test]
fn keywords_of_one_calculus_are_identifiers_in_the_others() {
    accepted(Try, "λmu box newPrompt with μ ν. mu");
    accepted(Cdc, "λtry catch throw def mark. try");
    assert!(refused(LambdaMu, "λμ. 1").starts_with("expected a variable"));
}

#[test]
fn only_an_inspected_lambda_mu_term_may_be_open() {
    assert_eq!(refused(LambdaMu, "μa.[a] x"), "unknown variable `x`");
    assert!(inspected(LambdaMu, "μa.[a] x").1.unit.is_some());
}

#[test]
fn the_strategy_is_fixed() {
    let options = Options { calculus: Cdc, strategy: Some(Strategy::Need), ..Options::default() };
    assert_eq!(
        analyse_text("1", &options).1.diagnostics[0].title,
        "this calculus is always evaluated by value"
    );
}

#[test]
fn syntax_errors() {
    let reports = [
        check(LambdaMu, &["mu a. a"]),
        check(Cdc, &["def main = 1", "pushPrompt newPrompt"]),
        check(Iswim, &["catch 1 with h", "catch 1 with λx k j. x"]),
        check(
            Modal,
            &["nu X. 1", "raise X 1", "choose (nu X : Int. 1 handle { X x -> x | X y -> y })"],
        ),
    ];
    assert_snapshot!(reports.join("\n========\n"));
}

#[test]
fn modal_types() {
    let cases = [
        "λx. box x",
        "λx y. let box u = x; box v = y in box (u v)",
        "λ(x : □ Int). unbox x",
        "ν X : [Int]. catch X (throw X [1])",
        "let twice f x = f (f x) in (twice (λn. n + 1) 1, twice (λb. b) True)",
        "choose (nu X : Int. let rec f (n : Int) : Box{X} Int = box (raise X n) in catch X (unbox (f 1)))",
        "choose (nu X : Int. choose (nu Y : Int. mark Y (mark X (recall X k. recall Y j. 1))))",
        "choose (nu X : Int. catch X (mark X (raise X 1)))",
    ];
    assert_snapshot!(check(Modal, &cases));
}

#[test]
fn modal_type_errors() {
    let cases = [
        "choose (nu X : Int. catch X ((λn. raise X n) 1))",
        "choose (nu X : Int. let b = box (raise X 1) in unbox b)",
        "choose (nu X : Int. 1 handle { X x -> raise X x })",
        "choose (nu X : Int. let f (n : Int) : Box Int = box (raise X n) in 1)",
        "choose (nu X : Int. catch X (raise X True))",
        "choose (nu X : Int. box (raise X 1))",
        "λkeep. choose (nu X : Int. keep (box (raise X 1)) + 1)",
        "choose (nu X : Int. recall X k. 1)",
        "choose (nu X : Int. mark X (recall X k. unbox (k (box 1))))",
        "choose (nu X : Int. choose (nu Y : Int. mark X (mark Y (recall X k. 1))))",
        "choose (nu X : Int. let rec f n = box (recall X k. unbox (f n)) in 1)",
        "choose (nu X : Int. mark X (recall X k. catch X (throw X 1)))",
        "choose (nu X : Int. mark X (let f = recall X k. 1 in f 1 + f True))",
        "1 + box 1",
    ];
    assert_snapshot!(check(Modal, &cases));
}

#[test]
fn desugaring() {
    let image = |(calculus, source): (Calculus, &str)| {
        let unit = desugar(accepted(calculus, source));
        unit.terms.validate().unwrap();
        format!("{source}\n  ⇒ {}\n", print::term(&unit.terms, unit.root))
    };
    let cases = [
        (LambdaMu, "μa.[a] 1"),
        (LambdaMu, "μa.[a] 1 + μ_.[a] μb.[free] 2"),
        (Iswim, "catch throw 1 with λx. x"),
        (Iswim, "let f x y = x in catch f 1 2 with λx k. k x"),
        (Modal, "nu X : Int. let box u = box (raise X 1) in u handle { X x -> x }"),
        (Modal, "nu X : Int. mark X (recall X k. mark X (unbox (k (box 1))))"),
    ];
    assert_snapshot!(cases.map(image).join("\n"));
}
