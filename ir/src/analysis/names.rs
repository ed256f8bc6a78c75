//! Which variables are names that something throws to, and that a `try` has always bound.

use super::flow::Flow;
use super::places::Place;
use super::solver::Implications;
use crate::tree::*;
use ltry_frontend::term::NameId;
use rustc_hash::FxHashMap;

/// Each with the spelling that it is thrown to by. A name is only ever passed as a leading argument
/// of a call or closure, and the only other thing that stands for one is a free name.
pub fn bound_names(flow: &Flow) -> FxHashMap<Place, NameId> {
    let mut rules = Implications::default();
    let unbound = flow.moving_claims(&mut rules);
    let mut thrown = Vec::new();
    for step in &flow.steps {
        if let View::Throw { spelling, name: name @ Atom::Var(_), .. } = step.expr.view() {
            thrown.extend(flow.place(step, name).map(|name| (name, spelling)));
        }
        for (callee, param, argument) in flow.program.arguments(step.expr) {
            if argument.var().is_none() {
                rules.assume(unbound.of(flow.places.var(callee, param)));
            }
        }
    }
    let mut sources: FxHashMap<Place, Vec<Place>> = FxHashMap::default();
    flow.moves.iter().for_each(|&(from, to)| sources.entry(to).or_default().push(from));
    let (holds, mut names) = (rules.solve(), FxHashMap::default());
    while let Some((place, spelling)) = thrown.pop() {
        if !holds[unbound.of(place)] {
            names.entry(place).or_insert(spelling);
        }
        let earlier = sources.remove(&place).into_iter().flatten();
        thrown.extend(earlier.map(|source| (source, spelling)));
    }
    names
}
