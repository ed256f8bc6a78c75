//! Runs a source on the real engines.

use ltry_calculi::{Ending, Outcome};
use ltry_frontend::{analyse_text, desugar, print};
use ltry_ir::Optimisation;
use ltry_vm::bytecode::file;
use ltry_vm::{Cause, Collection, Executable, Host, Tier};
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
    pub optimisation: Optimisation,
    pub normalize: bool,
}

impl Setup {
    pub fn new(options: ltry_frontend::Options) -> Self {
        Setup { options, optimisation: Optimisation::Off, normalize: false }
    }

    pub fn optimised(self) -> Self {
        Setup { optimisation: Optimisation::On, ..self }
    }
}

/// The interpreter's run, once every engine has repeated it from a saved file with a busy collector.
pub fn everywhere(source: &str, setup: Setup) -> Result<Run, TestCaseError> {
    let compiled = compile(source, setup);
    let mut options =
        ltry_vm::Options { fuel: Some(FUEL), normalize: setup.normalize, ..Default::default() };
    let (expected, fuel_used) = run(&compiled, &options, None);
    if expected.0.end == End::Limit {
        return Ok(expected.0);
    }
    let bytes = file::write(&compiled.to_module(), &[]);
    let loaded = file::open(&bytes).expect("the file is sound").executable.expect("it is current");
    options.fuel = Some(2 * FUEL);
    let most_often =
        if fuel_used < SHORT_RUN { Collection::EveryAllocation } else { Collection::Frequent };
    options.collection = most_often;
    prop_assert_eq!(&run(&loaded, &options, None).0, &expected, "interpreted from a file");
    #[cfg(feature = "jit")]
    for (executable, policy) in jit_runs(&compiled, &loaded) {
        // Compiling is slow, so each source gets one of the three modes, by its length.
        options.collection =
            [Collection::Normal, Collection::Frequent, most_often][source.len() % 3];
        let found = run(executable, &options, Some(&mut ltry_jit::Jit::new(policy))).0;
        let (trust, collection) = (executable.trust(), options.collection);
        prop_assert_eq!(&found, &expected, "{:?} code, {:?}, {:?}", trust, policy, collection);
    }
    Ok(expected.0)
}

/// Machine code leaves out the tests of kinds for a program, but not for its file.
#[cfg(feature = "jit")]
fn jit_runs<'a>(
    compiled: &'a Executable,
    loaded: &'a Executable,
) -> Vec<(&'a Executable, ltry_jit::Policy)> {
    use ltry_jit::Policy::*;
    // So little patience that small sources too are compiled by their profile.
    let mut runs = vec![(compiled, AfterVisits(2)), (compiled, Everything)];
    runs.extend((compiled.trust() != loaded.trust()).then_some((loaded, Everything)));
    runs
}

fn compile(source: &str, setup: Setup) -> Executable {
    let (sources, analysis) = analyse_text(source, &setup.options);
    let unit = desugar(analysis.unit.unwrap_or_else(|| panic!("{:?}", analysis.diagnostics)));
    let program =
        ltry_ir::compile(&unit, sources.prelude(), setup.optimisation).expect("it is small");
    ltry_vm::compile(&unit, &program).expect("it is small")
}

/// The run with the cause of its failure, and the fuel that it used.
fn run(
    executable: &Executable,
    options: &ltry_vm::Options,
    tier: Option<&mut dyn Tier>,
) -> ((Run, Option<Cause>), u64) {
    let mut output = Output::default();
    let report = ltry_vm::run(executable, options, &[], &mut output, tier);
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
        report.stats.fuel_used,
    )
}

#[derive(Default)]
struct Output(String);

impl Host for Output {
    fn print(&mut self, line: &str) -> io::Result<()> {
        self.0.extend([line, "\n"]);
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
