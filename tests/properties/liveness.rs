//! What no code can reach is not live, so a rewording that reaches no more holds no more.

use crate::costs::grow_alike;
use crate::for_all;
use crate::generate::grammars::ONE_STREAM;
use crate::machine::{Analysed, Setup};
use crate::rules::BY_NEED;
use ltry_ir::Optimisation;

/// `reword` makes a `main` from the text of a term that reads `stream` and `size`.
fn holds_no_more(cases: u32, reword: impl Fn(&str) -> String) {
    for_all(&ONE_STREAM, cases, |source| {
        let (helpers, work) = source.split_once("def main =").expect("there is a `main`");
        let [plain, reworded] = [with_a_local_stream(work), reword(work)]
            .map(|main| Analysed::new(&[helpers, &main].concat(), Setup::new(BY_NEED)));
        let reference = plain.compile(Optimisation::Off);
        grow_alike(reference.interpreted(), reworded.compile(Optimisation::Off).interpreted())?;
        grow_alike(reference.interpreted(), reworded.compile(Optimisation::On).interpreted())
    });
}

/// It is lazy, as a definition is. A thunk that only forces a strict variable would not hold it.
fn with_a_local_stream(work: &str) -> String {
    format!("def main size = size + 0 >> let stream = from 1 in stream >> {work}")
}

#[test]
fn a_definition_is_freed_as_a_variable_is() {
    holds_no_more(60, |work| {
        format!("def stream = from 1\ndef main size = size + 0 >> stream >> {work}")
    });
}

#[test]
fn a_wide_frame_frees_what_a_narrow_one_does() {
    let cells = (0..140).map(|index| format!("cell{index}")).collect::<Vec<_>>().join(", ");
    holds_no_more(20, |work| {
        with_a_local_stream(&format!(
            "case replicate 140 size of
             | [{cells}] -> let !result = {work} in if size < 0 then sum [{cells}] else result
             | _ -> 0
             end"
        ))
    });
}

#[test]
fn a_cycle_and_a_throw_elsewhere_keep_nothing_alive() {
    holds_no_more(40, |work| {
        with_a_local_stream(&format!(
            "(try sum (map (λd. 1 / d) (streamTake 2 (repeat (size - size)))); catch divByZero(x) = x) >> {work}"
        ))
    });
}
