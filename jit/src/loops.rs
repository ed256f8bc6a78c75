//! What becomes of a function's parameters in one turn of its loop.
//!
//! That tells which turns need not look for an interrupt.
//! In a well-typed program, a chain of strict fields has an end. So a loop that steps down such a
//! chain ends within the size of the heap. One that allocates meets the heap limit soon, and the
//! driver looks for an interrupt there.

use ltry_vm::bytecode::{Function, Instr, Label, Primitive, Reg, RegSet};
use rustc_hash::FxHashMap;

/// What a register holds, in terms of the parameters at the start of this turn.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Other,
    /// The parameter itself, or on some paths a part of it.
    Whole(Reg),
    /// A field of it, at any depth. Forcing a `~` field gives `Other`.
    Part(Reg),
}

/// The `Loop`s of a function that descend: there is a set of parameters of which each such turn
/// replaces one by its own part, and replaces none by anything else.
pub(crate) fn descending_turns(function: &Function) -> Vec<Label> {
    let params = || (0..function.params).map(Reg);
    let mut turns = Vec::new();
    trace(function, |label, instr, sources| {
        turns.extend((*instr == Instr::Loop {}).then(|| (label, sources.to_vec())));
    });
    let descends =
        |sources: &[Source], param: Reg| sources[param.0 as usize] == Source::Part(param);
    turns.retain(|(_, sources)| params().any(|param| descends(sources, param)));
    let never_grows = |&param: &Reg| {
        let is_kept = |sources: &[Source]| sources[param.0 as usize] == Source::Whole(param);
        turns.iter().all(|(_, sources)| is_kept(sources) || descends(sources, param))
    };
    let measure: Vec<Reg> = params().filter(never_grows).collect();
    turns.retain(|(_, sources)| measure.iter().any(|&param| descends(sources, param)));
    turns.into_iter().map(|(label, _)| label).collect()
}

/// The parameters that are operands of certain primitives.
pub(crate) fn parameters_given_to(function: &Function, is_sought: fn(Primitive) -> bool) -> RegSet {
    let mut given = RegSet::default();
    trace(function, |_, instr, sources| {
        if matches!(*instr, Instr::Primitive { primitive, .. } if is_sought(primitive)) {
            instr.reads(|reg| {
                if let Source::Whole(param) = sources[reg.0 as usize] {
                    given.insert(param);
                }
            });
        }
    });
    given
}

/// Visits each instruction that is reached without a throw, with what the registers hold before it.
fn trace(function: &Function, mut visit: impl FnMut(Label, &Instr, &[Source])) {
    let initial = |reg| if reg < function.params { Source::Whole(Reg(reg)) } else { Source::Other };
    let mut arrivals = FxHashMap::default();
    arrivals.insert(Label(0), (0..function.registers).map(initial).collect::<Vec<_>>());
    for (label, instr) in (0..).map(Label).zip(&function.code) {
        let Some(mut sources) = arrivals.remove(&label) else { continue };
        visit(label, instr, &sources);
        let mut arrive = |target: Label, sources: &Vec<Source>| {
            let known = arrivals.entry(target).or_insert_with(|| sources.clone());
            for (known, &source) in known.iter_mut().zip(sources).filter(|(a, b)| **a != **b) {
                *known = match (*known, source) {
                    (Source::Whole(a) | Source::Part(a), Source::Whole(b) | Source::Part(b))
                        if a == b =>
                    {
                        Source::Whole(a)
                    }
                    _ => Source::Other,
                };
            }
        };
        instr.targets(|target| arrive(target, &sources));
        let written = match *instr {
            Instr::Move { src, .. } => sources[src.0 as usize],
            Instr::Unpack { src, .. } => match sources[src.0 as usize] {
                Source::Whole(param) | Source::Part(param) => Source::Part(param),
                Source::Other => Source::Other,
            },
            _ => Source::Other,
        };
        instr.writes(|reg| sources[reg.0 as usize] = written);
        if instr.falls_through() {
            arrive(Label(label.0 + 1), &sources);
        }
    }
}
