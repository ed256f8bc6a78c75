//! `--stats`: where the time and the memory went.

use super::report::{Report, remark};
use super::size::{bytes, time};
use ltry::Stats;
use ltry::internal::Phases;
use serde_json::{Map, Value, json};
use std::io;
use std::time::Duration;

/// One line of the text, and one field of the JSON.
struct Figure {
    key: String,
    label: &'static str,
    text: String,
    json: Value,
}

fn timed(label: &'static str, key: &str, duration: Duration) -> Figure {
    let key = format!("{key}_seconds");
    Figure { key, label, text: time(duration), json: json!(duration.as_secs_f64()) }
}

fn sized(label: &'static str, key: &str, size: u64) -> Figure {
    Figure { key: key.into(), label, text: bytes(size), json: json!(size) }
}

fn counted(label: &'static str, key: &str, count: u64) -> Figure {
    Figure { key: key.into(), label, text: count.to_string(), json: json!(count) }
}

pub fn show(report: &mut Report, phases: Phases, run: Option<Stats>) -> io::Result<()> {
    let mut figures = if phases.loading.is_zero() {
        vec![
            timed("parsing and types", "front_end", phases.front_end),
            timed("HM+ and optimiser", "optimiser", phases.optimiser),
            timed("bytecode generation", "bytecode", phases.bytecode),
        ]
    } else {
        vec![timed("loading bytecode", "loading", phases.loading)]
    };
    if let Some(run) = run {
        figures.extend([
            timed("running", "run", run.time),
            timed("  of which JIT compilation", "jit", run.jit_time),
            timed("  of which collection", "collection", run.collection_time),
            sized("bytes allocated", "bytes_allocated", run.bytes_allocated),
            counted("minor collections", "minor_collections", run.minor_collections),
            counted("major collections", "major_collections", run.major_collections),
            counted("functions compiled", "functions_compiled", run.functions_compiled as u64),
            sized("machine code", "machine_code_bytes", run.machine_code_bytes as u64),
        ]);
        figures
            .extend((run.fuel_used > 0).then(|| counted("fuel used", "fuel_used", run.fuel_used)));
    }
    if report.is_json() {
        let fields: Map<_, _> = figures.into_iter().map(|it| (it.key, it.json)).collect();
        return report.field("stats", fields);
    }
    let line = |Figure { label, text, .. }| format!("{label:<28}{text:>10}");
    remark(&figures.into_iter().map(line).collect::<Vec<_>>().join("\n"));
    Ok(())
}
