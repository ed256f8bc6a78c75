//! Picks the evaluator for a source, and runs it.

use crate::arena::Arena;
use crate::container::list;
use crate::control::{Iswim, LambdaMu, Modal, cdc};
use crate::hm_plus::{HmPlus, translation};
use crate::lambda::Order;
use crate::lambda_try::LambdaTry;
use crate::options::{Argument, Evaluator, Options};
use crate::outcome::{Ending, Outcome, Step};
use crate::recorder::{Receiver, Recorder, Stop};
use crate::reduction::{Goal, Reduction, Rules};
use crate::value::describe;
use crate::{either, notation};
use ltry_frontend::constructor::ConId;
use ltry_frontend::print::Style;
use ltry_frontend::term::TermId;
use ltry_frontend::unit::{self, Calculus, Strategy, Unit};
use std::ops::ControlFlow;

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
        let argument = match argument {
            Argument::One(literal) => arena.literal(literal.clone()),
            Argument::List(literals) => {
                let elements = literals.iter().map(|it| arena.literal(it.clone())).collect();
                let nil = arena.constant(ConId::NIL);
                list(arena, elements, nil)
            }
        };
        arena.apply(function, argument)
    });
    let mut recorder = Recorder::new(options, receiver);
    let (result, ending) = match reduce(unit, options, arena, root, &mut recorder) {
        Ok((value, Ending::Value)) if !unit.mode.gives_normal_form() => {
            (Some(describe(arena, value)), Ending::Value)
        }
        Ok((normal, ending)) => {
            (Some(notation::presented(arena, normal, Some(&options.presentation))), ending)
        }
        Err(Stop(ending)) => (None, ending),
    };
    recorder.finish(ending, result)
}

fn reduce(
    unit: &Unit,
    options: &Options,
    arena: &mut Arena,
    root: TermId,
    recorder: &mut Recorder,
) -> Result<(TermId, Ending), Stop> {
    let Options { evaluator, normalize, eta, .. } = *options;
    let order = if unit.strategy == Strategy::Value { Order::ByValue } else { Order::ByName };
    let goal = match unit.mode.outcome {
        unit::Outcome::NormalForm if eta && evaluator == Evaluator::Rules => Goal::EtaNormalForm,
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
