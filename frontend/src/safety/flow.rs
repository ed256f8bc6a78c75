//! Sets of names, as a graph in which a name is in every set that it can reach.
//!
//! An edge also leads from the payloads of a name to that name. A path over such an edge has another
//! [`Meaning`].

use crate::ids;
use crate::index::Table;
use crate::source::Span;
use std::collections::VecDeque;

ids! {
    SetId;
}

impl SetId {
    /// The set of what can mention no name. It has no edges.
    pub const NONE: SetId = SetId(0);
}

/// How many polymorphic bindings enclose the place that owns something.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub struct Level(pub u32);

/// What takes a name along.
#[derive(Clone, Copy, PartialEq)]
pub enum Carrier {
    Function,
    LazyField,
    Payload,
}

/// What a path says of the name at its start.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Meaning {
    /// What is at the end mentions it.
    #[default]
    Mentioned,
    /// By name: only in a term that has been seen to give a value, and so will not throw to it.
    Spent,
    /// A throw to one of the names at the end may carry it.
    InPayload,
}

/// What a path means, and what a message would show of it. A place in the prelude is left out.
#[derive(Clone, Copy, Default)]
pub struct Trail {
    pub meaning: Meaning,
    pub mention: Option<Span>,
    /// An argument or a `let` that is not yet evaluated.
    pub delayed: Option<Span>,
    pub carrier: Option<(Carrier, Option<Span>)>,
}

impl Trail {
    pub fn is_in_payload(self) -> bool {
        self.meaning == Meaning::InPayload
    }

    /// Absent where the two together say nothing that matters.
    pub fn then(self, next: Trail) -> Option<Trail> {
        let meaning = match (self.meaning, next.meaning) {
            (Meaning::InPayload, _) => return Some(self),
            (Meaning::Spent, Meaning::InPayload) => return None,
            (first, second) => first.max(second),
        };
        let carrier = match (self.carrier, next.carrier) {
            (Some((_, Some(_))), Some((Carrier::Function | Carrier::LazyField, None)))
            | (_, None) => self.carrier,
            (_, Some(_)) => next.carrier,
        };
        let (mention, delayed) = (self.mention.or(next.mention), self.delayed.or(next.delayed));
        Some(Trail { meaning, mention, delayed, carrier })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Forward,
    Backward,
}

#[derive(Default)]
struct Set {
    level: Level,
    /// By [`Direction`].
    edges: [Vec<(SetId, Trail)>; 2],
    /// The last search to get here, by [`Meaning`].
    searches: [u32; 3],
}

/// The proof has taken more steps than a source of its size may.
pub struct Exhausted;

pub struct Flow {
    sets: Table<SetId, Set>,
    searches: u32,
    steps_left: usize,
}

impl Flow {
    pub fn new(steps: usize) -> Flow {
        Flow { sets: [Set::default()].into_iter().collect(), searches: 0, steps_left: steps }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Exhausted)?;
        Ok(())
    }

    pub fn set(&mut self, level: Level) -> SetId {
        self.sets.push(Set { level, ..Set::default() })
    }

    pub fn level(&self, set: SetId) -> Level {
        self.sets[set].level
    }

    pub fn lower(&mut self, set: SetId, level: Level) {
        self.sets[set].level = self.sets[set].level.min(level);
    }

    pub fn include(&mut self, part: SetId, whole: SetId, trail: Trail) {
        if part != SetId::NONE && whole != SetId::NONE && (part != whole || trail.is_in_payload()) {
            self.sets[part].edges[Direction::Forward as usize].push((whole, trail));
            self.sets[whole].edges[Direction::Backward as usize].push((part, trail));
        }
    }

    /// Makes two sets equal, and gives one of them.
    pub fn equate(&mut self, one: SetId, other: SetId) -> SetId {
        self.include(one, other, Trail::default());
        self.include(other, one, Trail::default());
        if one == SetId::NONE { other } else { one }
    }

    /// The sets of some kind that a path reaches without passing another, each by a shortest path of
    /// each meaning.
    pub fn search(
        &mut self,
        start: SetId,
        direction: Direction,
        is_end: impl Fn(SetId, Level) -> bool,
    ) -> Result<Vec<(SetId, Trail)>, Exhausted> {
        self.searches += 1;
        let (mut ends, mut pending) = (Vec::new(), VecDeque::from([(start, Trail::default())]));
        while let Some((set, trail)) = pending.pop_front() {
            let count = self.sets[set].edges[direction as usize].len();
            self.spend(1 + count)?;
            for index in 0..count {
                let (next, edge) = self.sets[set].edges[direction as usize][index];
                let trail = if direction == Direction::Forward {
                    trail.then(edge)
                } else {
                    edge.then(trail)
                };
                let Some(trail) = trail else { continue };
                let last_search = &mut self.sets[next].searches[trail.meaning as usize];
                if std::mem::replace(last_search, self.searches) == self.searches {
                    continue;
                }
                if is_end(next, self.level(next)) {
                    ends.push((next, trail));
                } else {
                    pending.push_back((next, trail));
                }
            }
        }
        Ok(ends)
    }
}
