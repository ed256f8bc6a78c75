//! The three types of number, beside Rust's.

use crate::{all_give, value};
use ltry::Strategy;

#[test]
fn known_values() {
    all_give(&[
        ("product [toInteger n | n <- [1 .. 25]]", "15511210043330985984000000"),
        ("((pow 2 100 / pow 3 40 : Integer), -(pow 2 100) % (7 : Integer))", "(104267600099, -2)"),
        (
            "(gcd (pow 2 70) (pow 6 30 : Integer), abs (-pow 10 20 : Integer))",
            "(1073741824, 100000000000000000000)",
        ),
        ("try pow (10 : Integer) 30 / 0; catch divByZero(n) = toInteger n", "4611686018427387903"),
        (
            "(Integer.powMod 2 1000 1000000007, Integer.powMod (-2) 3 5, Integer.powMod 5 0 1)",
            "(688423210, 2, 0)",
        ),
        (
            r#"map (λs. try Integer.parse s; catch notANumber(_) = 0) [" -12 ", "1e3", ""]"#,
            "[-12, 0, 0]",
        ),
        ("(0.1 + 0.2, 1e21, 1.5e-7, 2.0, -0.0)", "(0.30000000000000004, 1e21, 1.5e-7, 2.0, -0.0)"),
        ("(1.0 / 0, -1.0 / 0, 0.0 / 0)", "(Infinity, -Infinity, NaN)"),
        (
            "(map round [0.5, 1.5, 2.5, -0.5], floor (-0.5), ceiling 0.5, toInt (-2.9))",
            "([0, 2, 2, 0], -1, 1, -2)",
        ),
        (
            "let nan = 0.0 / 0 in (nan == nan, [nan] == [nan], (1, nan) < (1, 2.0), Just nan != Just nan)",
            "(False, False, False, True)",
        ),
        (
            "let nan = 0.0 / 0 in (compare nan nan, compare [nan] [1 / 0], sort [nan, 2, -1])",
            "(EQ, GT, [-1.0, 2.0, NaN])",
        ),
        ("(0.0 == -0.0, [0.0] == [-0.0], compare 0.0 (-0.0))", "(True, True, EQ)"),
        (
            "(toInteger 1e30, toFloat (pow (2 : Integer) 2000), toFloat 3)",
            "(1000000000000000019884624838656, Infinity, 3.0)",
        ),
        (
            "(Float.fixed 2 2.675, Float.fixed 0 (-1.5), Float.fixed 3 1)",
            r#"("2.67", "-2", "1.000")"#,
        ),
        (
            r#"map (λs. try Float.parse s; catch notANumber(_) = -1) ["3", " 2.5e3", "x", "Infinity"]"#,
            "[3.0, 2500.0, -1.0, Infinity]",
        ),
        (
            "(Float.sqrt 2, Float.pow 2 0.5, Float.atan2 1 1 * 4 == Float.pi, Float.logBase 2 8)",
            "(1.4142135623730951, 1.4142135623730951, True, 3.0)",
        ),
        (
            "map (λf. f 0) [Float.sin, Float.cos, Float.tan, Float.exp, Float.asin, Float.atan, Float.sinh, Float.cosh, Float.tanh]",
            "[0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]",
        ),
        (
            "(Float.acos 1, Float.log 1, Float.isNaN (Float.sqrt (-1)), Float.isInfinite (-Float.infinity))",
            "(0.0, 0.0, True, True)",
        ),
        (
            "(Bits.and 12 10, Bits.or 12 10, Bits.xor 12 10, Bits.not 0, Bits.count (-1), Bits.test 4 2)",
            "(8, 14, 6, -1, 63, True)",
        ),
        (
            "(Bits.shiftLeft 1 62, Bits.shiftLeft 1 63, Bits.shiftRight (-8) 1, Bits.shiftRight (-8) 99)",
            "(-4611686018427387904, 0, -4, -1)",
        ),
        (
            "(Bits.wrappingAdd 0x3fffffffffffffff 1, Bits.wrappingMul 0x3fffffffffffffff 0b100)",
            "(-4611686018427387904, -4)",
        ),
    ]);
}

/// A list of the results of each operator on each pair, where the optimiser cannot see the operands.
fn table(ty: &str, operands: &[String], results: &str) -> String {
    let operands = format!("([{}] : [{ty}])", operands.join(", "));
    let source = format!("let xs = reverse (reverse {operands}) in [{results} | x <- xs, y <- xs]");
    value(&source, Strategy::Need)
}

fn pairs<T: Copy>(operands: &[T], row: impl Fn(T, T) -> String) -> String {
    let rows = operands.iter().flat_map(|&x| operands.iter().map(move |&y| (x, y)));
    format!("[{}]", rows.map(|(x, y)| row(x, y)).collect::<Vec<_>>().join(", "))
}

fn truth(holds: bool) -> &'static str {
    if holds { "True" } else { "False" }
}

#[test]
fn integers_agree_with_rust_on_both_sides_of_each_representation() {
    let edges = [2, 28, 55, 56, 62, 63].into_iter().map(|bits| 1i128 << bits);
    let operands: Vec<_> = edges.flat_map(|edge| [edge - 1, edge, -edge, -edge - 1]).collect();
    let texts: Vec<_> = operands.iter().map(i128::to_string).collect();
    let found =
        table("Integer", &texts, "(x + y, x - y, x * y, x / y, x % y, x < y, x + y - y == x)");
    let row = |x: i128, y: i128| {
        let (sum, difference, product, is_less) = (x + y, x - y, x * y, truth(x < y));
        format!("({sum}, {difference}, {product}, {}, {}, {is_less}, True)", x / y, x % y)
    };
    assert_eq!(found, pairs(&operands, row));
}

#[test]
fn floats_agree_with_rust_on_both_sides_of_each_representation() {
    let edges = [-1074, -1022, -64, -63, -62, 0, 64, 65, 66, 1023].map(|it| 2f64.powf(it.into()));
    let operands: Vec<_> =
        edges.iter().flat_map(|it| [*it, -it.next_down()]).chain([0.0]).collect();
    let shown = |x: f64| format!("{x:?}").replace("inf", "Infinity");
    let texts: Vec<_> = operands.iter().copied().map(shown).collect();
    let found = table("Float", &texts, "(x + y, x - y, x * y, x / y, x < y, [x] == [y])");
    let row = |x: f64, y: f64| {
        let results = [x + y, x - y, x * y, x / y].map(shown).join(", ");
        format!("({results}, {}, {})", truth(x < y), truth(x == y))
    };
    assert_eq!(found, pairs(&operands, row));
}

#[test]
fn what_does_not_fit_an_int_overflows() {
    for expression in
        ["toInt 1e19", "round (0.0 / 0)", "toInt (pow (2 : Integer) 62)", "toInteger (1.0 / 0)"]
    {
        let found = value(expression, Strategy::Need);
        assert!(found.contains("overflow"), "{expression} gives {found}");
    }
}

#[test]
fn long_integers_agree_with_dashu() {
    use dashu_int::IBig;
    // Carries and borrows run through whole words.
    let edges = [0_usize, 64, 128, 192, 200, 256, 320, 640].map(|bits| IBig::ONE << bits);
    let near = |edge: &IBig| -> [IBig; 4] {
        [edge - 1, edge.clone(), -(edge * 12345u32 / 7u8), edge * 3u8 - 1u8]
    };
    let operands: Vec<IBig> = edges.iter().flat_map(near).filter(|it| !it.is_zero()).collect();
    let texts: Vec<_> = operands.iter().map(IBig::to_string).collect();
    let found = table("Integer", &texts, "(x + y, x - y, x * y, x / y, x % y, x - y + y == x)");
    let row = |x: &IBig, y: &IBig| {
        format!("({}, {}, {}, {}, {}, True)", x + y, x - y, x * y, x / y, x % y)
    };
    assert_eq!(found, pairs(&operands.iter().collect::<Vec<_>>(), row));
    let shrunk = "let long = pow (2 : Integer) 640000; short = pow (3 : Integer) 100 in long + short - long == short";
    assert_eq!(value(shrunk, Strategy::Need), "True");
}
