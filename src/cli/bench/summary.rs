//! Measurements as a table or as JSON.

use super::measure::{Comparison, Times};
use crate::cli::report::Report;
use crate::cli::size::{scaled, time};
use crate::cli::stdout::Stdout;
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn write_table(comparison: &Comparison, is_first: bool) -> io::Result<()> {
    let Comparison { name, instructions, vm, jit, compilation, functions_compiled } = comparison;
    let gap = if is_first { "" } else { "\n" };
    writeln!(Stdout, "{gap}{name}: the engines agree; {instructions} instructions a run")?;
    write_row(["", "median", "spread", "runs", "runs/s", "instructions/s"].map(String::from))?;
    for (engine, times) in [("vm", vm), ("jit", jit)] {
        let rate = |count| scaled(times.per_second(count), 1000.0, &["", " k", " M", " G"]);
        write_row([
            engine.into(),
            time(times.median()),
            format!("± {}", time(times.spread())),
            times.runs().to_string(),
            rate(1),
            rate(*instructions),
        ])?;
    }
    let plural = if *functions_compiled == 1 { "" } else { "s" };
    let compilation = time(compilation.median());
    writeln!(
        Stdout,
        "  the JIT's time includes {compilation} to compile {functions_compiled} function{plural}"
    )?;
    writeln!(Stdout, "  speed-up {}", times_as_fast(comparison.speedup()))?;
    Stdout.flush()
}

fn write_row([engine, median, spread, runs, rate, instructions]: [String; 6]) -> io::Result<()> {
    writeln!(Stdout, "  {engine:<4}{median:>10}{spread:>12}{runs:>7}{rate:>10}{instructions:>17}")
}

pub fn times_as_fast(speedup: f64) -> String {
    format!("{speedup:.2}×")
}

pub fn mean_speedup(comparisons: &[Comparison]) -> f64 {
    let logarithms = comparisons.iter().map(|comparison| comparison.speedup().ln());
    (logarithms.sum::<f64>() / comparisons.len() as f64).exp()
}

pub fn conclude(comparisons: &[Comparison], report: &mut Report) -> io::Result<()> {
    match (comparisons, report.is_json()) {
        ([_], false) => Ok(()),
        (_, false) => {
            let mean = times_as_fast(mean_speedup(comparisons));
            writeln!(Stdout, "\ngeometric mean of the speed-ups: {mean}")
        }
        ([only], true) => fields(only).into_iter().try_for_each(|(key, it)| report.field(key, it)),
        (_, true) => {
            let all: Vec<_> = comparisons.iter().map(|it| Value::from_iter(fields(it))).collect();
            report.field("benchmarks", all)?;
            report.field("speedup", mean_speedup(comparisons))
        }
    }
}

fn fields(comparison: &Comparison) -> [(&'static str, Value); 5] {
    let engine = |times: &Times| {
        json!({
            "runs": times.runs(),
            "median_seconds": times.median().as_secs_f64(),
            "spread_seconds": times.spread().as_secs_f64(),
            "min_seconds": times.fastest().as_secs_f64(),
            "max_seconds": times.slowest().as_secs_f64(),
            "runs_per_second": times.per_second(1),
            "instructions_per_second": times.per_second(comparison.instructions),
        })
    };
    let mut jit = engine(&comparison.jit);
    jit["compile_seconds"] = json!(comparison.compilation.median().as_secs_f64());
    jit["functions_compiled"] = json!(comparison.functions_compiled);
    [
        ("source", json!(comparison.name)),
        ("instructions", json!(comparison.instructions)),
        ("vm", engine(&comparison.vm)),
        ("jit", jit),
        ("speedup", json!(comparison.speedup())),
    ]
}
