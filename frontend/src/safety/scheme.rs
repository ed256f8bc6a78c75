//! Polymorphism in shapes and sets.
//!
//! A scheme keeps only the sets that a user of the definition can get at, with one edge for each path
//! between them. A `try` whose name a user could bring into its result stays as an obligation, so each
//! use has names of its own and is judged on its own.

use super::flow::{Direction, Exhausted, Level, SetId, Trail};
use super::shape::{ShapeId, Shapes, Slot};
use crate::source::Span;
use crate::term::{NameId, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

/// That one name of a `try` gets out neither in its result, nor in the payload of a throw from its body.
#[derive(Clone, Copy)]
pub struct Obligation {
    pub at: TermId,
    pub name: NameId,
    /// The mention of the polymorphic definition that this is an instance for.
    pub used_at: Option<Span>,
    /// No edge leads to the first of these sets, or from the other two.
    pub source: SetId,
    pub result: SetId,
    pub body: SetId,
}

impl Obligation {
    /// The ways in which it fails.
    pub fn breaches(self, shapes: &mut Shapes) -> Result<Vec<Trail>, Exhausted> {
        let ends = shapes.flow.search(self.source, Direction::Forward, |set, _| {
            set == self.result || set == self.body
        })?;
        let is_breach =
            |&(end, trail): &(SetId, Trail)| (end == self.body) == trail.is_in_payload();
        Ok(ends.into_iter().filter(is_breach).map(|(_, trail)| trail).collect())
    }
}

pub struct Scheme {
    roots: Vec<Slot>,
    shapes: Vec<ShapeId>,
    sets: Vec<SetId>,
    edges: Vec<(SetId, SetId, Trail)>,
    obligations: Vec<Obligation>,
}

impl Scheme {
    /// Generalises all that `roots` reach and that is deeper than `level`.
    pub fn new(
        shapes: &mut Shapes,
        level: Level,
        roots: Vec<Slot>,
        obligations: &[Obligation],
    ) -> Result<Scheme, Exhausted> {
        let mut scheme = Scheme {
            roots,
            shapes: Vec::new(),
            sets: Vec::new(),
            edges: Vec::new(),
            obligations: Vec::new(),
        };
        let interface = scheme.find_interface(shapes, level)?;
        let (flow, is_visible) =
            (&mut shapes.flow, |set, own| own <= level || interface.contains(&set));
        for &set in &scheme.sets {
            let later = flow.search(set, Direction::Forward, is_visible)?;
            scheme.edges.extend(later.into_iter().map(|(end, trail)| (set, end, trail)));
            // Nothing is outside a definition at the top.
            if level > Level::default() {
                let earlier = flow.search(set, Direction::Backward, is_visible)?;
                let outer = earlier.into_iter().filter(|(start, _)| !interface.contains(start));
                scheme.edges.extend(outer.map(|(start, trail)| (start, set, trail)));
            }
        }
        let mut kept = FxHashSet::default();
        for &obligation @ Obligation { at, name, source, result, body, .. } in obligations {
            let ways_out = flow.search(source, Direction::Forward, is_visible)?;
            if ways_out.is_empty() {
                continue;
            }
            let mut edges: Vec<_> =
                ways_out.into_iter().map(|(end, trail)| (source, end, trail)).collect();
            let outward = edges.len();
            for sink in [result, body] {
                let ways_in = flow.search(sink, Direction::Backward, is_visible)?;
                edges.extend(ways_in.into_iter().map(|(start, trail)| (start, sink, trail)));
            }
            // Two instances of one `try` with the same edges stand or fall together.
            let role = |set| [source, result, body].iter().position(|&own| own == set).ok_or(set.0);
            let mut signature: Vec<_> = edges
                .iter()
                .map(|&(from, to, trail)| (role(from), role(to), trail.meaning))
                .collect();
            signature.sort_unstable();
            if edges.len() > outward && kept.insert((at, name, signature)) {
                scheme
                    .sets
                    .extend([source, result, body].into_iter().filter(|&it| it != SetId::NONE));
                scheme.edges.extend(edges);
                scheme.obligations.push(obligation);
            }
        }
        Ok(scheme)
    }

    fn find_interface(
        &mut self,
        shapes: &mut Shapes,
        level: Level,
    ) -> Result<FxHashSet<SetId>, Exhausted> {
        let (mut pending, mut seen, mut sets) =
            (self.roots.clone(), FxHashSet::default(), FxHashSet::default());
        while let Some(Slot { thunk, value }) = pending.pop() {
            shapes.flow.spend(1)?;
            let value = shapes.find(value);
            if shapes[value].level > level && seen.insert(value) {
                self.shapes.push(value);
                pending.extend(shapes[value].parts.values());
            }
            let own = [thunk, shapes[value].mentions]
                .into_iter()
                .filter(|&it| shapes.flow.level(it) > level);
            self.sets.extend(own.filter(|&it| sets.insert(it)));
        }
        Ok(sets)
    }

    /// A copy of its roots, for one use.
    pub fn instantiate(
        &self,
        shapes: &mut Shapes,
        used_at: Option<Span>,
        obligations: &mut Vec<Obligation>,
    ) -> Result<Vec<Slot>, Exhausted> {
        /// A copy takes memory, which a step of a search does not.
        const STEPS_PER_COPY: usize = 8;
        shapes
            .flow
            .spend(STEPS_PER_COPY * (self.shapes.len() + self.sets.len() + self.edges.len()))?;
        let sets: FxHashMap<_, _> = self.sets.iter().map(|&set| (set, shapes.set())).collect();
        let set = |old| sets.get(&old).copied().unwrap_or(old);
        let copies: FxHashMap<_, _> = self
            .shapes
            .iter()
            .map(|&old| (old, shapes.mentioning(set(shapes[old].mentions))))
            .collect();
        let slot = |shapes: &mut Shapes, Slot { thunk, value }| {
            let value = shapes.find(value);
            Slot { thunk: set(thunk), value: copies.get(&value).copied().unwrap_or(value) }
        };
        for old in &self.shapes {
            for (part, content) in shapes[*old].parts.clone() {
                let content = slot(shapes, content);
                shapes.relate(copies[old], part, content)?;
            }
        }
        for &(from, to, trail) in &self.edges {
            shapes.flow.include(set(from), set(to), trail);
        }
        obligations.extend(self.obligations.iter().map(|&it| Obligation {
            used_at: used_at.or(it.used_at),
            source: set(it.source),
            result: set(it.result),
            body: set(it.body),
            ..it
        }));
        Ok(self.roots.iter().map(|&root| slot(shapes, root)).collect())
    }
}
