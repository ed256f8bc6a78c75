//! Results that have no end, and long ones that only seem to have none.

use crate::support::{Folder, engines, ltry};
use ltry::{ErrorKind, compile};

const LAZY: &str = "data Seq a = Nil | Cons a ~(Seq a)
    data Tree = Leaf Int | Fork ~Tree String ~Tree
    def upTo f i n = if i > n then Nil else Cons (f i) (upTo f (i + 1) n)
    def left n = if n == 0 then Leaf (-1) else Fork (left (n - 1)) (show n ^ \"…\") (Leaf (-n))\n";

/// Each way to run a source, with these options.
fn each_way(source: &str, options: &[&str]) -> Vec<crate::support::Outcome> {
    let ways = engines().iter().map(|&engine| ["--engine", engine]).chain([["-O0", "--engine=vm"]]);
    ways.map(|way| ltry(&[&["run", "-e", source], &way[..], options].concat())).collect()
}

#[test]
fn an_endless_result_is_written_until_the_fuel_ends() {
    let sources = [
        ("def main = from 1", "More 1 (More 2 (More 3 "),
        ("pragma strategy name def main = repeat 1", "More 1 (More 1 (More 1 "),
        ("def main = print \"first\" >> (0, [from 1])", "first\n(0, [More 1 (More 2 "),
        ("def naturals = from 0  def main = Just naturals", "Just (More 0 (More 1 "),
        ("def main = streamFilter (λx. x < 3) (from 1)", "More 1 (More 2 "),
    ];
    for (source, start) in sources {
        for outcome in each_way(source, &["--fuel", "200000", "--max-heap", "256K"]) {
            outcome.exits(3).says("`--fuel`");
            let text = &outcome.stdout;
            outcome.require(text.starts_with(start) && text.ends_with("…\n"), start);
        }
    }
}

#[test]
fn an_endless_result_ends_when_its_reader_has_had_enough() {
    let script = "ltry run -e 'def main = from 1' | head -c 22; exit ${PIPESTATUS[0]}";
    Folder::new().shell(script).gives("More 1 (More 2 (More 3").is_quiet();
}

#[test]
fn a_result_that_contains_itself_is_cut_short() {
    let ring = "def ring n = let rec s = foldr (λx rest. More x rest) s (range 1 n) in s\n";
    let mains = [
        ("repeat 1", "More 1 (More 1 (More 1 "),
        ("ring 2", "More 1 (More 2 (More 1 "),
        ("More 0 (ring 1234)", "More 0 (More 1 (More 2 "),
        ("let rec t = Fork (left 150) \"\" t in t", "Fork (Fork (Fork "),
    ];
    for (main, start) in mains {
        for outcome in each_way(&format!("{LAZY}{ring}def main = {main}"), &[]) {
            outcome.exits(3).says("contains itself");
            outcome.require(outcome.stdout.starts_with(start), start);
        }
    }
}

#[test]
fn a_long_result_is_written_as_the_library_displays_it() {
    let mains = [
        "upTo negate 1 99",
        "upTo negate 1 100",
        "upTo (λi. (Just i, ['a'], id, \"… ……\")) 1 1000",
        "let s = upTo id 1 250 in (s, [s, Nil, s], upTo (const s) 1 120)",
        "left 1000",
        "upTo (λi. if i % 300 == 0 then print (show i) >> 0 else i) 1 1000",
        "print \"before\" >> upTo id 1 300",
    ];
    for main in mains {
        let source = format!("{LAZY}def main = {main}");
        let mut output = Vec::new();
        let answer = compile(&source).unwrap().runner().output(&mut output).run().unwrap();
        let (output, result) = (String::from_utf8(output).unwrap(), answer.value().to_string());
        for outcome in each_way(&source, &["--collect", "frequent"]) {
            outcome.gives(&format!("{output}{result}")).is_quiet();
        }
        let report = ltry(&["run", "--json", "-e", &source]).json();
        assert_eq!((&report["output"], &report["result"]), (&output.into(), &result.into()));
        assert_eq!((report.get("value"), &report["ending"]), (Some(&().into()), &"normal".into()));
    }
}

#[test]
fn a_result_that_prints_waits_for_its_output_as_long_as_it_can() {
    let source = "def main = streamMap (λx. print \"\" >> x) (from 1)";
    for outcome in each_way(source, &["--max-heap", "1M"]) {
        outcome.exits(3).says("endless");
        let start = "More 1 (More 2 ";
        outcome.require(outcome.stdout.trim_start().starts_with(start), start);
    }
}

#[test]
fn a_result_that_fails_is_shown_only_if_it_has_been_begun() {
    let failing_at = |n| format!("def main = streamMap (λx. 1 / ({n} - x)) (from 1)");
    ltry(&["run", "-e", &failing_at(5)]).exits(1).prints("").says("divByZero");
    let late = ltry(&["run", "-e", &failing_at(250)]);
    late.exits(1)
        .says("divByZero")
        .require(late.stdout.ends_with("(More 1 …\n"), "the last element");
}

#[test]
fn json_holds_the_start_of_an_endless_result() {
    for (main, error) in [("from 1", "fuel"), ("More 1 (repeat 2)", "heap")] {
        let source = format!("def main = print \"a\" >> {main}");
        let report = ltry(&["run", "--json", "--fuel", "100000", "-e", &source]).exits(3).json();
        assert_eq!((&report["output"], &report["error"]), (&"a\n".into(), &error.into()));
        let result = report["result"].as_str().unwrap();
        assert!(result.starts_with("More 1 (More 2 ") && result.ends_with('…'), "{result:.200}");
    }
}

#[test]
fn without_a_sink_the_error_shows_the_start() {
    let cases = [
        ("def main = from 1", "too long to hold; the result begins `More 1 (More 2 (More 3 "),
        ("def main = repeat 1", "contains itself; the result begins `More 1 (More 1 "),
        ("fix f. x f", "; the result begins `x (x (x "),
    ];
    for (source, message) in cases {
        let runner = compile(source).unwrap().runner().max_heap(1 << 20).normalize(true);
        let error = runner.run().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Heap);
        assert!(error.diagnostics()[0].message().contains(message), "{error}");
    }
}
