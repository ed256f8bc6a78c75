//! Each program of the benchmarks gives its answer, at its small size.

use crate::support::{ltry, pure_engines, repository};
use std::fs;

#[test]
fn every_benchmark_gives_its_answer_on_each_engine() {
    for suite in ["core", "everyday", "larger"].map(|name| repository().join("benches").join(name))
    {
        let cases: toml::Table =
            fs::read_to_string(suite.join("suite.toml")).unwrap().parse().unwrap();
        assert!(!cases.is_empty());
        for (name, case) in cases {
            let source = suite.join(format!("programs/{name}.ltry"));
            let argument = case["small_arg"].as_integer().unwrap().to_string();
            for engine in pure_engines() {
                ltry(&["run", "--engine", engine, source.to_str().unwrap(), &argument])
                    .gives(case["small_expected"].as_str().unwrap());
            }
        }
    }
}
