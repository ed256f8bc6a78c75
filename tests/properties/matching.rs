//! A `case` evaluates the `~` fields that trying its arms in order would, and in that order.

use crate::for_all;
use crate::generate::grammars::{MATCHING_PROGRAMS, MATCHING_TERMS, WIDE_MATCHES};
use crate::machine::Setup;
use crate::meaning::has_one_meaning;
use crate::rules::{BY_NAME, BY_NEED, BY_VALUE};
use crate::terms::engines_agree_on;

#[test]
fn in_programs() {
    for (options, cases) in [(BY_NEED, 240), (BY_NAME, 60), (BY_VALUE, 20)] {
        let setup = Setup::new(options).interpreted();
        for_all(&MATCHING_PROGRAMS, cases, |source| has_one_meaning(source, setup));
        for_all(&WIDE_MATCHES, cases / 20, |source| has_one_meaning(source, setup));
    }
    for_all(&MATCHING_PROGRAMS, 4, |source| has_one_meaning(source, Setup::new(BY_NEED)));
}

#[test]
fn in_terms() {
    for (options, cases) in [(BY_NAME, 300), (BY_VALUE, 100)] {
        let setup = Setup::new(options).interpreted();
        for_all(&MATCHING_TERMS, cases, |source| engines_agree_on(source, setup));
    }
}
