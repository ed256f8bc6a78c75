//! Runs a source on the real engines.

use crate::rules::{SMALL_SIZE, analyse};
use ltry_calculi::{Ending, Outcome};
use ltry_frontend::source::Span;
use ltry_frontend::unit::Unit;
use ltry_frontend::{desugar, print};
use ltry_ir::Schedule;
use ltry_vm::bytecode::file;
use ltry_vm::{Argument, Cause, Collection, Executable, Host, Stats, Tier};
use proptest::prop_assert_eq;
use proptest::test_runner::TestCaseError;
use std::io;

/// More than any source needs that the rules finish within their own limits.
const FUEL: u64 = 200_000;

/// Collecting at every allocation is quadratic, so only runs shorter than this do.
const SHORT_RUN: u64 = 1_000;

#[derive(Clone, Debug, PartialEq)]
pub enum End {
    /// A program's value, or a term's normal form.
    Result(String),
    Stuck,
    Failed,
    Limit,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub end: End,
    pub output: String,
}

impl Run {
    pub fn of_term(outcome: Outcome) -> Self {
        Run { end: outcome.result.map_or(End::Failed, End::Result), output: outcome.output }
    }

    pub fn of_program(outcome: Outcome) -> Self {
        match outcome.ending {
            Ending::Value => Self::of_term(outcome),
            Ending::Stuck => Run { end: End::Stuck, output: outcome.output },
            _ => Run { end: End::Failed, output: outcome.output },
        }
    }
}

#[derive(Clone, Copy)]
pub struct Setup {
    pub options: ltry_frontend::Options,
    pub normalize: bool,
    pub engines: Engines,
}

impl Setup {
    pub fn new(options: ltry_frontend::Options) -> Self {
        Setup { options, normalize: false, engines: Engines::All }
    }

    pub fn interpreted(self) -> Self {
        Setup { engines: Engines::Interpreter, ..self }
    }
}

/// Making machine code takes longer than all the rest, so most sources go without.
#[derive(Clone, Copy, PartialEq)]
pub enum Engines {
    Interpreter,
    All,
}

/// A source that the front end has accepted.
pub struct Analysed {
    pub unit: Unit,
    prelude: Span,
    setup: Setup,
}

impl Analysed {
    pub fn new(source: &str, setup: Setup) -> Self {
        let (sources, unit) = analyse(source, setup.options);
        Analysed { unit, prelude: sources.prelude(), setup }
    }

    pub fn compile<'a>(&self, schedule: impl Into<Schedule<'a>>) -> Compiled {
        let unit = desugar(self.unit.clone());
        let program = ltry_ir::compile(&unit, self.prelude, schedule).expect("it is small");
        let executable = ltry_vm::compile(&unit, &program).expect("it is small");
        Compiled { executable, setup: self.setup }
    }
}

pub struct Compiled {
    executable: Executable,
    setup: Setup,
}

impl Compiled {
    #[cfg(feature = "jit")]
    pub fn returns_fields(&self) -> bool {
        let mut code = self.executable.module().functions.values().iter().flat_map(|it| &it.code);
        code.any(|instr| matches!(instr, ltry_vm::bytecode::Instr::ReturnFields { .. }))
    }

    pub fn makes_early_calls(&self) -> bool {
        self.executable.makes_early_calls()
    }

    /// For a program that is known to end.
    pub fn without_fuel(
        &self,
        size: i64,
        collection: Collection,
        tier: Option<&mut dyn Tier>,
    ) -> (Run, Stats) {
        let options = ltry_vm::Options { collection, ..Default::default() };
        let ((run, _), stats) = run(&self.executable, &options, size, tier);
        (run, stats)
    }

    /// Why the interpreter gives no answer, if it gives none.
    pub fn failure(&self) -> Option<Cause> {
        self.report().result.err().map(|failure| failure.cause)
    }

    pub fn report(&self) -> ltry_vm::Report {
        let options = ltry_vm::Options {
            fuel: Some(FUEL),
            normalize: self.setup.normalize,
            ..Default::default()
        };
        ltry_vm::run(&self.executable, &options, &[], &mut Output::default(), None)
    }

    /// The interpreter's run, once each engine has repeated it with a busy collector.
    pub fn everywhere(&self) -> Result<Run, TestCaseError> {
        let Compiled { executable: compiled, setup } = self;
        let mut options =
            ltry_vm::Options { fuel: Some(FUEL), normalize: setup.normalize, ..Default::default() };
        let (expected, stats) = run(compiled, &options, SMALL_SIZE, None);
        if expected.0.end == End::Limit {
            return Ok(expected.0);
        }
        options.fuel = Some(2 * FUEL);
        let most_often = match stats.fuel_used < SHORT_RUN {
            true => Collection::EveryAllocation,
            false => Collection::Frequent,
        };
        options.collection = most_often;
        let found = run(compiled, &options, SMALL_SIZE, None).0;
        prop_assert_eq!(&found, &expected, "interpreted, {:?}", most_often);
        if setup.engines == Engines::Interpreter {
            return Ok(expected.0);
        }
        let bytes = file::write(&compiled.to_module(), &[]);
        let loaded =
            file::open(&bytes).expect("the file is sound").executable.expect("it is current");
        let found = run(&loaded, &options, SMALL_SIZE, None).0;
        prop_assert_eq!(&found, &expected, "interpreted from a file");
        #[cfg(feature = "jit")]
        for (executable, policy) in jit_runs(compiled, &loaded) {
            // Compiling is slow, so each source gets one of the three modes, by its length.
            options.collection =
                [Collection::Normal, Collection::Frequent, most_often][bytes.len() % 3];
            let mut jit = ltry_jit::Jit::new(policy);
            let found = run(executable, &options, SMALL_SIZE, Some(&mut jit)).0;
            let (trust, collection) = (executable.trust(), options.collection);
            prop_assert_eq!(&found, &expected, "{:?} code, {:?}, {:?}", trust, policy, collection);
        }
        Ok(expected.0)
    }

    /// A run of a program whose `main` takes a size, with its peaks.
    pub fn measure(&self, size: i64, fuel: u64, tier: Option<&mut dyn Tier>) -> (Run, Stats) {
        let options = ltry_vm::Options {
            fuel: Some(fuel),
            collection: Collection::Full,
            ..Default::default()
        };
        let ((run, _), stats) = run(&self.executable, &options, size, tier);
        (run, stats)
    }

    /// All that a run shows: its end, its output, its failure with the place, and the fuel it used.
    #[cfg(feature = "jit")]
    pub fn observe(
        &self,
        size: i64,
        options: &ltry_vm::Options,
        tier: Option<&mut dyn Tier>,
    ) -> (Result<String, String>, String, u64) {
        let (mut output, executable) = (Output::default(), &self.executable);
        let arguments = vec![Argument::Int(size); executable.module().required_parameters()];
        let report = ltry_vm::run(executable, options, &arguments, &mut output, tier);
        let end = report.result.map(|answer| print::term(&answer.terms, answer.root));
        (end.map_err(|it| format!("{:?}", it.diagnostic)), output.0, report.stats.fuel_used)
    }

    pub fn interpreted(&self) -> impl Fn(i64, u64) -> (Run, Stats) {
        |size, fuel| self.measure(size, fuel, None)
    }
}

/// Machine code leaves out the tests of kinds for a program, but not for its file.
#[cfg(feature = "jit")]
fn jit_runs<'a>(
    compiled: &'a Executable,
    loaded: &'a Executable,
) -> Vec<(&'a Executable, ltry_jit::Policy)> {
    use ltry_jit::Policy::{self, AfterVisits};
    // So little patience that small sources too are compiled by their profile.
    let mut runs = vec![(compiled, AfterVisits(2)), (compiled, Policy::EVERYTHING)];
    runs.extend((compiled.trust() != loaded.trust()).then_some((loaded, AfterVisits(3))));
    runs
}

/// The run with the cause of its failure. `size` goes to `main`, if that takes a parameter.
fn run(
    executable: &Executable,
    options: &ltry_vm::Options,
    size: i64,
    tier: Option<&mut dyn Tier>,
) -> ((Run, Option<Cause>), Stats) {
    let mut output = Output::default();
    let arguments = vec![Argument::Int(size); executable.module().required_parameters()];
    let report = ltry_vm::run(executable, options, &arguments, &mut output, tier);
    let end = match &report.result {
        Ok(answer) => End::Result(print::term(&answer.terms, answer.root)),
        Err(failure) => match failure.cause {
            Cause::Stuck => End::Stuck,
            Cause::Limit(_) => End::Limit,
            _ => End::Failed,
        },
    };
    (
        (Run { end, output: output.0 }, report.result.err().map(|failure| failure.cause)),
        report.stats,
    )
}

#[derive(Default)]
struct Output(String);

impl Host for Output {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.0.push_str(text);
        Ok(())
    }

    fn read_stdin(&mut self, _: usize) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn read_file(&mut self, _: &str, _: usize) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn trace(&mut self, line: &str) -> io::Result<()> {
        self.print(line)
    }
}
