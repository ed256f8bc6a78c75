//! Measurements as a table or as JSON.

use super::measure::{Comparison, Runs};
use crate::cli::report::Report;
use crate::cli::size::{scaled, time};
use crate::cli::stdout::Stdout;
use serde_json::{Value, json};
use std::io::{self, Write};

const COLUMNS: [(&str, usize); 9] = [
    ("median", 9),
    ("spread", 11),
    ("runs", 6),
    ("runs/s", 8),
    ("instructions/s", 16),
    ("compiling", 11),
    ("collecting", 12),
    ("running", 10),
    ("speed-up", 10),
];

pub fn write_table(comparison: &Comparison, is_first: bool) -> io::Result<()> {
    let Comparison { name, instructions, jit, auto, .. } = comparison;
    let gap = if is_first { "" } else { "\n" };
    writeln!(Stdout, "{gap}{name}: the engines agree; {instructions} instructions a run")?;
    write_row("", COLUMNS.map(|(title, _)| title.into()))?;
    for (engine, runs) in comparison.engines() {
        let Runs { total, compilation, collection, running, .. } = runs;
        let rate = |count| scaled(total.per_second(count), 1000.0, &["", " k", " M", " G"]);
        let cells = [
            time(total.median()),
            format!("± {}", time(total.spread())),
            total.runs().to_string(),
            rate(1),
            rate(*instructions),
            time(compilation.median()),
            time(collection.median()),
            time(running.median()),
            times_as_fast(comparison.speedup(runs)),
        ];
        write_row(engine, cells)?;
    }
    let (all, hot) = (jit.functions_compiled, auto.functions_compiled);
    let plural = if all == 1 { "" } else { "s" };
    writeln!(Stdout, "  jit compiles {all} function{plural}; auto, the default, compiles {hot}")?;
    Stdout.flush()
}

fn write_row(engine: &str, cells: [String; COLUMNS.len()]) -> io::Result<()> {
    let aligned = cells.iter().zip(COLUMNS).map(|(cell, (_, width))| format!("{cell:>width$}"));
    writeln!(Stdout, "  {engine:<4}{}", aligned.collect::<String>())
}

pub fn times_as_fast(speedup: f64) -> String {
    format!("{speedup:.2}×")
}

/// The geometric means of the JIT's speed-ups, and of the default engine's.
pub fn mean_speedups(comparisons: &[Comparison]) -> [f64; 2] {
    let engines: [fn(&Comparison) -> &Runs; 2] = [|it| &it.jit, |it| &it.auto];
    engines.map(|engine| {
        let logarithms = comparisons.iter().map(|it| it.speedup(engine(it)).ln());
        (logarithms.sum::<f64>() / comparisons.len() as f64).exp()
    })
}

pub fn conclude(comparisons: &[Comparison], report: &mut Report) -> io::Result<()> {
    let [jit, auto] = mean_speedups(comparisons);
    match (comparisons, report.is_json()) {
        ([_], false) => Ok(()),
        (_, false) => {
            let [jit, auto] = [jit, auto].map(times_as_fast);
            writeln!(Stdout, "\ngeometric mean of the speed-ups: {jit} for jit, {auto} for auto")
        }
        ([only], true) => fields(only).into_iter().try_for_each(|(key, it)| report.field(key, it)),
        (_, true) => {
            let all: Vec<_> = comparisons.iter().map(|it| Value::from_iter(fields(it))).collect();
            report.field("benchmarks", all)?;
            report.field("speedup", jit)?;
            report.field("auto_speedup", auto)
        }
    }
}

fn fields(comparison: &Comparison) -> Vec<(&'static str, Value)> {
    let Comparison { name, instructions, jit, auto, .. } = comparison;
    let engine = |Runs { total, compilation, collection, running, functions_compiled }: &Runs| {
        json!({
            "runs": total.runs(),
            "median_seconds": total.median().as_secs_f64(),
            "spread_seconds": total.spread().as_secs_f64(),
            "min_seconds": total.fastest().as_secs_f64(),
            "max_seconds": total.slowest().as_secs_f64(),
            "runs_per_second": total.per_second(1),
            "instructions_per_second": total.per_second(*instructions),
            "compile_seconds": compilation.median().as_secs_f64(),
            "collection_seconds": collection.median().as_secs_f64(),
            "running_seconds": running.median().as_secs_f64(),
            "functions_compiled": functions_compiled,
        })
    };
    let mut fields = vec![("source", json!(name)), ("instructions", json!(instructions))];
    fields.extend(comparison.engines().map(|(name, runs)| (name, engine(runs))));
    fields.push(("speedup", json!(comparison.speedup(jit))));
    fields.push(("auto_speedup", json!(comparison.speedup(auto))));
    fields
}
