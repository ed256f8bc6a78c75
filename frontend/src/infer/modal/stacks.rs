//! Supports as stacks, for `recall`: one is within another only if it is empty or the same.
//!
//! So an inclusion waits until its smaller side is known to hold a name, and is then an equation.
//! Whatever is still unknown at the end is empty.

use super::{Effects, Solution, Support, Unsolved, Within, unhandled};
use crate::diagnostic::Diagnostic;
use crate::index::Table;
use crate::source::Span;
use crate::term::{NameId, Terms};
use crate::types::{SupportId, Types};

#[derive(Clone, Copy)]
enum Stack {
    Unknown,
    Same(SupportId),
    /// Because of what this support is.
    Empty(SupportId),
    Push(SupportId, NameId, Span),
}

pub struct Stacks<'a> {
    terms: &'a Terms,
    stacks: Table<SupportId, Stack>,
}

pub(super) fn solve<'a>(
    terms: &'a Terms,
    effects: &Effects,
    types: &mut Types,
) -> Result<Stacks<'a>, Unsolved> {
    let mut solver = Stacks::new(terms, effects);
    let mut waiting: Table<SupportId, Vec<Within>> = Table::filled(solver.stacks.len(), Vec::new());
    let mut equations: Vec<_> = effects.equal.iter().rev().copied().collect();
    let mut inclusions = [&effects.within[..], &effects.marks].concat();
    loop {
        types.spend(1)?;
        if let Some((left, right, span)) = equations.pop() {
            let (left, right) = (solver.find(left), solver.find(right));
            let (from, to) = match (solver.stacks[left], solver.stacks[right]) {
                _ if left == right => continue,
                (Stack::Unknown, Stack::Unknown) if waiting[left].len() > waiting[right].len() => {
                    (right, left)
                }
                (Stack::Unknown, _) => (left, right),
                (_, Stack::Unknown) => (right, left),
                (Stack::Push(ours, name, origin), Stack::Push(theirs, other, place)) => {
                    if name != other {
                        return Err(solver.out_of_order((name, origin), (other, place), span));
                    }
                    equations.push((ours, theirs, span));
                    (left, right)
                }
                (Stack::Push(_, name, origin), Stack::Empty(why))
                | (Stack::Empty(why), Stack::Push(_, name, origin)) => {
                    return Err(unhandled(
                        terms,
                        name,
                        [origin, span],
                        &effects.supports[why],
                        "put it inside `mark X (…)`, or delay it with `box`; a `recall` uses up its mark, so to run its continuation, mark again",
                    ));
                }
                _ => continue,
            };
            solver.stacks[from] = Stack::Same(to);
            inclusions.append(&mut waiting[from]);
        } else if let Some(inclusion @ (narrow, ..)) = inclusions.pop() {
            let narrow = solver.find(narrow);
            match solver.stacks[narrow] {
                Stack::Unknown => waiting[narrow].push(inclusion),
                Stack::Push(..) => equations.push(inclusion),
                _ => {}
            }
        } else {
            return Ok(solver);
        }
    }
}

impl<'a> Stacks<'a> {
    fn new(terms: &'a Terms, effects: &Effects) -> Self {
        let mut stacks = Table::filled(effects.supports.len(), Stack::Unknown);
        for (id, support) in effects.supports.iter() {
            stacks[id] = match *support {
                Support::Unknown | Support::Handled(..) => Stack::Unknown,
                Support::Empty(..) => Stack::Empty(id),
                Support::Marked(below, name, span) => Stack::Push(below, name, span),
                Support::Written(ref names, span) => {
                    names.iter().fold(Stack::Empty(id), |below, &name| {
                        Stack::Push(stacks.push(below), name, span)
                    })
                }
            };
        }
        Stacks { terms, stacks }
    }

    fn find(&mut self, mut id: SupportId) -> SupportId {
        while let Stack::Same(next) = self.stacks[id] {
            if let Stack::Same(_) = self.stacks[next] {
                self.stacks[id] = self.stacks[next];
            }
            id = next;
        }
        id
    }

    fn out_of_order(
        &self,
        (name, origin): (NameId, Span),
        (other, place): (NameId, Span),
        via: Span,
    ) -> Unsolved {
        let (name, other) = (&self.terms.names[name], &self.terms.names[other]);
        let mut error =
            Diagnostic::error(format!("the effect `{name}` meets a mark for `{other}`"))
                .label(via, format!("this needs the nearest mark to be `{name}`"));
        if origin != via {
            error = error.label(origin, "because of this");
        }
        let error = error.label(place, format!("but this makes it `{other}`"));
        Unsolved::Error(
            error.hint("marks are recalled from the innermost outward, one `recall` for each"),
        )
    }
}

impl Solution for Stacks<'_> {
    fn names(&mut self, support: SupportId) -> Result<Vec<(NameId, Span)>, Unsolved> {
        let mut names = Vec::new();
        let mut rest = self.find(support);
        while let Stack::Push(below, name, span) = self.stacks[rest] {
            if names.len() > self.stacks.len() {
                let name = &self.terms.names[name];
                let error = Diagnostic::error(format!(
                    "the effect `{name}` would need endlessly many marks"
                ))
                .label(span, format!("each round uses up one `mark {name}`"))
                .hint(format!("put `mark {name}` back inside the `recall`"));
                return Err(Unsolved::Error(error));
            }
            names.push((name, span));
            rest = self.find(below);
        }
        names.reverse();
        Ok(names)
    }
}
