//! The programs in `examples`.

use crate::support::{Folder, Outcome, engines, files_in, repository};
use std::fs;

fn example(name: &str, arguments: &[&str], input: &str) -> Outcome {
    let path = format!("examples/{name}.ltry");
    Folder::like_checkout().ltry_given(&[&["run", &path], arguments].concat(), input)
}

#[test]
fn each_runs_as_its_comment_says() {
    let folder = Folder::like_checkout();
    for path in files_in("examples", "ltry") {
        let source = fs::read_to_string(&path).unwrap();
        let comments = source.lines().filter_map(|line| Some(line.strip_prefix("--")?.trim()));
        let commands: Vec<_> = comments.filter(|text| text.starts_with("ltry run ")).collect();
        assert!(!commands.is_empty(), "{} does not say how to run it", path.display());
        insta::assert_snapshot!(path.file_stem().unwrap().to_str(), folder.transcript(&commands));

        for command in commands {
            let Outcome { stdout: expected, status, .. } = folder.shell(command);
            let on_engines = engines().iter().map(|it| format!("--engine {it} --collect frequent"));
            for options in on_engines.chain(["-O0".into()]) {
                let outcome = folder.shell(&format!("{command} {options}"));
                assert_eq!(outcome.exits(status).is_quiet().stdout, expected);
            }
        }
        if !source.contains("pragma") {
            folder.ltry(&["check", "--safe", path.to_str().unwrap()]).exits(0).is_quiet();
        }
    }
}

#[test]
fn each_in_the_control_calculi_prints_its_out_file() {
    for extension in ["lmu", "cdc", "iswim", "modal"] {
        for path in files_in("examples/control", extension) {
            let expected = fs::read_to_string(path.with_extension("out")).unwrap();
            for engine in engines() {
                let words = ["run", "--engine", engine, path.to_str().unwrap()];
                Folder::new().ltry(&words).gives(expected.trim_end_matches('\n'));
            }
        }
    }
}

#[test]
fn the_calculator_survives_every_error() {
    let input =
        "9 ^ 99999999999999999999\n2 ^ -1\n1 2\n-2 ^ 2\n10 - 3 - 2\n7 % 0\n1 ^ 999999999999";
    example("calculator", &[], input).gives(
        "9 ^ 99999999999999999999  =>  error: that power is too large\n\
         2 ^ -1  =>  error: the exponent -1 is negative\n\
         1 2  =>  error: at column 3, expected an operator\n\
         -2 ^ 2  =>  -4\n\
         10 - 3 - 2  =>  5\n\
         7 % 0  =>  error: a divisor is zero\n\
         1 ^ 999999999999  =>  1",
    );
}

#[test]
fn the_json_example_agrees_with_another_parser() {
    let library = fs::read_to_string(repository().join("examples/data/library.json")).unwrap();
    let texts = [
        &library,
        "0",
        "-0.5E+3",
        " [ ] ",
        "{}",
        r#"[[[{"a":[1,{"b":null}]}]]]"#,
        r#""\b\f\n\r\t\/\\\u0001\uD83D\uDE00""#,
        "",
        "01",
        "1.",
        "-",
        "1e",
        "+1",
        "[1,]",
        "[1 2]",
        r#"{"a"}"#,
        r#"{"a":1,}"#,
        "{a:1}",
        "nul",
        "\"a\nb\"",
        r#""\x""#,
        r#""\u12""#,
        r#""\ud800""#,
        r#""\udc00\ud800""#,
        "\"open",
        "[] []",
    ];
    let folder = Folder::like_checkout();
    folder.ltry(&["compile", "examples/json.ltry", "-o", "json.ltbc"]).exits(0);
    for text in texts {
        folder.write("input.json", text);
        let outcome = folder.ltry(&["run", "json.ltbc", "input.json"]);
        match serde_json::from_str::<serde_json::Value>(text) {
            Ok(expected) => assert_eq!(outcome.exits(0).json(), expected),
            Err(_) => _ = outcome.exits(1).says("input.json:1:").says(": expected "),
        }
    }
    folder.write("input.json", "[1,\n  2,\n  three]");
    folder.ltry(&["run", "json.ltbc", "input.json"]).says("input.json:3:3: expected a value");
    folder.ltry(&["run", "json.ltbc", "absent"]).exits(1).says("there is no file absent");
}

#[test]
fn the_type_checker_generalises_only_what_is_its_own() {
    example("type_checker", &[], "\\x. let y = x in y\n\\f. let g = f in if (g true) (g 1) 2")
        .gives(
            "\\x. let y = x in y  :  a -> a\n\
         \\f. let g = f in if (g true) (g 1) 2  :  error: `Bool` is not `Int`",
        );
}

#[test]
fn the_sudoku_solver_refuses_what_has_no_solution() {
    example("sudoku", &[], &format!("11{}", ".".repeat(79))).exits(1).says("has no solution");
    example("sudoku", &[], "123").exits(1).says("this has 3");
}

#[test]
fn words_are_counted_in_a_large_input() {
    let text = "Été, the—THE the; été\r\n".repeat(20_000);
    example("word_frequency", &["2"], &text).gives("  60000 the\n  40000 été");
    example("word_frequency", &["2"], "").gives("");
}

/// What applying a unified diff to `old` gives.
fn patched(old: &[String], diff: &str) -> Vec<String> {
    let (mut new, mut used) = (Vec::new(), 0);
    for line in diff.lines().skip(2) {
        if let Some(heading) = line.strip_prefix("@@ -") {
            let extent = heading.split(' ').next().unwrap();
            let first: usize = extent.split(',').next().unwrap().parse().unwrap();
            let start = if extent.ends_with(",0") { first } else { first - 1 };
            new.extend_from_slice(&old[used..start]);
            used = start;
            continue;
        }
        let (sign, text) = line.split_at(1);
        if sign != "+" {
            assert_eq!(old[used], text);
            used += 1;
        }
        if sign != "-" {
            new.push(text.into());
        }
    }
    [&new, &old[used..]].concat()
}

fn longest_common(old: &[String], new: &[String]) -> usize {
    let mut row = vec![0; new.len() + 1];
    for line in old {
        let above = row.clone();
        for (at, other) in new.iter().enumerate() {
            row[at + 1] = if line == other { above[at] + 1 } else { row[at].max(above[at + 1]) };
        }
    }
    row[new.len()]
}

#[test]
fn a_diff_is_shortest_and_turns_one_file_into_the_other() {
    let (folder, mut rng) = (Folder::like_checkout(), fastrand::Rng::with_seed(14));
    folder.ltry(&["compile", "examples/diff.ltry", "-o", "diff.ltbc"]).exits(0);
    for length in 0..30 {
        let old: Vec<String> = (0..length).map(|_| rng.u8(..4).to_string()).collect();
        let mut new = old.clone();
        new.retain(|_| rng.u8(..8) > 0);
        (0..length % 4).for_each(|_| new.insert(rng.usize(..=new.len()), rng.u8(..4).to_string()));
        for (name, lines) in [("old", &old), ("new", &new)] {
            folder.write(name, lines.iter().map(|it| it.clone() + "\n").collect::<String>());
        }
        let outcome = folder.ltry(&["run", "diff.ltbc", "old", "new"]);
        let diff = &outcome.exits((old != new).into()).stdout;
        assert_eq!(patched(&old, diff), new);
        let edits = diff.lines().skip(2).filter(|line| line.starts_with(['+', '-'])).count();
        assert_eq!(edits, old.len() + new.len() - 2 * longest_common(&old, &new));
    }
}

#[test]
fn the_ledger_names_the_line_of_each_mistake() {
    let folder = Folder::like_checkout();
    folder.ltry(&["compile", "examples/ledger.ltry", "-o", "ledger.ltbc"]).exits(0);
    for (journal, message) in [
        ("  a 1", "1: this posting is in no transaction"),
        ("2026-02-29 x", "1: `2026-02-29` is not a date"),
        ("2026-01-01 x\n a 1.234\n b", "2: `1.234` is not an amount"),
        ("2026-01-01 x\n a 1\n b\n c", "4: only one posting may leave out"),
        ("2026-01-01 x\n a 1\n b -0.5", "1: the postings add up to 0.50"),
        ("2026-01-01 x\n a 1000\n b = 3", "3: the balance is -1,000.00, not 3.00"),
    ] {
        folder.write("journal", journal);
        folder.ltry(&["run", "ledger.ltbc", "journal", "balance"]).exits(1).says(message);
    }
}
