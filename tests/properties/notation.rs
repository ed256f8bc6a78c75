//! `--eta`, `equal` and the ways of writing a term, held against the rules.

use crate::generate::Grammar;
use crate::generate::grammars::{ETA_TERMS, RICH_TERMS};
use crate::machine::{Analysed, Setup};
use crate::rules::{BY_NAME, BY_VALUE, by, parse, reduce};
use crate::{Verdict, for_all};
use ltry_calculi::{Evaluator, Options};
use ltry_frontend::normal_form::eta_reduce;
use ltry_frontend::print;
use ltry_frontend::term::{Term, TermId, Terms};
use ltry_ir::Optimisation;
use proptest::{prop_assert, prop_assert_eq};
use std::cell::Cell;

fn by_the_rules(source: &str, options: ltry_frontend::Options, eta: bool) -> Option<String> {
    reduce(&parse(source, options), &Options { normalize: true, eta, ..by(Evaluator::Rules) })?
        .result
}

fn by_the_machine(
    source: &str,
    options: ltry_frontend::Options,
    eta: bool,
) -> Option<(Terms, TermId)> {
    let setup = Setup { normalize: true, ..Setup::new(options) };
    let mut answer =
        Analysed::new(source, setup).compile(Optimisation::Off).report().result.ok()?;
    if eta {
        eta_reduce(&mut answer.terms, answer.root);
    }
    Some((answer.terms, answer.root))
}

fn canonical((terms, root): &(Terms, TermId)) -> String {
    print::canonical(terms, *root).text
}

fn read(source: &str) -> (Terms, TermId) {
    let unit = parse(source, BY_NAME);
    (unit.terms, unit.root)
}

#[test]
fn eta_gives_what_the_rule_does() {
    let (drawn, reduced) = (Cell::new(0), Cell::new(0));
    for (grammar, options) in [(ETA_TERMS, BY_NAME), (ETA_TERMS, BY_VALUE), (RICH_TERMS, BY_NAME)] {
        for_all(&grammar, 200, |source| {
            let Some(expected) = by_the_rules(source, options, true) else {
                return Ok(Verdict::Vacuous);
            };
            // Both go through text, which renames a name that has escaped its `try`.
            let found = by_the_machine(source, options, true)
                .map(|(terms, root)| canonical(&read(&print::term(&terms, root))));
            prop_assert_eq!(
                found,
                Some(canonical(&read(&expected))),
                "the rules give {}",
                expected
            );
            drawn.set(drawn.get() + 1);
            reduced.set(
                reduced.get() + u32::from(by_the_rules(source, options, false) != Some(expected)),
            );
            Ok(Verdict::Holds)
        });
    }
    assert!(
        5 * reduced.get() > drawn.get(),
        "only {} of {} have an η-step",
        reduced.get(),
        drawn.get()
    );
}

/// A term with each binder spelt by the order in which it is met. It shares no code with `equal`.
fn respelt(source: &str) -> String {
    let (mut terms, root) = read(source);
    for (order, id) in terms.subterms(root).collect::<Vec<_>>().into_iter().enumerate() {
        match terms[id].clone() {
            Term::Lambda(var, _) => terms.vars[var] = format!("v{order}").into(),
            Term::Try(_, handlers) => {
                for (index, handler) in handlers.iter().enumerate() {
                    terms.names[handler.name] = format!("n{order}_{index}").into();
                    terms.vars[handler.payload] = format!("p{order}_{index}").into();
                }
            }
            _ => {}
        }
    }
    print::term(&terms, root)
}

#[test]
fn two_terms_are_equal_just_if_the_rules_give_one_normal_form() {
    let pairs = Grammar { start: "«Term» ≟ «Term»", size: 2..9, ..ETA_TERMS };
    let verdicts = [Cell::new(0), Cell::new(0)];
    for eta in [false, true] {
        for_all(&pairs, 500, |pair| {
            let (left, right) = pair.split_once('≟').expect("it is a pair");
            let expected =
                [left, right].map(|it| by_the_rules(it, BY_NAME, eta).map(|it| respelt(&it)));
            let [Some(first), Some(second)] = expected else { return Ok(Verdict::Vacuous) };
            let found =
                [left, right].map(|it| by_the_machine(it, BY_NAME, eta).map(|it| canonical(&it)));
            prop_assert!(found.iter().all(Option::is_some));
            prop_assert_eq!(found[0] == found[1], first == second, "{} and {}", first, second);
            verdicts[usize::from(first == second)].update(|count| count + 1);
            Ok(Verdict::Holds)
        });
    }
    assert!(verdicts.iter().all(|count| count.get() >= 20), "{verdicts:?}");
}

#[test]
fn spaces_between_letters_make_no_difference() {
    for_all(&ETA_TERMS, 200, |source| {
        let spaced = read(source);
        let words: Vec<_> = print::term(&spaced.0, spaced.1).split(' ').map(String::from).collect();
        let is_letter =
            |word: &str| word.chars().filter(|it| it.is_ascii_alphabetic()).count() == 1;
        let may_join =
            |pair: &[String]| is_letter(&pair[0]) && is_letter(&pair[1]) && !pair[0].ends_with(';');
        let gaps = words.windows(2).map(|pair| if may_join(pair) { "" } else { " " }).chain([""]);
        let crowded: String = words.iter().zip(gaps).flat_map(|(word, gap)| [word, gap]).collect();
        prop_assert_eq!(
            canonical(&read(&format!("pragma letters\n{crowded}"))),
            canonical(&spaced),
            "{}",
            crowded
        );
        Ok(Verdict::Holds)
    });
}
