//! Structures far deeper than any native stack.

use crate::support::{ltry, pure_engines};
use ltry::View;

const NATURALS: &str = "data N = Z | S N
def build n acc = if n == 0 then acc else let !next = S acc in build (n - 1) next
def depth n = case n of Z -> 0 | S m -> 1 + depth m end\n";

#[test]
fn ten_million_deep_is_collected_compared_and_recursed_on() {
    let source = format!(
        "{NATURALS} def main n = let a = build n Z; b = build (n + 1) Z in (a == b, a < b, depth a)"
    );
    for engine in pure_engines() {
        ltry(&["run", "--engine", engine, "-e", &source, "10000000"])
            .gives("(False, True, 10000000)");
    }
}

#[test]
fn ten_million_deep_is_shown() {
    let source = format!("{NATURALS} def main n = show (build n Z)");
    let expected = ["S (".repeat(9_999_999), "S Z".into(), ")".repeat(9_999_999)].concat();
    ltry(&["run", "-e", &source, "10000000"]).gives(&expected);
}

#[test]
fn ten_million_deep_is_read_back_compared_printed_and_dropped_by_the_host() {
    let program = ltry::compile(&format!("{NATURALS} def main n = build n Z")).unwrap();
    let value = program.runner().argument(10_000_000).run().unwrap().into_value();
    let View::Data("S", mut fields) = value.view() else { panic!("it is no successor") };
    assert!(value == value.clone());
    assert!(value != fields.next().unwrap());
    assert_eq!(value.to_string().len(), 4 * 10_000_000 - 1);
}

#[test]
fn the_numeral_for_five_million_is_decoded_and_printed() {
    let source = "let five = λf x. f (f (f (f (f x)))); ten = λf x. five f (five f x);
                      six = λf x. f (five f x) in λf. five (six ten f)";
    ltry(&["run", "--as", "nat", "-e", source]).gives("5000000");
    let expected = ["λf x. ".into(), "f (".repeat(4_999_999), "f x".into(), ")".repeat(4_999_999)];
    ltry(&["run", "--normalize", "-e", source]).gives(&expected.concat());
}
