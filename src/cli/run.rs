//! `ltry run`

use super::church::{self, Encoding};
use super::exit::{Status, abandon};
use super::options::{Build, EngineChoice, Input, Invocation, JsonFlag, Limits};
use super::profile::Centres;
use super::report::{JsonString, Report, keyword};
use super::showing::Showing;
use super::stats;
use super::stdout::{self, Stderr, Stdout, Verbatim};
use super::structured::Structured;
use anyhow::{Result, ensure};
use ltry::internal::Purpose;
use ltry::{Answer, Interrupt, Program, View};
use ltry_frontend::diagnostic::Severity;
use ltry_frontend::print::Presentation;
use ltry_vm::bytecode::file::is_bytecode;
use std::io::{self, Write};

const EXAMPLES: &str = "\
Examples:
  ltry run program.ltry 10 -3                      arguments go to `main`
  ltry run program.ltry -- --flag                  one that looks like an option follows --
  ltry run -e 'def main = sum (range 1 100)'       a program: typed, with the prelude
  ltry run -e 'try throw n(z); catch n(x) = x'     a term: untyped, and perhaps open
  ltry run --as nat -e '(\\n. n n) (\\f x. f (f x))'
  ltry run --fuel 1e6 --max-heap 64M untrusted.ltbc";

/// Run a program, or reduce a term to its normal form
#[derive(clap::Args, Default, PartialEq)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    #[command(flatten)]
    invocation: Invocation,
    #[command(flatten)]
    build: Build,
    #[command(flatten)]
    engine: EngineChoice,
    #[command(flatten)]
    showing: Showing,

    /// Normalise a term and decode its Church encoding; `list,nat` decodes the elements too
    #[arg(long = "as", value_name = "ENCODING", value_delimiter = ',')]
    encodings: Vec<Encoding>,

    /// Show each bytecode instruction, with the handler stack, on standard error
    #[arg(long)]
    trace: bool,

    /// Show the time of each phase and the use of memory, on standard error
    #[arg(long)]
    stats: bool,

    /// Show the time and the allocation of each definition, on standard error
    #[arg(long, conflicts_with = "trace")]
    profile: bool,

    #[command(flatten)]
    pub format: JsonFlag,
    #[command(flatten)]
    limits: Limits,
}

/// A program, with what the options need to know of its source.
struct Prepared {
    program: Program,
    presentation: Presentation,
    centres: Option<Centres>,
}

impl Run {
    pub fn without_options(invocation: Invocation) -> Run {
        Run { invocation, ..Run::default() }
    }

    pub fn execute(self, report: &mut Report) -> Result<Status> {
        let engine = self.engine.available()?;
        let (input, arguments) = self.invocation.read()?;
        let Prepared { program, presentation, centres } = self.prepare(&input)?;
        report.diagnostics(program.warnings());
        self.check_options(&program, report)?;
        let starts = centres.as_ref().map(|centres| centres.starts.clone());

        let mut runner = self
            .limits
            .runner(&program, &arguments)
            .engine(engine)
            .normalize(self.showing.normalize || !self.encodings.is_empty())
            .eta(self.showing.eta)
            .input(io::stdin())
            .error_output(io::stderr());
        if self.trace {
            runner = runner.trace(Stderr);
        }
        let (result, stats, costs) = if report.is_json() {
            report.key("output")?;
            write!(Stdout, "\"")?;
            let outcome = runner
                .output(JsonString)
                .stream_result(JsonResult::default())
                .run_with_costs(starts);
            write!(Stdout, "\"")?;
            outcome
        } else {
            runner.output(Verbatim).stream_result(Stdout).run_with_costs(starts)
        };
        let shown = result
            .map_err(Into::into)
            .and_then(|it| self.show(&program, it, &presentation, report));
        if self.stats {
            stats::show(report, program.phases(), Some(stats))?;
        }
        if let Some((centres, costs)) = centres.zip(costs) {
            centres.show(report, &costs, stats)?;
        }
        abandon(program);
        shown
    }

    /// It checks the source once, and that within bytecode only if an option needs it.
    fn prepare(&self, input: &Input) -> Result<Prepared> {
        let (compiler, showing) = (self.build.compiler(), self.showing);
        let checked = (self.profile || showing.fold).then(|| input.check(&compiler, Purpose::Run));
        let checked = checked.transpose()?;
        let centres = checked.as_ref().filter(|_| self.profile).map(Centres::of).transpose()?;
        let folded = checked.as_ref().map(|it| showing.presentation_of(it, &Interrupt::new()));
        let folded = folded.transpose()?;
        let program = match checked {
            Some(checked) if !is_bytecode(&input.bytes) => checked.compile()?,
            _ => input.compile(&compiler)?,
        };
        let presentation = if program.is_term() {
            folded.unwrap_or_else(|| showing.presentation(program.conventions()))
        } else {
            Presentation::default()
        };
        Ok(Prepared { program, presentation, centres })
    }

    fn check_options(&self, program: &Program, report: &mut Report) -> Result<()> {
        if let Some((_, outer)) = self.encodings.split_last() {
            ensure!(
                outer.iter().all(|&encoding| encoding == Encoding::List),
                "in `--as`, only `list` can be followed by another encoding"
            );
            ensure!(
                program.is_term(),
                "`--as` needs a λ^try term, or declarations under `pragma untyped`"
            );
        }
        for flag in self.showing.flags().filter(|_| !program.is_term()) {
            report.say(Severity::Warning, &format!("`{flag}` has no effect but on a λ^try term"));
        }
        Ok(())
    }

    fn show(
        &self,
        program: &Program,
        answer: Answer,
        presentation: &Presentation,
        report: &mut Report,
    ) -> Result<Status> {
        let value = answer.value();
        let (terms, root) = value.term();
        report.diagnostics(answer.note());
        if answer.was_streamed() {
            if report.is_json() {
                report.field("value", serde_json::Value::Null)?;
            }
        } else if !self.encodings.is_empty() {
            let decoded = church::decode(terms, root, &self.encodings, presentation)?;
            report.result("result", &decoded.to_string())?;
            if report.is_json() {
                report.field("value", decoded)?;
            }
        } else if report.is_json() {
            report.field("result", presentation.term(terms, root))?;
            report.field("value", Structured::of(value))?;
        } else {
            match value.view() {
                View::Unit if !program.is_term() => {}
                View::String(text) if !program.is_term() => writeln!(Verbatim, "{text}")?,
                _ => stdout::write_lines(&presentation.term(terms, root))?,
            }
        }
        if report.is_json() {
            report.field("ending", keyword(answer.ending()))?;
        }
        let status = answer.exit_code().map_or(Status::Success, Status::Chosen);
        abandon(answer);
        Ok(status)
    }
}

/// Ends the JSON string of the output, and writes a streamed result as the inside of the next.
#[derive(Default)]
struct JsonResult {
    has_begun: bool,
}

impl Write for JsonResult {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !std::mem::replace(&mut self.has_begun, true) {
            write!(Stdout, r#"","result":""#)?;
        }
        JsonString.write_all(bytes.strip_suffix(b"\n").unwrap_or(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Stdout.flush()
    }
}
