//! Formatting keeps the meaning and every comment, and a second time changes nothing.

use crate::generate::grammars::*;
use crate::rules::{options, parse};
use crate::{Verdict, for_all};
use ltry_frontend::print;
use ltry_frontend::source::Sources;
use ltry_frontend::unit::Calculus;
use proptest::{prop_assert, prop_assert_eq};

fn format(text: &str, calculus: Calculus) -> String {
    let mut sources = Sources::default();
    let file = sources.add("source", text).expect("it is small");
    ltry_frontend::format(&sources, file, calculus)
        .unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"))
}

fn meaning(text: &str, calculus: Calculus) -> Vec<String> {
    let unit = parse(text, options(calculus, None));
    let bodies = unit.terms.defs.values().iter().map(|def| def.body).chain([unit.root]);
    bodies.map(|body| print::term(&unit.terms, body)).collect()
}

/// The source with some of its spaces, outside strings, replaced by what `other` draws.
fn respaced(source: &str, mut other: impl FnMut(&mut fastrand::Rng) -> String) -> String {
    let (mut rng, mut is_quoted) = (fastrand::Rng::with_seed(source.len() as u64), false);
    let mut previous = ' ';
    let piece = |character: char| {
        let follows_token = !std::mem::replace(&mut previous, character).is_whitespace();
        is_quoted ^= character == '"';
        if character == ' ' && follows_token && !is_quoted && rng.u8(..8) == 0 {
            other(&mut rng)
        } else {
            character.into()
        }
    };
    source.chars().map(piece).collect()
}

#[test]
fn one_layout_for_every_calculus() {
    use Calculus::*;
    for (grammar, calculus, cases) in [
        (PROGRAMS, Try, 25),
        (LIBRARY, Try, 40),
        (RICH_TERMS, Try, 100),
        (WORKSHEETS, Try, 100),
        (LAMBDA_MU, LambdaMu, 50),
        (CDC, Cdc, 50),
        (ISWIM, Iswim, 50),
        (MODAL_EXCEPTIONS, Modal, 30),
        (MODAL_CONTINUATIONS, Modal, 30),
    ] {
        for_all(&grammar, cases, |source| {
            let (plain, mut comments) = (format(source, calculus), 0);
            let wrapped = respaced(source, |rng| ["  ", "\t", "\n      "][rng.usize(..3)].into());
            prop_assert_eq!(
                &format(&wrapped, calculus),
                &plain,
                "the layout depends on the old one"
            );
            let commented = respaced(source, |rng| {
                comments += 1;
                let styles = [
                    " -- ¶\n   ",
                    "\n\n  -- ¶\n\n   ",
                    " {- ¶ -} ",
                    "\n   {- ¶ {- -} -} ",
                    " {- ¶\n -}\n   ",
                ];
                styles[rng.usize(..styles.len())].into()
            });
            let remarked = format(&commented, calculus);
            prop_assert_eq!(remarked.matches('¶').count(), comments);
            for formatted in [plain, remarked] {
                prop_assert_eq!(
                    &format(&formatted, calculus),
                    &formatted,
                    "a second time changes it"
                );
                prop_assert_eq!(meaning(&formatted, calculus), meaning(source, calculus));
                prop_assert!(
                    formatted.lines().all(|line| line == line.trim_end()),
                    "{}",
                    formatted
                );
            }
            Ok(Verdict::Holds)
        });
    }
}
