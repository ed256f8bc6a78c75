//! Compilation, and the interpreter against the JIT, on the programs of `benches/core`.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use ltry::{Engine, Program};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

#[derive(Deserialize)]
struct Case {
    small_arg: i64,
    small_expected: String,
}

/// Each program's name, source and case.
fn suite() -> Vec<(String, String, Case)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/core");
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    let cases: BTreeMap<String, Case> = toml::from_str(&read("suite.toml")).unwrap();
    let with_source = |(name, case): (String, Case)| {
        let source = read(&format!("programs/{name}.ltry"));
        (name, source, case)
    };
    cases.into_iter().map(with_source).collect()
}

/// From text to verified bytecode, the prelude included.
fn compilation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    for (name, source, _) in suite() {
        group.throughput(Throughput::Bytes(source.len() as u64));
        group.bench_function(name, |bencher| bencher.iter(|| ltry::compile(&source).unwrap()));
    }
}

/// Whole runs, so the JIT compiles afresh in each. An element is a bytecode instruction.
fn engines(criterion: &mut Criterion) {
    for (name, source, case) in suite() {
        let program = ltry::compile(&source).unwrap();
        let runner = |program: &Program| program.runner().argument(case.small_arg);
        let mut group = criterion.benchmark_group("run");
        let (_, stats) = runner(&program).count_instructions().run_with_stats();
        group.throughput(Throughput::Elements(stats.instructions));
        let engines = [("vm", Engine::Vm), ("jit", Engine::Jit)];
        for (label, engine) in engines.into_iter().filter(|(_, engine)| engine.is_available()) {
            let run = || runner(&program).engine(engine).run().unwrap();
            assert_eq!(run().value().to_string(), case.small_expected, "{name} on {label}");
            group.bench_function(BenchmarkId::new(&name, label), |bencher| bencher.iter(run));
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = compilation, engines
}
criterion_main!(benches);
