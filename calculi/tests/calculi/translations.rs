//! λ^try → λμ → CDC.

use crate::{answer, parse, roomy};
use ltry_calculi::{Target, translate};
use ltry_frontend::unit::Calculus;

fn image(calculus: Calculus, source: &str, target: Target) -> String {
    translate(&parse(calculus, source), target).unwrap_or_else(|error| error.title)
}

#[test]
fn images_are_those_of_the_literature() {
    assert_eq!(
        image(Calculus::Try, "try throw n(z); catch n(x) = x", Target::LambdaMu),
        "μn.[n] μ_.[n] (λx. x) z"
    );
    assert_eq!(image(Calculus::Try, "throw n(z)", Target::LambdaMu), "μ_.[n] c_n z");
    assert_eq!(
        image(Calculus::LambdaMu, "μa.[a] (λx. x) 1", Target::Cdc),
        "(λP0. pushPrompt P0 (withSubCont P0 (λa. pushPrompt P0 (pushSubCont a ((λx. x ()) (λ_. 1)))))) newPrompt"
    );
}

#[test]
fn images_give_the_same_result() {
    for (source, expected) in [
        ("try (λx. 1) (throw n(2)); catch n(x) = x", "1"),
        ("pragma strategy value try (λx. 1) (throw n(2)); catch n(x) = x", "2"),
        ("try [6 / 2, 7 % (1 - 1)]; catch divByZero(x) = [x]", "[7]"),
        ("(λmu newPrompt μx. try throw mu(mu + newPrompt + μx); catch mu(x) = x) 1 2 3", "6"),
        ("(fix f. λn. if n == 0 then 1 else n * f (n - 1)) 5", "120"),
        (
            "pragma untyped def f n = if n == 0 then throw e(0) else try f (n - 1); catch e(x) = throw e(x + 1)
             def main = try f 3; catch e(x) = x",
            "3",
        ),
        (r#"def main = head (map print ["a"]) >> sum (range 1 3)"#, "a\n6"),
    ] {
        for (target, calculus) in [(Target::LambdaMu, Calculus::LambdaMu), (Target::Cdc, Calculus::Cdc)] {
            let image = image(Calculus::Try, source, target);
            assert_eq!(answer(calculus, &image, &roomy()), expected, "{image}");
        }
    }
}

#[test]
fn nested_handlers_do_not_multiply() {
    let rethrow = "; catch n(x) = if x < 0 then throw n(0) else throw n(x + 1))";
    let nested = |depth| {
        format!("try {}throw n(0){}; catch n(x) = x", "(try ".repeat(depth), rethrow.repeat(depth))
    };
    let image = |depth| image(Calculus::Try, &nested(depth), Target::LambdaMu);
    assert!(image(40).len() < 3 * nested(40).len());
    assert_eq!(answer(Calculus::LambdaMu, &image(5), &roomy()), "5");
}

#[test]
fn what_has_no_image_is_refused() {
    assert!(image(Calculus::Try, "def main = Just 1", Target::Cdc).contains("constructor"));
    assert!(image(Calculus::Try, "def main = parseInt (show 1)", Target::Cdc).contains("built-in"));
    assert!(image(Calculus::Cdc, "1", Target::LambdaMu).contains("no such translation"));
}
