//! Supports as sets, for `raise` and `throw`: each name flows outward until something handles it.

use super::{Effects, Solution, Support, Unsolved, unhandled};
use crate::index::Table;
use crate::source::Span;
use crate::term::{NameId, Terms};
use crate::types::{SupportId, Types};
use rustc_hash::FxHashSet;

/// A set's member costs memory as well as time.
const STEPS_PER_MEMBER: usize = 32;

pub struct Sets(Table<SupportId, Vec<(NameId, Span)>>);

pub(super) fn solve(terms: &Terms, effects: &Effects, types: &mut Types) -> Result<Sets, Unsolved> {
    let count = effects.supports.len();
    let mut wider: Table<SupportId, _> = Table::filled(count, Vec::new());
    let reversed = effects.equal.iter().map(|&(left, right, span)| (right, left, span));
    let inclusions = effects.within.iter().chain(&effects.equal).chain(&effects.marks);
    for (narrow, wide, span) in inclusions.copied().chain(reversed) {
        wider[narrow].push((wide, span));
    }

    let mut members: Table<SupportId, _> = Table::filled(count, Vec::new());
    let mut admitted = FxHashSet::default();
    // Each name on its way to a support: where it arose, and the term that takes it there.
    let mut flows: Vec<_> =
        effects.raises.iter().rev().map(|&(name, to, span)| (name, to, [span; 2])).collect();
    for (id, support) in effects.supports.iter() {
        match support {
            Support::Handled(_, names) => admitted.extend(names.iter().map(|&name| (id, name))),
            Support::Written(names, origin) => {
                for &name in names.iter().filter(|&&name| admitted.insert((id, name))) {
                    members[id].push((name, *origin));
                    types.spend(STEPS_PER_MEMBER * wider[id].len())?;
                    flows.extend(wider[id].iter().map(|&(wide, via)| (name, wide, [*origin, via])));
                }
            }
            _ => {}
        }
    }

    while let Some((name, id, places @ [origin, _])) = flows.pop() {
        if !admitted.insert((id, name)) {
            continue;
        }
        types.spend(STEPS_PER_MEMBER * (1 + wider[id].len()))?;
        match &effects.supports[id] {
            // With no `recall` in the program, a `mark` stops nothing.
            Support::Handled(outer, _) | Support::Marked(outer, ..) => {
                flows.push((name, *outer, places))
            }
            Support::Unknown => {
                members[id].push((name, origin));
                flows.extend(wider[id].iter().map(|&(wide, via)| (name, wide, [origin, via])));
            }
            closed => {
                return Err(unhandled(
                    terms,
                    name,
                    places,
                    closed,
                    "put it inside `… handle { X x -> … }`, or delay it with `box`",
                ));
            }
        }
    }
    for names in members.values_mut() {
        names.sort_by_key(|&(name, _)| &terms.names[name]);
    }
    Ok(Sets(members))
}

impl Solution for Sets {
    fn names(&mut self, support: SupportId) -> Result<Vec<(NameId, Span)>, Unsolved> {
        Ok(self.0[support].clone())
    }
}
