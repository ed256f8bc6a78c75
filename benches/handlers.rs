//! What a throw costs, whatever lies between it and its handler, and what a `try` costs.
//!
//! Each program prints before and after the part that is measured, and its output is a stopwatch.
//! So the time to build a deep stack, or to compile, is not counted.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use ltry::Engine;
use std::io::{self, Write};
use std::time::{Duration, Instant};

const THROW: &str = r#"
def frames !n = if n == 0 then print "start" >> throw out(0) else 1 + frames (n - 1)

def handlers !n =
  if n == 0 then print "start" >> throw out(0)
  else try (if n < 0 then pass n else handlers (n - 1)); catch other(x) = x

-- Recursive, so that it stays a call and its handler is really pushed.
def pass n = if n < -1 then throw other(n) else pass (n - 1) + pass (n - 2)

def repeat !times action = if times == 0 then () else action () >> repeat (times - 1) action

-- Every case goes equally deep, so that the processor's caches are in the same state.
def below !n action = if n == 0 then action () else 1 + below (n - 1) action

def main times kind n =
  repeat times (λ_. below (100000 - n) (λ_.
    if kind == "no throw" then print "start" >> print "stop" >> 0
    else try (if kind == "frames" then frames n else handlers n); catch out(x) = print "stop" >> x))
"#;

/// The loops differ only in whether the `try` is inside.
const ENTER: &str = r#"
def check n = if n < 0 then (if n < -1 then throw bad(n) else check (n - 1) + check (n - 2)) else 1

def inside !n !sum = if n == 0 then sum else inside (n - 1) (sum + (try check n; catch bad(x) = x))
def outside !n !sum = if n == 0 then sum else outside (n - 1) (sum + check n)

def main times kind n =
  let run = λtimes. if kind == "try" then inside times n else try outside times n; catch bad(x) = x in
  run 10 >> print "start" >> run times >> print "stop"
"#;

#[derive(Default)]
struct Stopwatch {
    started: Option<Instant>,
    total: Duration,
}

impl Write for Stopwatch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match bytes {
            b"start" => self.started = Some(Instant::now()),
            b"stop" => self.total += self.started.take().expect("it was started").elapsed(),
            _ => {}
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn measure(criterion: &mut Criterion, group: &str, source: &str, cases: &[(&str, i64)]) {
    let (program, mut group) = (ltry::compile(source).unwrap(), criterion.benchmark_group(group));
    let engines = [("vm", Engine::Vm), ("jit", Engine::Jit)];
    for (label, engine) in engines.into_iter().filter(|(_, engine)| engine.is_available()) {
        for &(kind, n) in cases {
            let case = if n == 0 { kind.into() } else { format!("{n} {kind}") };
            group.bench_function(BenchmarkId::new(label, case), |bencher| {
                bencher.iter_custom(|times| {
                    let mut stopwatch = Stopwatch::default();
                    let runner = program.runner().engine(engine).output(&mut stopwatch);
                    runner.argument(times as i64).argument(kind).argument(n).run().unwrap();
                    stopwatch.total
                })
            });
        }
    }
}

fn throwing(criterion: &mut Criterion) {
    let cases = [
        ("no throw", 0),
        ("frames", 10),
        ("frames", 100_000),
        ("handlers", 1),
        ("handlers", 1_000),
    ];
    measure(criterion, "throw past", THROW, &cases);
}

fn entering(criterion: &mut Criterion) {
    measure(criterion, "a call in", ENTER, &[("loop", 0), ("try", 0)]);
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(3));
    targets = throwing, entering
}
criterion_main!(benches);
