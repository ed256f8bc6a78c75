//! A printed term parses back to the same term.

use crate::generate::grammars::*;
use crate::rules::{BY_NAME, by, first_steps, options, parse, reduce};
use crate::{Verdict, for_all};
use ltry_calculi::Evaluator;
use ltry_frontend::print;
use ltry_frontend::term::{Term, TermId};
use ltry_frontend::unit::{Calculus, Unit};
use proptest::prop_assert_eq;
use std::collections::HashMap;

/// A term's nodes with every id renumbered by its first appearance, so that spellings do not count.
fn structure(Unit { terms, root, .. }: &Unit) -> String {
    let mut dump = String::new();
    for id in terms.subterms(*root) {
        dump += &format!("{:?}", terms[id].map_children(|_| TermId(0)));
        if let Term::Case(_, arms) = &terms[id] {
            dump.extend(
                arms.iter().flat_map(|&(p, _)| terms.subpatterns(p)).map(|p| format!("{p:?}")),
            );
        }
    }
    let mut numbers = HashMap::new();
    let renumber = |piece: &str| {
        let Some(start) = ["VarId(", "NameId(", "PatternId("].iter().find_map(|id| piece.find(id))
        else {
            return piece.to_owned();
        };
        let next = numbers.len();
        format!("{}{}", &piece[..start], numbers.entry(piece[start..].to_owned()).or_insert(next))
    };
    dump.split_inclusive(')').map(renumber).collect()
}

#[test]
fn parsing_undoes_printing() {
    for (grammar, calculus) in [
        (RICH_TERMS, Calculus::Try),
        (CLOSED_TERMS, Calculus::Try),
        (LAMBDA_MU, Calculus::LambdaMu),
        (CDC, Calculus::Cdc),
        (ISWIM, Calculus::Iswim),
        (MODAL_EXCEPTIONS, Calculus::Modal),
        (MODAL_CONTINUATIONS, Calculus::Modal),
    ] {
        for_all(&grammar, 60, |source| {
            let unit = parse(source, options(calculus, None));
            prop_assert_eq!(unit.terms.validate(), Ok(()));
            let text = print::term(&unit.terms, unit.root);
            let again = parse(&text, options(calculus, None));
            prop_assert_eq!(structure(&again), structure(&unit), "printed as {}", text);
            prop_assert_eq!(print::term(&again.terms, again.root), text);
            Ok(Verdict::Holds)
        });
    }
}

/// Reduction brings binders and free things of one spelling together, as no source does.
#[test]
fn each_line_of_a_trace_has_the_same_normal_form() {
    let normal_form = |source: &str| {
        let outcome = reduce(&parse(source, BY_NAME), &by(Evaluator::Rules))?;
        Some(structure(&parse(&outcome.result?, BY_NAME)))
    };
    for_all(&PURE_TERMS, 200, |source| {
        let Some(expected) = normal_form(source) else { return Ok(Verdict::Vacuous) };
        for step in first_steps(&parse(source, BY_NAME)) {
            prop_assert_eq!(normal_form(&step.term), Some(expected.clone()), "from {}", step.term);
        }
        Ok(Verdict::Holds)
    });
}
