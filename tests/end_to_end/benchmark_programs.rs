//! Each program of the benchmarks gives its answer at its small size, within its bound on allocation.

use crate::support::{has_jit, ltry, repository};
use std::fs;

fn check(suite: &str) {
    let suite = repository().join("benches").join(suite);
    let cases: toml::Table = fs::read_to_string(suite.join("suite.toml")).unwrap().parse().unwrap();
    assert!(!cases.is_empty());
    for (name, case) in cases {
        let source = suite.join(format!("programs/{name}.ltry"));
        let proof = ltry(&["check", "--safe", "--json", source.to_str().unwrap()]).json();
        let mut objections =
            proof["diagnostics"].as_array().unwrap().iter().map(|it| &it["message"]);
        assert!(
            objections.all(|it| it.as_str().unwrap().starts_with("nothing catches")),
            "{proof}"
        );
        let argument = case["small_arg"].as_integer().unwrap().to_string();
        // Under `jit` a program's hot code goes on to be compiled as it is under `auto`.
        for engine in ["vm", "jit"].into_iter().filter(|&engine| engine == "vm" || has_jit()) {
            let words = [
                "run",
                "--json",
                "--stats",
                "--engine",
                engine,
                source.to_str().unwrap(),
                &argument,
            ];
            let report = ltry(&words).exits(0).json();
            // The command writes a `String` bare.
            assert_eq!(
                report["value"].as_str().or(report["result"].as_str()),
                case["small_expected"].as_str(),
                "{name} on {engine}"
            );
            let bytes = report["stats"]["bytes_allocated"].as_i64().unwrap();
            let bound = case["small_bytes"].as_integer().unwrap();
            assert!(bytes <= bound, "{name} allocates {bytes} bytes on {engine}, and may {bound}");
        }
    }
}

#[test]
fn core() {
    check("core");
}

#[test]
fn everyday() {
    check("everyday");
}

#[test]
fn larger() {
    check("larger");
}

#[test]
fn kinds() {
    check("kinds");
}

#[test]
fn varied() {
    check("varied");
}

#[test]
fn aside() {
    check("aside");
}

#[test]
fn show() {
    check("show");
}

#[test]
fn library() {
    check("library");
}
