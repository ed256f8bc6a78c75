//! Runs give back all that they take. This is alone in its process, whose size it watches.
#![cfg(target_os = "linux")]

use ltry::{Engine, Files, Interrupt};
use std::fs;
use std::panic::{self, AssertUnwindSafe};

/// In KiB, the address space, which counts machine code and reserved heaps, and the memory in
/// use, which shows a small leak. Then the number of mappings.
fn footprint() -> [usize; 3] {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let kibibytes = |field| {
        let size = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
        size.trim_end_matches("kB").trim().parse().unwrap()
    };
    let mappings = fs::read_to_string("/proc/self/maps").unwrap().lines().count();
    [kibibytes("VmSize:"), kibibytes("RssAnon:"), mappings]
}

#[test]
fn ten_thousand_runs_leak_neither_heap_nor_machine_code() {
    let program = ltry::compile("def main n = (100 / n, show n)").unwrap();
    let engine = if Engine::Jit.is_available() { Engine::Jit } else { Engine::Vm };
    let interrupt = Interrupt::new();
    let reader = ltry::compile("def main = readFile \"f\"").unwrap();
    let panicking = Files::custom(|_| panic::resume_unwind(Box::new(())));
    let run = |count: i64| {
        for _ in 0..count / 20 {
            let runner = reader.runner().engine(engine).files(panicking.clone());
            assert!(panic::catch_unwind(AssertUnwindSafe(|| runner.run())).is_err());
        }
        for n in (0..count).map(|run| run % 5) {
            let runner = program.runner().engine(engine).interrupt(&interrupt).argument(n);
            let (result, stats) = runner.run_with_stats();
            assert_eq!(
                (result.is_ok(), stats.machine_code_bytes > 0),
                (n != 0, engine == Engine::Jit)
            );
        }
    };
    run(200);
    let [size, used, mappings] = footprint();
    run(10_000);
    let [size_after, used_after, mappings_after] = footprint();
    assert!(size_after < size + 4096, "the address space grew from {size} to {size_after} KiB");
    assert!(mappings_after < mappings + 8, "{mappings} mappings became {mappings_after}");
    assert!(used_after < used + 256, "resident memory grew from {used} to {used_after} KiB");
}
