//! `--profile`, `--no-pass` and `--dump-after`. No test here depends on how long anything takes.

use crate::support::{Folder, engines, ltry};
use serde_json::Value;

/// `pairs` allocates twice what `singles` does, and is inlined. `idle` allocates nothing.
const SOURCE: &str = "def singles n = if n == 0 then [] else n :: singles (n - 1)
def pairs n rest = n :: n :: rest
def doubled n = if n == 0 then [] else pairs n (doubled (n - 1))
def idle xs = case xs of [] -> 0 | x :: rest -> if x < 0 then idle xs else idle rest end
def main n = idle (singles n) + idle (doubled n)";

fn bytes_of(report: &Value, name: &str) -> f64 {
    let row = report["profile"].as_array().unwrap().iter().find(|row| row["name"] == name);
    row.map_or(0.0, |row| row["bytes_allocated"].as_f64().unwrap())
}

#[test]
fn allocation_is_charged_to_the_definition_that_was_written() {
    let folder = Folder::with("p.ltry", SOURCE);
    folder.ltry(&["compile", "p.ltry"]).exits(0);
    for (engine, file) in
        engines().iter().flat_map(|engine| [(engine, "p.ltry"), (engine, "p.ltbc")])
    {
        for (size, tolerance) in [(100.0, 0.0), (300_000.0, 0.05)] {
            let words = [
                "run",
                "--json",
                "--stats",
                "--profile",
                "--engine",
                engine,
                file,
                &size.to_string(),
            ];
            let report = folder.ltry(&words).exits(0).json();
            for (name, cells) in [("singles", 1.0), ("pairs", 2.0), ("idle", 0.0)] {
                let (found, expected) = (bytes_of(&report, name), 24.0 * cells * size);
                assert!(
                    (found - expected).abs() <= tolerance * expected,
                    "{name} on {engine}: {report}"
                );
            }
            let rows = report["profile"].as_array().unwrap().iter();
            let total: u64 = rows.map(|row| row["bytes_allocated"].as_u64().unwrap()).sum();
            assert_eq!(report["stats"]["bytes_allocated"], total);
        }
    }
}

#[test]
fn a_profile_goes_to_standard_error_even_after_a_failure() {
    let folder = Folder::with("p.ltry", SOURCE);
    folder.ltry(&["run", "--profile", "p.ltry", "9"]).gives("0").says("pairs").says("p.ltry:2");
    folder.ltry(&["run", "--profile", "--fuel", "50", "p.ltry", "99"]).exits(3).says("singles");
    ltry(&["run", "--profile", "-e", "(λx. [x, x]) a"]).gives("[a, a]").says("(top level)");
}

#[test]
fn a_pass_can_be_left_out_or_watched() {
    let source = "def go n t = if n == 0 then t else go (n - 1) (t + n)  def main n = go n 0";
    let has_thunk = |flags: &[&str]| {
        ltry(&[&["compile", "--emit", "ir", "-e", source], flags].concat())
            .exits(0)
            .stdout
            .contains("suspend")
    };
    assert!(!has_thunk(&[]) && has_thunk(&["--no-pass", "strictness,sink"]));
    let watched = ltry(&["run", "--dump-after", "strictness", "-e", source, "4"]);
    watched.gives("10").says("-- after strictness\n").says("go#").never_shows("after simplify");
    ltry(&["run", "--no-pass", "strict", "-e", source]).exits(2).says("strictness");
    let help = ltry(&["compile", "--help"]).stdout;
    assert!(ltry_ir::Pass::ALL.iter().all(|pass| help.contains(pass.summary())));
}
