//! The machine follows the rules of each control calculus, and the translations keep results.

use crate::generate::Grammar;
use crate::generate::grammars::*;
use crate::machine::{Analysed, End, Run, Setup};
use crate::meaning::{Versions, follows_the_rules};
use crate::rules::{BY_NAME, BY_VALUE, options, parse, patient, reduce};
use crate::{Verdict, for_all};
use ltry_calculi::{Ending, Target, translate};
use ltry_frontend::unit::Calculus;
use ltry_ir::Optimisation;
use proptest::prop_assert_eq;

fn engines_follow_the_rules(grammar: &Grammar, calculus: Calculus) {
    let setup = Setup::new(options(calculus, None));
    for (setup, cases) in [(setup, 10), (setup.interpreted(), 60)] {
        for_all(grammar, cases, |source| {
            let source = Analysed::new(source, setup);
            let Some(outcome) = reduce(&source.unit, &patient()) else {
                return Ok(Verdict::Vacuous);
            };
            prop_assert_eq!(Versions::of(&source).agree()?, Run::of_program(outcome));
            Ok(Verdict::Holds)
        });
    }
}

#[test]
fn lambda_mu() {
    engines_follow_the_rules(&LAMBDA_MU, Calculus::LambdaMu);
}

#[test]
fn cdc() {
    engines_follow_the_rules(&CDC, Calculus::Cdc);
}

#[test]
fn iswim() {
    engines_follow_the_rules(&ISWIM, Calculus::Iswim);
}

#[test]
fn modal() {
    engines_follow_the_rules(&MODAL_EXCEPTIONS, Calculus::Modal);
    engines_follow_the_rules(&MODAL_CONTINUATIONS, Calculus::Modal);
}

#[test]
fn a_cell_under_a_continuation_follows_the_rules() {
    for (grammar, calculus) in [
        (CDC_CELLS, Calculus::Cdc),
        (ISWIM_CELLS, Calculus::Iswim),
        (CDC_SHARING, Calculus::Cdc),
        (ISWIM_SHARING, Calculus::Iswim),
    ] {
        let setup = Setup::new(options(calculus, None));
        for (setup, cases) in [(setup, 5), (setup.interpreted(), 60)] {
            for_all(&grammar, cases, |source| {
                let source = Analysed::new(source, setup);
                follows_the_rules(&source.unit, Versions::of(&source).agree()?)
            });
        }
    }
}

#[test]
fn translations_keep_a_first_order_result() {
    let lambda_mu = options(Calculus::LambdaMu, None);
    for (grammar, source_options) in
        [(CLOSED_TERMS, BY_NAME), (CLOSED_TERMS, BY_VALUE), (LAMBDA_MU, lambda_mu)]
    {
        for_all(&grammar, 8, |source| {
            let unit = parse(source, source_options);
            let outcome =
                reduce(&unit, &patient()).filter(|outcome| outcome.ending == Ending::Value);
            let Some(expected) = outcome.map(Run::of_program) else { return Ok(Verdict::Vacuous) };
            for (target, calculus) in
                [(Target::LambdaMu, Calculus::LambdaMu), (Target::Cdc, Calculus::Cdc)]
            {
                let image = translate(&unit, target).expect("the core syntax has an image");
                let options = options(calculus, None);
                let by_rules = reduce(&parse(&image, options), &patient()).map(Run::of_program);
                let by_machine = Analysed::new(&image, Setup::new(options))
                    .compile(Optimisation::On)
                    .everywhere()?;
                for found in
                    by_rules.into_iter().chain([by_machine]).filter(|run| run.end != End::Limit)
                {
                    prop_assert_eq!(&found, &expected, "from the image {}", image);
                }
            }
            Ok(Verdict::Holds)
        });
    }
}

#[test]
fn a_frame_carried_under_its_own_binder_hides_nothing() {
    let source =
        "let rec f n = if n == 0 then 1 else μm.[m] let !v = f (n - 1) in μ_.[m] v + 1 in f 3";
    let outcome = reduce(&parse(source, options(Calculus::LambdaMu, None)), &patient());
    assert_eq!(outcome.unwrap().result.as_deref(), Some("4"));
}
