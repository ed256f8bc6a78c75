//! `ltry bench`

mod chart;
mod measure;
mod summary;

use super::exit::Status;
use super::options::{Build, Input, JsonFlag, Limits, Source, arguments, looks_like_source};
use super::report::Report;
use super::save::{files_of, save};
use anyhow::{Result, ensure};
use clap::ValueHint;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use ltry::{Argument, Engine};
use ltry_frontend::diagnostic::Severity;
use ltry_frontend::visible::visible;
use measure::{Bench, Replay};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  ltry bench fib.ltry 30
  ltry bench fib.ltry queens.ltry --svg times.svg -- 10
  ltry bench --runs 21 --json -e 'def main = sum (range 1 100000)'";

/// Time the interpreter against the JIT, and against the default of both in turn
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(override_usage = "ltry bench [OPTIONS] SOURCE [ARG]...\n       \
                            ltry bench [OPTIONS] SOURCE... [-- ARG...]")]
pub struct Benchmark {
    #[command(flatten)]
    source: Source,

    /// More sources, known by their extensions, and then arguments for `main`
    #[arg(value_name = "MORE", allow_negative_numbers = true, value_hint = ValueHint::FilePath)]
    words: Vec<OsString>,

    /// Arguments for the `main` of every source; all before the -- are then sources
    #[arg(value_name = "ARG", last = true)]
    last_words: Vec<OsString>,

    /// Time N runs on each engine [default: as many as fit in a second, and at least 5]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,

    /// Also draw the times as a chart
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    svg: Option<PathBuf>,

    /// For a term, go on to normalise each part of the normal form, under λ too
    #[arg(long, alias = "normalise")]
    normalize: bool,

    #[command(flatten)]
    build: Build,
    #[command(flatten)]
    pub format: JsonFlag,
    #[command(flatten)]
    limits: Limits,
}

impl Benchmark {
    pub fn execute(self, report: &mut Report) -> Result<Status> {
        Engine::Jit.require()?;
        let (inputs, arguments) = self.read()?;
        // A fault in the last source should not have to wait for the timing of the others.
        let mut programs = Vec::new();
        for input in &inputs {
            let program = input.compile(&self.build.compiler())?;
            report.diagnostics(program.warnings());
            program
                .signature()
                .fit(&arguments)
                .inspect_err(|_| name_culprit(&inputs, input, report))?;
            ensure!(
                !program.executable().module().writes_files(),
                "`{}` may write files, and a benchmark would write them again on each of its runs; \
                 leave `writeFile` and `appendFile` out, or time it with `ltry run --stats`",
                input.name
            );
            programs.push(program);
        }

        let (mut stdin, mut comparisons) = (Replay::default(), Vec::new());
        for (index, (input, program)) in inputs.iter().zip(&programs).enumerate() {
            let bench = Bench {
                runner: &|| self.limits.runner(program, &arguments).normalize(self.normalize),
                stdin: &mut stdin,
                runs: self.runs,
                progress: progress(format!("[{}/{}] {}", index + 1, inputs.len(), input.name)),
            };
            let comparison =
                bench.compare(&input.name).inspect_err(|_| name_culprit(&inputs, input, report))?;
            if !report.is_json() {
                summary::write_table(&comparison, index == 0)?;
            }
            comparisons.push(comparison);
        }
        summary::conclude(&comparisons, report)?;

        if let Some(path) = &self.svg {
            let given = inputs.iter().map(|input| Path::new(&input.name));
            let sources = programs.iter().flat_map(|program| files_of(program.sources()));
            save(path, chart::draw(&comparisons)?.as_bytes(), sources.chain(given))?;
        }
        Ok(Status::Success)
    }

    fn read(&self) -> Result<(Vec<Input>, Vec<Argument>)> {
        let words: Vec<&OsString> = self.source.path.iter().chain(&self.words).collect();
        // The parser does not tell a `--` with nothing after it from none at all.
        let sources = if std::env::args_os().any(|word| word == "--") {
            words.len()
        } else if self.source.text.is_some() {
            0
        } else {
            1 + self.words.iter().take_while(|word| looks_like_source(Path::new(word))).count()
        };
        let (paths, words) = words.split_at(sources);
        let typed = self.source.text.iter().map(|text| Ok(Input::of_text(text)));
        let inputs = typed.chain(paths.iter().map(|path| Input::read(path)));
        Ok((
            inputs.collect::<Result<_>>()?,
            arguments(words.iter().copied().chain(&self.last_words))?,
        ))
    }
}

fn name_culprit(inputs: &[Input], culprit: &Input, report: &mut Report) {
    if inputs.len() > 1 {
        report.say(Severity::Note, &format!("in `{}`:", culprit.name));
    }
}

/// It draws only on a terminal, and is wiped when it is dropped.
fn progress(title: String) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {bar:20} {wide_msg} {elapsed}");
    let bar = ProgressBar::new(measure::PROGRESS_STEPS)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_prefix(visible(&title).into_owned())
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar
}
