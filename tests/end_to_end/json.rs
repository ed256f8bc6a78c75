//! `--json`: one object on standard output, whatever happens.

use crate::support::{Folder, ltry};
use serde_json::{Value, json};

fn run(source: &str) -> Value {
    ltry(&["run", "--json", "-e", source]).json()
}

#[test]
fn a_result_comes_as_text_and_as_data() {
    let report =
        run(r#"def main = print "a\"\\\u{1}é" >> print "" >> (Just ['x'], "s", True, ())"#);
    let expected = json!({
        "output": "a\"\\\u{1}é\n\n",
        "result": r#"(Just ['x'], "s", True, ())"#,
        "value": [{ "constructor": "Just", "fields": [["x"]] }, "s", true, []],
        "ending": "normal", "diagnostics": [], "error": null, "exit": 0,
    });
    assert_eq!(report, expected);
    let numeral = ltry(&["run", "--json", "--as", "nat", "-e", "λf x. f x"]).json();
    assert_eq!((&numeral["result"], &numeral["value"]), (&json!("1"), &json!(1)));
}

#[test]
fn what_is_not_data_or_is_too_deep_comes_as_text_alone() {
    let deep = run("data N = Z | S N  def main = foldl (λn _. S n) Z (range 1 1000)");
    assert_eq!(deep["value"], Value::Null);
    assert!(deep["result"].as_str().unwrap().starts_with("S (S ("));
    let stuck = run("try λy. throw n(z); catch n(x) = x");
    assert_eq!((&stuck["value"], &stuck["ending"]), (&Value::Null, &json!("stuck")));
    assert_eq!(stuck["diagnostics"][0]["severity"], "note");
}

#[test]
fn a_diagnostic_has_its_place() {
    let report = run("def main =\n  \"日本\" ^ lenght");
    assert_eq!((&report["error"], &report["exit"]), (&json!("source"), &json!(2)));
    let diagnostic = &report["diagnostics"][0];
    let label = json!({
        "file": "<expr>", "line": 2, "column": 10, "end_line": 2, "end_column": 16,
        "message": "not in scope",
    });
    assert_eq!(diagnostic["labels"], json!([label]));
    assert_eq!(diagnostic["hint"], "did you mean `length`?");
    assert!(diagnostic["rendered"].as_str().unwrap().contains("<expr>:2:10"));
}

#[test]
fn each_failure_has_a_keyword() {
    let failures: [(&[&str], &str, i32); 12] = [
        (&["run", "absent.ltry"], "unreadable", 2),
        (&["run", "empty.ltbc"], "bytecode", 2),
        (&["run", "-e", "def main n = n + 1"], "arguments", 2),
        (&["compile", "-e", "1"], "usage", 2),
        (&["check", "-e", "λx. x x"], "source", 2),
        (&["trace", "-e", "("], "source", 2),
        (&["run", "-e", "def main = head []"], "uncaught", 1),
        (&["run", "-e", "def main = error \"no\""], "aborted", 1),
        (&["run", "-e", "case 1 of 2 -> 3 end"], "no-match", 1),
        (&["run", "-e", "1 2"], "wrong-value", 1),
        (&["run", "-e", "4611686018427387903 + 1"], "overflow", 1),
        (&["run", "--fuel", "9", "-e", "fix f. f"], "fuel", 3),
    ];
    let folder = Folder::with("empty.ltbc", "");
    for (words, keyword, exit) in failures {
        let report = folder.ltry(&[words, &["--json"]].concat()).exits(exit).json();
        assert_eq!((&report["error"], &report["exit"]), (&json!(keyword), &json!(exit)));
        let diagnostics = report["diagnostics"].as_array().unwrap();
        assert!(diagnostics.iter().any(|it| it["severity"] == "error"), "{report}");
    }
}

#[test]
fn output_before_a_failure_is_kept() {
    assert_eq!(run("def main = print \"so far\" >> head []")["output"], "so far\n");
}

#[test]
fn the_other_commands() {
    let folder = Folder::with("f.ltry", "def main = head [1]");
    let json = |words: &[&str]| folder.ltry(&[words, &["--json"]].concat()).json();
    let checked = json(&["check", "f.ltry"]);
    assert_eq!(
        checked["definitions"],
        json!([{ "name": "main", "type": "Int throws emptyList(())" }])
    );
    assert_eq!(checked["diagnostics"][0]["severity"], "warning");
    let derived = json(&["check", "--derivation", "-e", "λx. x"]);
    assert_eq!(derived["typing"], "⊢ λx. x : a -> a");
    assert_eq!(derived["derivation"].as_str().unwrap().lines().count(), 2);
    let traced = json(&["trace", "-e", "(λx. x) y"]);
    assert_eq!(
        (&traced["trace"]["steps"][1]["rule"], &traced["trace"]["result"]),
        (&json!("β"), &json!("y"))
    );
    assert_eq!(json(&["trace", "-e", "fix f. f"])["exit"], 3);
    let compiled = json(&["compile", "f.ltry", "--stats"]);
    assert_eq!(compiled["written"], "f.ltbc");
    assert!(compiled["stats"]["front_end_seconds"].as_f64().unwrap() > 0.0);
    assert!(json(&["compile", "--emit", "bytecode", "f.ltbc"])["text"].is_string());
}
