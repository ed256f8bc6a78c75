//! Maps, sets and sequences as the lists of their contents. An array is such a list already.

use crate::arena::Arena;
use crate::premise::Path;
use ltry_frontend::constructor::{ConId, Container};
use ltry_frontend::descend;
use ltry_frontend::term::{Term, TermId};

pub(crate) fn list(arena: &mut Arena, front: Vec<TermId>, rest: TermId) -> TermId {
    let cons = |tail, head| arena.add(Term::Construct(ConId::CONS, [head, tail].into()));
    front.into_iter().rfold(rest, cons)
}

/// `Map.fromList […]` or its like.
pub(crate) fn listed(arena: &mut Arena, container: Container, entries: Vec<TermId>) -> TermId {
    let nil = arena.constant(ConId::NIL);
    let list = list(arena, entries, nil);
    arena.add(Term::Construct(container.listed(), [list].into()))
}

/// The elements of a set, or each key of a map and then its value, with the path to each.
pub(crate) fn contents(arena: &Arena, value: TermId) -> Option<Vec<(TermId, Path)>> {
    fn visit(
        arena: &Arena,
        tree: TermId,
        own: &[usize],
        path: &mut Path,
        found: &mut Vec<(TermId, Path)>,
    ) {
        let Term::Construct(_, fields) = &arena[tree] else { return };
        for &index in [3].iter().chain(own).chain(&[4]).filter(|_| !fields.is_empty()) {
            path.push(index);
            if own.contains(&index) {
                found.push((fields[index], path.clone()));
            } else {
                descend(|| visit(arena, fields[index], own, path, found));
            }
            path.pop();
        }
    }
    let Term::Construct(constructor, fields) = &arena[value] else { return None };
    let own: &[usize] = match arena.terms.constructors[*constructor].container? {
        Container::Map => &[1, 2],
        Container::Set => &[1],
        Container::Array | Container::Seq => return None,
    };
    let mut found = Vec::new();
    visit(arena, fields[0], own, &mut vec![0], &mut found);
    Some(found)
}

/// The form in which a value is shown, if it is a map, a set, or a sequence that is evaluated to its end.
pub(crate) fn as_listed(arena: &mut Arena, mut value: TermId) -> Option<TermId> {
    let Term::Construct(constructor, _) = arena[value] else { return None };
    let container = arena.terms.constructors[constructor].container?;
    let mut entries: Vec<TermId> =
        contents(arena, value).into_iter().flatten().map(|it| it.0).collect();
    if container == Container::Map {
        entries = entries
            .chunks(2)
            .map(|it| arena.add(Term::Construct(ConId::PAIR, it.into())))
            .collect();
    }
    if container == Container::Seq {
        loop {
            let Term::Construct(_, fields) = &arena[value] else { return None };
            let [element, rest] = **fields else { break };
            entries.push(element);
            value = rest;
        }
    }
    Some(listed(arena, container, entries))
}
