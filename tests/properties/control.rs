//! The machine follows the rules of each control calculus, and the translations keep results.

use crate::generate::Grammar;
use crate::generate::grammars::*;
use crate::machine::{End, Run, Setup, everywhere};
use crate::programs::optimiser_keeps_the_meaning;
use crate::rules::{BY_NAME, BY_VALUE, LIMITS, options, parse, reduce};
use crate::{Verdict, for_all};
use ltry_calculi::{Ending, Limits, Options, Target, translate};
use ltry_frontend::unit::Calculus;
use proptest::prop_assert_eq;

/// CDC's machine spends most of its steps moving frames.
fn patient() -> Options {
    Options { limits: Limits { steps: 10 * LIMITS.steps, ..LIMITS }, ..Options::default() }
}

fn engines_follow_the_rules(grammar: &Grammar, calculus: Calculus) {
    let options = options(calculus, None);
    for_all(grammar, 15, |source| {
        let Some(outcome) = reduce(&parse(source, options), &patient()) else {
            return Ok(Verdict::Vacuous);
        };
        let found = optimiser_keeps_the_meaning(source, Setup::new(options))?;
        prop_assert_eq!(found, Run::of_program(outcome));
        Ok(Verdict::Holds)
    });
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
                let by_machine = everywhere(&image, Setup::new(options).optimised())?;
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
