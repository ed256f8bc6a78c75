//! Timing one program on each engine.

use anyhow::{Result, bail};
use indicatif::ProgressBar;
use ltry::{Engine, Error, ErrorKind, Runner, Stats, Value};
use ltry_frontend::diagnostic::Diagnostic;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

/// Without `--runs`, all engines together get this long, within the bounds below.
const BUDGET: Duration = Duration::from_secs(3);
const FEWEST_RUNS: u32 = 5;
const MOST_RUNS: u32 = 1000;

pub const PROGRESS_STEPS: u64 = 100;

/// The times of some runs, in ascending order. There is at least one.
pub struct Times(Vec<Duration>);

impl Times {
    fn of(times: impl IntoIterator<Item = Duration>) -> Times {
        let mut times = Vec::from_iter(times);
        times.sort_unstable();
        Times(times)
    }

    pub fn runs(&self) -> usize {
        self.0.len()
    }

    pub fn fastest(&self) -> Duration {
        self.0[0]
    }

    pub fn slowest(&self) -> Duration {
        self.0[self.runs() - 1]
    }

    pub fn median(&self) -> Duration {
        (self.0[(self.runs() - 1) / 2] + self.0[self.runs() / 2]) / 2
    }

    /// The median distance from the median, which one disturbed run does not move.
    pub fn spread(&self) -> Duration {
        let median = self.median();
        Times::of(self.0.iter().map(|time| time.abs_diff(median))).median()
    }

    pub fn per_second(&self, count: u64) -> f64 {
        count as f64 / self.median().max(Duration::from_nanos(1)).as_secs_f64()
    }
}

/// The runs on one engine.
pub struct Runs {
    /// Each includes that run's compilation and collections.
    pub total: Times,
    pub compilation: Times,
    pub collection: Times,
    /// What is left of each without those two.
    pub running: Times,
    pub functions_compiled: usize,
}

impl Runs {
    fn of(runs: &[Stats]) -> Runs {
        let times = |part: fn(&Stats) -> Duration| Times::of(runs.iter().map(part));
        Runs {
            total: times(|run| run.time),
            compilation: times(|run| run.jit_time),
            collection: times(|run| run.collection_time),
            running: times(|run| run.time.saturating_sub(run.jit_time + run.collection_time)),
            functions_compiled: runs[0].functions_compiled,
        }
    }
}

pub struct Comparison {
    pub name: String,
    /// The bytecode instructions of one run.
    pub instructions: u64,
    pub vm: Runs,
    pub jit: Runs,
    pub auto: Runs,
}

impl Comparison {
    /// Each under the name that `--engine` gives it.
    pub fn engines(&self) -> [(&'static str, &Runs); 3] {
        [("vm", &self.vm), ("jit", &self.jit), ("auto", &self.auto)]
    }

    /// How many times as fast as the interpreter an engine is.
    pub fn speedup(&self, engine: &Runs) -> f64 {
        engine.total.per_second(1) / self.vm.total.per_second(1)
    }
}

pub struct Bench<'a> {
    pub runner: &'a dyn Fn() -> Runner<'static>,
    pub stdin: &'a mut Replay,
    pub runs: Option<u32>,
    pub progress: ProgressBar,
}

/// All that a run shows of itself.
#[derive(PartialEq)]
struct Behaviour {
    value: Value,
    output: Digest,
}

impl Bench<'_> {
    pub fn compare(mut self, name: &str) -> Result<Comparison> {
        self.progress.set_message("counting instructions");
        let (expected, counted) =
            self.run((self.runner)().engine(Engine::Vm).count_instructions())?;

        let mut runs: [Vec<Stats>; 3] = Default::default();
        let started = Instant::now();
        // In turns, so that a change in the machine's load falls on all alike.
        for run in 1.. {
            self.progress.set_message(format!("run {run} on each engine"));
            for (engine, all) in [Engine::Vm, Engine::Jit, Engine::Auto].into_iter().zip(&mut runs)
            {
                let (behaviour, stats) = self.run((self.runner)().engine(engine))?;
                if behaviour != expected {
                    bail!(disagreement(engine, &behaviour, &expected));
                }
                all.push(stats);
            }
            let done = self.share_done(run, started.elapsed());
            self.progress.set_position((done * PROGRESS_STEPS as f64) as u64);
            if done >= 1.0 {
                break;
            }
        }
        let [vm, jit, auto] = runs.map(|runs| Runs::of(&runs));
        Ok(Comparison { name: name.into(), instructions: counted.instructions, vm, jit, auto })
    }

    fn share_done(&self, runs: u32, elapsed: Duration) -> f64 {
        let share = |of: u32| f64::from(runs) / f64::from(of);
        let of_budget = elapsed.div_duration_f64(BUDGET);
        self.runs.map_or(of_budget.min(share(FEWEST_RUNS)).max(share(MOST_RUNS)), share)
    }

    fn run(&mut self, runner: Runner) -> Result<(Behaviour, Stats), Error> {
        let mut output = Digest::default();
        self.stdin.position = 0;
        let (answer, stats) = runner.input(&mut *self.stdin).output(&mut output).run_with_stats();
        Ok((Behaviour { value: answer?.into_value(), output }, stats))
    }
}

fn disagreement(engine: Engine, found: &Behaviour, expected: &Behaviour) -> Error {
    let engine = match engine {
        Engine::Vm => "the interpreter",
        Engine::Jit => "the JIT",
        _ => "the default engine",
    };
    let difference = if found.value == expected.value {
        "printed other output than the first run".into()
    } else {
        format!("gave `{:.200}`, but the first run gave `{:.200}`", found.value, expected.value)
    };
    let error = Diagnostic::error(format!("the runs disagree: {engine} {difference}"));
    let hint = "unless the program reads a file that changes, this is a fault in ltry";
    Error::sourceless(ErrorKind::WrongValue, error.hint(hint))
}

/// Stands for a run's output, which may be too large to keep.
#[derive(Default)]
struct Digest {
    bytes: usize,
    checksum: crc32fast::Hasher,
}

impl PartialEq for Digest {
    fn eq(&self, other: &Digest) -> bool {
        let summary = |digest: &Digest| (digest.bytes, digest.checksum.clone().finalize());
        summary(self) == summary(other)
    }
}

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes += bytes.len();
        self.checksum.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Standard input, read only if a program asks for it, and then kept for every later run.
#[derive(Default)]
pub struct Replay {
    kept: Vec<u8>,
    position: usize,
    has_ended: bool,
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position == self.kept.len() && !self.has_ended && !buffer.is_empty() {
            let count = io::stdin().read(buffer)?;
            self.kept.extend(&buffer[..count]);
            self.has_ended = count == 0;
        }
        let count = (&self.kept[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_disturbed_run_moves_neither_median_nor_spread() {
        let times = Times::of([12, 900, 10, 11, 13].map(Duration::from_millis));
        assert_eq!((times.median().as_millis(), times.spread().as_millis()), (12, 1));
        let even = Times::of([10, 30].map(Duration::from_millis));
        assert_eq!((even.median().as_millis(), even.spread().as_millis()), (20, 10));
        assert_eq!(even.per_second(3), 150.0);
    }
}
