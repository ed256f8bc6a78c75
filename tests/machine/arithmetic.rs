//! The arithmetic on which processors differ, beside Rust's, in each style of machine code.

use ltry::{Engine, compile};
use ltry_frontend::term::INT_RANGE;

/// `row x y` for each pair, as the interpreter, baseline code and optimised code all give it.
#[track_caller]
fn table(ty: &str, row: &str, xs: &[String], ys: &[String]) -> Vec<String> {
    let [xs, ys] = [xs, ys].map(|it| format!("reverse (reverse ([{}] : [{ty}]))", it.join(", ")));
    let source = format!(
        "def row x y = show ({row})
         def main = unlines [row x y | x <- {xs}, y <- {ys}]"
    );
    let program = compile(&source).unwrap_or_else(|error| panic!("{error}"));
    let ways = [(Engine::Vm, None), (Engine::Jit, Some(0)), (Engine::Auto, Some(1))];
    let answers =
        ways.into_iter().filter(|(engine, _)| engine.is_available()).map(|(engine, hot)| {
            let (answer, stats) = program.runner().engine(engine).hot_after(hot).run_with_stats();
            assert_eq!(
                stats.functions_compiled > 0,
                engine != Engine::Vm && Engine::Jit.is_available()
            );
            answer.unwrap_or_else(|error| panic!("{error}")).value().as_str().unwrap().to_owned()
        });
    let answers = Vec::from_iter(answers);
    assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:#?}");
    answers[0].lines().map(String::from).collect()
}

#[track_caller]
fn ints_agree(row: &str, xs: &[i64], ys: &[i64], expected: impl Fn(i64, i64) -> String) {
    let text = |number: &i64| match number {
        ..0 => format!("{} - 1", number + 1),
        _ => number.to_string(),
    };
    let [x_texts, y_texts] = [xs, ys].map(|it| Vec::from_iter(it.iter().map(text)));
    let pairs = xs.iter().flat_map(|&x| ys.iter().map(move |&y| (x, y)));
    let expected = Vec::from_iter(pairs.map(|(x, y)| expected(x, y)));
    assert_eq!(table("Int", row, &x_texts, &y_texts), expected);
}

/// An `Int` has 63 bits.
fn wrapped(number: i64) -> i64 {
    number << 1 >> 1
}

const LEAST: i64 = *INT_RANGE.start();
const GREATEST: i64 = *INT_RANGE.end();
const INTS: [i64; 10] = [LEAST, LEAST + 1, -(1 << 32), -7, -1, 0, 1, 7, 1 << 31, GREATEST];

#[test]
fn a_number_of_any_length_shows_its_digits() {
    let near = |power: i64| [power - 1, power, -power, power + 9, power * 4 + power / 7];
    let numbers = (0..19).flat_map(|digits| near(10_i64.pow(digits))).chain(INTS);
    ints_agree("x", &Vec::from_iter(numbers), &[0], |x, _| x.to_string());
}

/// x86-64 traps on a divisor of zero, and aarch64 gives zero.
#[test]
fn division_rounds_towards_zero_and_throws_on_zero() {
    let row = "try (x / y, x % y); catch divByZero(_) = (1, 1)";
    ints_agree(row, &INTS[1..], &INTS, |x, y| {
        format!("{:?}", x.checked_div(y).map_or((1, 1), |quotient| (quotient, x % y)))
    });
    // These become multiplications and shifts.
    let row = "[x / 7, x % 7, x / 8, x % 8, x / (-3), x % (-1), x / 1000000007, x % 4294967296]";
    ints_agree(row, &INTS, &[0], |x, _| {
        format!("{:?}", [x / 7, x % 7, x / 8, x % 8, x / -3, 0, x / 1_000_000_007, x % (1 << 32)])
    });
}

/// A reciprocal is least exact for the largest dividends, on either side of a multiple.
#[test]
fn division_by_a_constant_is_exact_to_the_edges() {
    let around = |bits: u32| [(1 << bits) - 1, (1 << bits) + 1];
    let divisors = [2, 3, 16, 31, 32, 47, 61].into_iter().flat_map(around);
    for divisor in divisors.chain([6, 10, 1_000_003, GREATEST - 1, GREATEST]) {
        let multiples = [LEAST / divisor, -1, 0, 1, GREATEST / divisor].map(|it| it * divisor);
        let near = multiples.into_iter().flat_map(|it| [it - 1, it, it + 1]);
        let xs = Vec::from_iter(near.chain(INTS).filter(|it| INT_RANGE.contains(it)));
        let row = format!(
            "[x / {divisor}, x % {divisor}, if x >= 0 then x / {divisor} + x % {divisor} else 0]"
        );
        ints_agree(&row, &xs, &[0], |x, _| {
            let (quotient, remainder) = (x / divisor, x % divisor);
            format!("{:?}", [quotient, remainder, if x >= 0 { quotient + remainder } else { 0 }])
        });
    }
}

/// The profile has only small naturals, so each other operand is at an edge of the quick way or past it.
#[test]
fn a_division_that_expects_small_naturals_takes_any_number() {
    let powers = [29, 30, 31, 32, 33, 40, 41, 42, 43, 44, 58, 59, 60, 61].map(|bits| 1_i64 << bits);
    let edges = powers.into_iter().flat_map(|it| [it - 2, it - 1, it, it + 1, -it]);
    let xs = Vec::from_iter((0..4).chain(edges).chain(INTS[1..].iter().copied()));
    for divisor in [1, 2, 3, 7, 8, 1_000_003, (1 << 20) - 1, 1_000_000_007, (1 << 31) + 1, 1 << 40]
    {
        let last_multiples = powers.map(|it| it / divisor * divisor).map(|it| [it - 1, it]);
        let xs = [&xs[..], last_multiples.as_flattened()].concat();
        let row = format!("(x / {divisor}, x % {divisor})");
        ints_agree(&row, &xs, &[0], |x, _| format!("{:?}", (x / divisor, x % divisor)));
    }
    let ys = [1, 2, 3, 5, 7, 10, (1 << 31) - 1, 1 << 31, 1 << 32, -1, -7];
    let row = "try (x / y, x % y); catch divByZero(_) = (1, 1)";
    ints_agree(row, &xs, &ys, |x, y| format!("{:?}", (x / y, x % y)));
}

/// Both processors would look only at the low bits of the count.
#[test]
fn a_shift_by_any_count_drops_bits() {
    let row = "(Bits.shiftLeft x y, Bits.shiftRight x y, Bits.count x, Bits.wrappingMul x y)";
    ints_agree(row, &INTS, &[0, 1, 31, 32, 62, 63, 64, 65, 256, GREATEST], |x, y| {
        let (count, ones) = (y.min(63), (x << 1).count_ones());
        format!("{:?}", (wrapped(x << count), x >> count, ones, wrapped(x.wrapping_mul(y))))
    });
}

/// aarch64 has no flag for the overflow of a product.
#[test]
fn an_overflow_is_found_at_its_very_edge() {
    let source = "def main op x y = if op == 0 then x * y else if op == 1 then x + y
        else if op == 2 then x - y else try x / y; catch divByZero(_) = 0";
    let program = compile(source).unwrap();
    let cases = [
        (0, 1 << 31, 1 << 31, None),
        (0, 1 << 31, -(1 << 31), Some(LEAST)),
        (0, 1 << 32, 1 << 32, None),
        (0, LEAST, -1, None),
        (1, GREATEST, 1, None),
        (1, LEAST, GREATEST, Some(-1)),
        (2, 0, LEAST, None),
        (2, -1, LEAST, Some(GREATEST)),
        (3, LEAST, -1, None),
        (3, LEAST, 1, Some(LEAST)),
    ];
    for engine in [Engine::Vm, Engine::Jit].into_iter().filter(|engine| engine.is_available()) {
        for (op, x, y, expected) in cases {
            let runner = program.runner().engine(engine).argument(op).argument(x).argument(y);
            let found = runner.run().map(|answer| answer.value().as_int().unwrap());
            let found = found.inspect_err(|error| assert!(error.to_string().contains("overflow")));
            assert_eq!(found.ok(), expected, "operation {op} on {x} and {y}, by {engine:?}");
        }
    }
}

fn texts<const COUNT: usize>(texts: [&str; COUNT]) -> [String; COUNT] {
    texts.map(String::from)
}

/// Rounded once, as by aarch64's `fmadd`, the first would be 2⁻⁵⁴.
#[test]
fn a_product_is_rounded_before_it_is_added() {
    let row = "(x * y - 1.0, 1.0 - x * y, -(x * y) + 1.0)";
    let found = table("Float", row, &texts(["0.1"; 4]), &texts(["10.0"; 4]));
    assert_eq!(found, ["(0.0, 0.0, 0.0)"; 16]);
}

/// The one that `0 / 0` makes has its sign set on x86-64, and clear on aarch64.
#[test]
fn every_nan_is_like_every_other() {
    let nans = texts(["0.0 / 0", "-(0.0 / 0)", "Float.sqrt (-1)", "1.0 / 0 - 1.0 / 0"]);
    let row =
        "(Just (x * y), Float.fixed 1 (-x), [x == y, x < y, x <= y, x > 0.0, 0.0 >= y, x != y],
        [compare x y, compare [x] [-y], compare x (1.0 / 0)])";
    let expected = r#"(Just NaN, "NaN", [False, False, False, False, False, True], [EQ, EQ, GT])"#;
    assert_eq!(table("Float", row, &nans, &nans), [expected; 16]);
}

#[test]
fn conversions_round_as_rust_does() {
    let numbers =
        [(1 << 53) + 1, (1 << 53) + 3, -(1 << 53) - 1, LEAST + 1024, GREATEST - 1024, -1, 0];
    let row = "(toInt (toFloat x), toInt (toFloat x / 3.0), toInt (toFloat x * 0.75))";
    ints_agree(row, &numbers, &[0, 1], |x, _| {
        let x = x as f64;
        format!("{:?}", (x as i64, (x / 3.0) as i64, (x * 0.75) as i64))
    });
}
