//! Neither the optimiser nor the choice of engine changes what a well-typed program does.

use crate::for_all;
use crate::generate::grammars::PROGRAMS;
use crate::machine::Setup;
use crate::meaning::has_one_meaning;
use crate::rules::{BY_NAME, BY_NEED, BY_VALUE};

#[test]
fn by_need() {
    for_all(&PROGRAMS, 24, |source| has_one_meaning(source, Setup::new(BY_NEED)));
}

#[test]
fn by_name() {
    for_all(&PROGRAMS, 6, |source| has_one_meaning(source, Setup::new(BY_NAME)));
}

#[test]
fn by_value() {
    for_all(&PROGRAMS, 10, |source| has_one_meaning(source, Setup::new(BY_VALUE)));
}
