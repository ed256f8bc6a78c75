//! Neither the optimiser nor the choice of engine changes what a well-typed program does.

use crate::for_all;
use crate::generate::grammars::{ARRAYS, LIBRARY, LONG_STRINGS, PROGRAMS};
use crate::machine::Setup;
use crate::meaning::has_one_meaning;
use crate::rules::{BY_NAME, BY_NEED, BY_VALUE};

fn check(options: ltry_frontend::Options, cases: u32) {
    let setup = Setup::new(options);
    for (setup, cases) in [(setup, cases), (setup.interpreted(), 4 * cases)] {
        for_all(&PROGRAMS, cases, |source| has_one_meaning(source, setup));
    }
}

#[test]
fn by_need() {
    check(BY_NEED, 20);
}

#[test]
fn by_name() {
    check(BY_NAME, 6);
}

#[test]
fn by_value() {
    check(BY_VALUE, 8);
}

#[test]
fn with_long_strings() {
    let setup = Setup::new(BY_NEED);
    for (setup, cases) in [(setup, 8), (setup.interpreted(), 60)] {
        for_all(&LONG_STRINGS, cases, |source| has_one_meaning(source, setup));
    }
}

#[test]
fn with_the_library() {
    for (options, cases) in [(BY_NEED, 16), (BY_NAME, 3), (BY_VALUE, 3)] {
        let setup = Setup::new(options);
        for (setup, cases) in [(setup, cases), (setup.interpreted(), 4 * cases)] {
            for_all(&LIBRARY, cases, |source| has_one_meaning(source, setup));
        }
    }
}

#[test]
fn with_old_versions_of_arrays() {
    for (options, cases) in [(BY_NEED, 300), (BY_NAME, 60), (BY_VALUE, 100)] {
        let setup = Setup::new(options);
        for (setup, cases) in [(setup, cases / 30), (setup.interpreted(), cases)] {
            for_all(&ARRAYS, cases, |source| has_one_meaning(source, setup));
        }
    }
}
