//! One run of an executable, from its arguments to its answer.

use crate::bytecode::Executable;
use crate::failure::{Cause, Failure, Limit, Stop};
use crate::heap::value::Value;
use crate::heap::{Collection, HeapStats};
use crate::machine::{Interrupt, Machine, Tier};
use crate::readback::{self, Depth, Start};
use ltry_frontend::diagnostic::{Diagnostic, Severity};
use ltry_frontend::native_stack::{StackRefused, catch_refusal, with_stack};
use ltry_frontend::source::Span;
use ltry_frontend::term::{INT_RANGE, TermId, Terms};
use ltry_frontend::unit::{Outcome, Parameter};
use std::io;

/// Machine code's frames, and room above them for the run-time system and the host.
const NATIVE_STACK: usize = crate::machine::NATIVE_FRAMES_BYTES + (4 << 20);

/// The world outside a run.
pub trait Host {
    fn print(&mut self, line: &str) -> io::Result<()>;
    /// Past `limit` bytes, the error is of the kind `OutOfMemory`.
    fn read_stdin(&mut self, limit: usize) -> io::Result<Vec<u8>>;
    fn read_file(&mut self, path: &str, limit: usize) -> io::Result<Vec<u8>>;
    /// A line of [`Observe::Trace`].
    fn trace(&mut self, line: &str) -> io::Result<()>;
}

/// Anything but `Nothing` keeps the run in the interpreter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Observe {
    #[default]
    Nothing,
    /// Counts bytecode instructions.
    Count,
    /// Shows each to the host, too.
    Trace,
}

#[derive(Clone, Debug)]
pub struct Options {
    /// One unit pays for a call, a turn of a loop, or a thunk that is entered.
    pub fuel: Option<u64>,
    /// In bytes of live data.
    pub max_heap: usize,
    pub max_stack: usize,
    /// For a term, whether to go on to normalise each part of its normal form.
    pub normalize: bool,
    pub collection: Collection,
    pub observe: Observe,
    pub interrupt: Interrupt,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            fuel: None,
            max_heap: 4 << 30,
            max_stack: 1 << 30,
            normalize: false,
            collection: Collection::default(),
            observe: Observe::default(),
            interrupt: Interrupt::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Int(i64),
    String(String),
}

/// How a term ended. A program always ends in a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Value,
    Stuck,
    Thrown,
}

/// A term's normal form, or a program's value. In a value, a function is the free variable
/// [`readback::FUNCTION`].
pub struct Answer {
    pub terms: Terms,
    pub root: TermId,
    pub form: Form,
    /// Explains a stuck or thrown normal form.
    pub note: Option<Diagnostic>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub heap: HeapStats,
    /// Zero unless they were counted.
    pub instructions: u64,
    /// Zero unless it was limited.
    pub fuel_used: u64,
}

pub struct Report {
    pub result: Result<Answer, Failure>,
    pub stats: Stats,
}

/// `arguments` should fit the module's parameters.
pub fn run(
    executable: &Executable,
    options: &Options,
    arguments: &[Argument],
    host: &mut dyn Host,
    tier: Option<&mut dyn Tier>,
) -> Report {
    let needed = if tier.is_some() { NATIVE_STACK } else { 0 };
    let refused = |limit| Report {
        result: Err(exceeded(limit, options, Span::NOWHERE)),
        stats: Stats::default(),
    };
    let run = || {
        let tier = tier.map(|tier| tier as &mut dyn Tier);
        let mut machine = match Machine::new(executable, options, host, tier) {
            Ok(machine) => machine,
            Err(limit) => return refused(limit),
        };
        let answer = answer(&mut machine, options, arguments);
        let fuel_used = options.fuel.map_or(0, |fuel| fuel - machine.fuel());
        let stats =
            Stats { heap: machine.heap.stats(), instructions: machine.instructions(), fuel_used };
        Report { result: answer.map_err(|stop| failure(&mut machine, options, stop)), stats }
    };
    catch_refusal(|| with_stack(needed, NATIVE_STACK, run))
        .flatten()
        .unwrap_or_else(|StackRefused| refused(Limit::StackRefused))
}

fn answer(
    machine: &mut Machine,
    options: &Options,
    arguments: &[Argument],
) -> Result<Answer, Stop> {
    let module = machine.executable().module();
    let arguments = allocate_arguments(machine, arguments)?;
    let depth = match module.mode.outcome {
        Outcome::NormalForm if options.normalize => Depth::Normal,
        Outcome::NormalForm => Depth::Weak,
        Outcome::Value => Depth::Value,
    };
    let (start, form, note) = match call_main(machine, &arguments) {
        Ok(value) => match machine.escaped {
            Some(escaped) => (
                Start::Value(value),
                Form::Stuck,
                Some(machine.explain_stuck(escaped, Severity::Note)),
            ),
            None => (Start::Value(value), Form::Value, None),
        },
        Err(Stop::Thrown { spelling, name, payload }) if module.mode.gives_normal_form() => {
            let note =
                machine.explain_uncaught(spelling, name, machine.place(), "…", Severity::Note);
            (Start::Thrown { spelling, name, payload }, Form::Thrown, Some(note))
        }
        Err(stop) => return Err(stop),
    };
    let mut terms = module.terms.clone();
    let root = readback::read(machine, &mut terms, start, depth)?;
    Ok(Answer { terms, root, form, note })
}

fn call_main(machine: &mut Machine, arguments: &[Value]) -> Result<Value, Stop> {
    let executable = machine.executable();
    let (required, optional) = arguments.split_at(executable.module().required_parameters());
    optional.iter().rev().for_each(|&argument| machine.roots.push(argument));
    let result = machine.call(executable.module().entry, required)?;
    optional.iter().try_fold(result, |function, _| {
        let argument = machine.roots.pop();
        machine.call(executable.applier(), &[function, argument])
    })
}

fn allocate_arguments(machine: &mut Machine, arguments: &[Argument]) -> Result<Vec<Value>, Stop> {
    let parameters = &machine.executable().module().parameters;
    let fits = |pair: (&Parameter, &Argument)| match pair {
        (Parameter::Int, Argument::Int(number)) => INT_RANGE.contains(number),
        (parameter, argument) => {
            *parameter == Parameter::String && matches!(argument, Argument::String(_))
        }
    };
    let required = machine.executable().module().required_parameters();
    if !(required..=parameters.len()).contains(&arguments.len())
        || !parameters.iter().zip(arguments).all(fits)
    {
        let diagnostic = Diagnostic::error("the arguments do not fit the parameters of `main`");
        return Err(Stop::Failed(Box::new(Failure { cause: Cause::WrongValue, diagnostic })));
    }
    let texts: Vec<&str> = arguments
        .iter()
        .map(|argument| if let Argument::String(text) = argument { text } else { "" })
        .collect();
    let strings = if texts.is_empty() { Vec::new() } else { machine.add_strings(&texts)? };
    let value = |(argument, string)| {
        if let &Argument::Int(number) = argument { Value::int(number) } else { string }
    };
    Ok(arguments.iter().zip(strings).map(value).collect())
}

fn failure(machine: &mut Machine, options: &Options, stop: Stop) -> Failure {
    let (cause, diagnostic) = match stop {
        Stop::Failed(failure) => return *failure,
        Stop::Limit(limit) => return exceeded(limit, options, machine.place()),
        Stop::Panicked(payload) => std::panic::resume_unwind(payload),
        Stop::Interrupted => (Cause::Interrupted, Diagnostic::error("interrupted")),
        Stop::Output(cause) => (
            Cause::Output(cause.kind()),
            Diagnostic::error(format!("the output cannot be written: {cause}")),
        ),
        Stop::Thrown { spelling, name, payload } => {
            let (place, mut terms) = (machine.place(), machine.executable().module().terms.clone());
            let payload =
                match readback::read(machine, &mut terms, Start::Value(payload), Depth::Payload) {
                    Ok(root) => readback::shortened(ltry_frontend::print::term(&terms, root)),
                    Err(_) => "_".into(),
                };
            (
                Cause::Uncaught,
                machine.explain_uncaught(spelling, name, place, &payload, Severity::Error),
            )
        }
    };
    Failure { cause, diagnostic }
}

fn exceeded(limit: Limit, options: &Options, place: Span) -> Failure {
    let (title, hint) = match limit {
        Limit::Fuel => (
            format!("out of fuel after {} steps", options.fuel.unwrap_or(0)),
            "raise the limit with `--fuel`",
        ),
        Limit::Heap => (
            format!("the heap has passed its limit of {}", size(options.max_heap)),
            "raise the limit with `--max-heap`",
        ),
        Limit::Stack => (
            format!("the stack has passed its limit of {}", size(options.max_stack)),
            "if the recursion is meant to be so deep, raise the limit with `--max-stack`",
        ),
        Limit::HeapRefused => (
            "the heap cannot grow: the system refused more memory".into(),
            "`--max-heap` has not been reached; allow the process more memory",
        ),
        Limit::StackRefused => (
            "the stack cannot grow: the system refused more memory".into(),
            "`--max-stack` has not been reached; allow the process more memory",
        ),
    };
    let diagnostic = Diagnostic::error(title).hint(hint);
    let diagnostic = if place == Span::NOWHERE {
        diagnostic
    } else {
        diagnostic.label(place, "the run was here")
    };
    Failure { cause: Cause::Limit(limit), diagnostic }
}

fn size(bytes: usize) -> String {
    let unit = [(30, "G"), (20, "M"), (10, "K")]
        .into_iter()
        .find(|&(shift, _)| bytes > 0 && bytes.trailing_zeros() >= shift);
    unit.map_or(format!("{bytes} bytes"), |(shift, suffix)| format!("{}{suffix}", bytes >> shift))
}
