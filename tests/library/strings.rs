//! The functions on strings, against Rust's, for random texts of every length that is treated apart.

use crate::value;
use ltry::Strategy;

const ALPHABETS: [&str; 3] = ["ab ,", "aZ@[`{z A,\t\n\r\u{b}", "aÉé ,\u{a0}\u{2003}λ"];
/// Around a word, a small object, the longest piece of a rope and the longest that a shortcut scans.
const LENGTHS: [usize; 14] = [0, 1, 2, 7, 8, 9, 16, 40, 231, 233, 511, 514, 2000, 16_390];

fn is_space(character: char) -> bool {
    " \t\n\u{b}\u{c}\r\u{a0}".contains(character)
}

fn literal(text: &str) -> String {
    format!("\"{}\"", text.escape_unicode())
}

fn list<'t>(texts: impl Iterator<Item = &'t str>) -> String {
    format!("[{}]", texts.map(literal).collect::<Vec<_>>().join(", "))
}

/// What should be true of `t`, which is the text.
fn claims(text: &str, rng: &mut fastrand::Rng) -> Vec<String> {
    let count = text.chars().count();
    let [from, to] = [(); 2].map(|()| rng.isize(-2..count as isize + 3));
    let within = (0..).zip(text.chars()).filter(|(at, _)| (from..to).contains(at));
    let slice: String = within.map(|(_, character)| character).collect();
    let words = || text.split(is_space).filter(|word| !word.is_empty());
    let position = text.find(", ").map(|offset| text[..offset].chars().count());
    [
        ("String.length t", count.to_string()),
        (&format!("String.slice ({from}) ({to}) t"), literal(&slice)),
        ("String.indexOf \", \" t", position.map_or("Nothing".into(), |at| format!("Just {at}"))),
        ("splitOn ',' t", list(text.split(','))),
        ("splitOn 'é' t", list(text.split('é'))),
        ("String.split \"a \" t", list(text.split("a "))),
        ("words t", list(words())),
        ("words t", "filter (!= \"\") (splitWhen isSpace t)".into()),
        ("trim t", literal(text.trim_matches(is_space))),
        ("String.toUpper t", literal(&text.to_uppercase())),
        ("String.toLower t", literal(&text.to_lowercase())),
        ("join \"\" (words t)", literal(&words().collect::<String>())),
        ("join \"<λ-between>\" (splitOn ',' t)", literal(&text.replace(',', "<λ-between>"))),
        ("join t [t, \"\", t]", "t ^ t ^ t ^ t".into()),
    ]
    .map(|(found, expected)| format!("{found} == {expected}"))
    .into()
}

#[test]
fn they_agree_with_rust_on_flat_strings_and_on_ropes() {
    let mut rng = fastrand::Rng::with_seed(0);
    for (alphabet, length) in ALPHABETS.iter().flat_map(|it| LENGTHS.map(|length| (it, length))) {
        let alphabet: Vec<char> = alphabet.chars().collect();
        let text: String = (0..length).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
        let (claims, half) = (claims(&text, &mut rng), length / 2);
        let source = format!(
            "let wrong t = [i | (i, False) <- zip [0 .. 99] [{}]]; whole = {} in
             (wrong whole, wrong (String.take {half} whole ^ String.drop {half} whole))",
            claims.join(", "),
            literal(&text),
        );
        assert_eq!(value(&source, Strategy::Need), "([], [])", "for {text:?}");
    }
}

#[test]
fn a_separator_is_evaluated_only_if_it_is_needed() {
    let source = r#"(join (error "x") [], join (error "x") ["a"], splitOn (error "x") "")"#;
    assert_eq!(value(source, Strategy::Need), r#"("", "a", [""])"#);
}

#[test]
fn joining_a_long_string_does_not_copy_it() {
    let source = r#"String.length (foldl (λt i. join "," [t, show (i % 10)]) "" [1 .. 300000])"#;
    assert_eq!(value(source, Strategy::Need), "600000");
}
