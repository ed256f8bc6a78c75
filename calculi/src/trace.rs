//! Runs an evaluator on a source, within limits, and reports each step.

use crate::arena::{Arena, Cause, Shape};
use crate::control::{Iswim, LambdaMu, Modal, cdc};
use crate::either;
use crate::hm_plus::{HmPlus, translation};
use crate::lambda::Order;
use crate::lambda_try::LambdaTry;
use crate::notation::{self, Notation};
use crate::primitive::describe;
use crate::reduction::{Goal, Reduction, Rules};
use crate::rule::Rule;
use ltry_frontend::print::{Printer, Style};
use ltry_frontend::term::{Literal, TermId};
use ltry_frontend::unit::{self, Calculus, Strategy, Unit};
use std::fmt;
use std::ops::{ControlFlow, Range};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Evaluator {
    /// The rules of the source's own calculus.
    #[default]
    Rules,
    /// The rules of HM+, on the translation of a λ^try source.
    HmPlus,
    /// The recursive evaluator of λ^try that answers `Left` or `Right`.
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub steps: u64,
    /// In nodes.
    pub size: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: 1_000, size: 10_000 }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub evaluator: Evaluator,
    /// Go on to normalise each part of the normal form on its own.
    pub normalize: bool,
    pub limits: Limits,
    /// What a program's `main` is applied to.
    pub arguments: Vec<Literal>,
}

impl Options {
    /// Where the trace of `unit` is not what was asked for.
    pub fn notes(&self, unit: &Unit) -> Vec<&'static str> {
        let is_try = unit.calculus == Calculus::Try;
        let by_rules = self.evaluator == Evaluator::Rules;
        let notes = [
            (
                is_try && unit.strategy == Strategy::Need,
                "the rules share nothing, so strategy `need` is traced by name: \
                 work and output may be repeated",
            ),
            (
                is_try && !by_rules && unit.strategy == Strategy::Value,
                "this evaluator is defined by name only, so it is traced by name",
            ),
            (
                !is_try && !by_rules,
                "only λ^try has this evaluator, so the source's own rules apply",
            ),
            (
                self.normalize
                    && (!unit.mode.gives_normal_form() || self.evaluator == Evaluator::Either),
                "only a term is normalised, and only by the rules of λ^try or HM+",
            ),
        ];
        notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect()
    }
}

/// One line of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The rule that led here from the step before; the first has none.
    pub rule: Option<Rule>,
    pub term: String,
    /// The bytes of `term` that the next rule rewrites, or that fail.
    pub redex: Option<Range<usize>>,
    /// The line that `rule` printed.
    pub printed: Option<String>,
    /// How many calls of a recursive evaluator are unfinished.
    pub depth: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Value,
    /// A normal form that waits on a free variable.
    Neutral,
    /// A throw that nothing catches.
    Thrown,
    /// A normal form that waits on a stuck `try`.
    Stuck,
    Failed(String),
    StepLimit(u64),
    SizeLimit(u64),
    /// The receiver of the steps asked for no more.
    Abandoned,
}

impl From<Shape> for Ending {
    fn from(shape: Shape) -> Self {
        match shape {
            Shape::Value => Ending::Value,
            Shape::Jump | Shape::Waiting(Cause::Delimiter) => Ending::Thrown,
            Shape::Waiting(Cause::Variable) => Ending::Neutral,
            Shape::Waiting(Cause::StuckTry) => Ending::Stuck,
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Ending::Value => write!(f, "a value"),
            Ending::Neutral => write!(f, "a normal form that waits on a free variable"),
            Ending::Thrown => write!(f, "a throw that nothing catches"),
            Ending::Stuck => write!(f, "a stuck try, whose body still mentions one of its names"),
            Ending::Failed(cause) => write!(f, "a failure: {cause}"),
            Ending::StepLimit(_) => write!(f, "stopped at the step limit, short of a normal form"),
            Ending::SizeLimit(size) => {
                write!(f, "stopped at the size limit, as the term would exceed {size} nodes")
            }
            Ending::Abandoned => write!(f, "abandoned"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub ending: Ending,
    pub steps: u64,
    /// The normal form in the source's own calculus; a program's value as `show` writes it.
    pub result: Option<String>,
    /// All that `print` wrote.
    pub output: String,
}

/// Reduces `unit` without showing the steps.
pub fn evaluate(unit: &Unit, options: &Options) -> Outcome {
    run(unit, options, None)
}

/// Reduces `unit`, giving `receive` the first term and each one after it.
pub fn trace(
    unit: &Unit,
    options: &Options,
    style: Style,
    mut receive: impl FnMut(Step) -> ControlFlow<()>,
) -> Outcome {
    run(unit, options, Some(Receiver { style, receive: &mut receive }))
}

fn run<'r>(unit: &Unit, options: &'r Options, receiver: Option<Receiver<'r>>) -> Outcome {
    let arena = &mut Arena::new(&unit.terms);
    let root = options.arguments.iter().fold(unit.root, |function, argument| {
        let argument = arena.literal(argument.clone());
        arena.apply(function, argument)
    });
    let mut recorder = Recorder {
        options,
        receiver,
        steps: 0,
        rule: None,
        printed: None,
        output: String::new(),
        depth: 0,
    };
    let (result, ending) = match reduce(unit, arena, root, &mut recorder) {
        Ok((value, Ending::Value)) if !unit.mode.gives_normal_form() => {
            (Some(describe(arena, value)), Ending::Value)
        }
        Ok((normal, ending)) => (Some(notation::source(arena, normal)), ending),
        Err(Stop(ending)) => (None, ending),
    };
    Outcome { ending, steps: recorder.steps, result, output: recorder.output }
}

fn reduce(
    unit: &Unit,
    arena: &mut Arena,
    root: TermId,
    recorder: &mut Recorder,
) -> Result<(TermId, Ending), Stop> {
    let Options { evaluator, normalize, .. } = *recorder.options;
    let order = if unit.strategy == Strategy::Value { Order::ByValue } else { Order::ByName };
    let goal = match unit.mode.outcome {
        unit::Outcome::NormalForm if normalize => Goal::NormalForm,
        unit::Outcome::Value if unit.calculus == Calculus::Try => Goal::WholeValue,
        unit::Outcome::NormalForm | unit::Outcome::Value => Goal::WeakNormalForm,
    };
    let rules: &dyn Rules = match (unit.calculus, evaluator) {
        (Calculus::Try, Evaluator::Rules) => &LambdaTry(order),
        (Calculus::Try, Evaluator::HmPlus) => {
            let image = translation::translate(arena, root);
            let (normal, ending) = Reduction::new(arena, image, goal).run(&HmPlus, recorder)?;
            return Ok((translation::restore(arena, normal), ending));
        }
        (Calculus::Try, Evaluator::Either) => return either::run(arena, root, goal, recorder),
        (Calculus::LambdaMu, _) => &LambdaMu,
        (Calculus::Cdc, _) => return cdc::run(arena, root, recorder),
        (Calculus::Iswim, _) => &Iswim,
        (Calculus::Modal, _) => &Modal,
    };
    Reduction::new(arena, root, goal).run(rules, recorder)
}

/// Why an evaluator gave up.
pub(crate) struct Stop(pub Ending);

struct Receiver<'r> {
    style: Style,
    receive: &'r mut dyn FnMut(Step) -> ControlFlow<()>,
}

/// Counts an evaluator's steps and passes them on.
pub(crate) struct Recorder<'r> {
    options: &'r Options,
    receiver: Option<Receiver<'r>>,
    steps: u64,
    rule: Option<Rule>,
    printed: Option<String>,
    output: String,
    pub depth: usize,
}

impl Recorder<'_> {
    pub fn admit(&self, size: u64) -> Result<(), Stop> {
        let limit = self.options.limits.size;
        if size > limit { Err(Stop(Ending::SizeLimit(limit))) } else { Ok(()) }
    }

    /// Notes that `rule` leads to a term of the given size.
    pub fn step(&mut self, rule: Rule, size: u64) -> Result<(), Stop> {
        if self.steps == self.options.limits.steps {
            return Err(Stop(Ending::StepLimit(self.steps)));
        }
        self.admit(size)?;
        self.steps += 1;
        self.rule = Some(rule);
        Ok(())
    }

    pub fn print(&mut self, line: String) {
        self.output.extend([&line, "\n"]);
        self.printed = Some(line);
    }

    /// Passes on the current term and its redex, which `state` builds only if they are wanted.
    pub fn show(
        &mut self,
        arena: &mut Arena,
        state: impl FnOnce(&mut Arena) -> (TermId, Option<TermId>),
    ) -> Result<(), Stop> {
        let Some(Receiver { style, receive }) = &mut self.receiver else { return Ok(()) };
        let (whole, locate) = state(arena);
        let notation = Notation { arena, evaluator: self.options.evaluator };
        let printer = Printer { style: *style, locate, extension: Some(&notation) };
        let shown = printer.print(&arena.terms, whole);
        let (rule, printed, depth) = (self.rule, self.printed.take(), self.depth);
        match receive(Step { rule, term: shown.text, redex: shown.located, printed, depth }) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Stop(Ending::Abandoned)),
        }
    }
}
