//! The variables that are sure to have been evaluated at a point.
//!
//! By need, such a variable mentions only what its value does. That is why
//! `if n < 0 then throw low(n) else …` is safe, though `n` might have thrown to `low` itself. By name it
//! still mentions all that it did, but will throw to none of it.

use crate::index::Table;
use crate::term::VarId;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many variables are remembered past the end of a branch or a delayed term.
const MOST_CARRIED: usize = 32;

/// What evaluating a term has forced by the time it gives a value. It is absent if it gives none.
pub type Forces = Option<Vec<VarId>>;

pub struct Forced {
    is_forced: Table<VarId, bool>,
    in_order: Vec<VarId>,
    /// What the term of each `let` forces.
    implied: FxHashMap<VarId, Vec<VarId>>,
    /// Whether no run gets to this point.
    is_unreachable: bool,
}

pub struct Point(usize, bool);

impl Forced {
    pub fn new(vars: usize) -> Forced {
        Forced {
            is_forced: Table::filled(vars, false),
            in_order: Vec::new(),
            implied: FxHashMap::default(),
            is_unreachable: false,
        }
    }

    pub fn contains(&self, var: VarId) -> bool {
        self.is_forced[var]
    }

    pub fn force(&mut self, var: VarId) {
        let (mut pending, start) = (vec![var], self.in_order.len());
        while let Some(var) = pending.pop().filter(|_| self.in_order.len() < start + MOST_CARRIED) {
            if !std::mem::replace(&mut self.is_forced[var], true) {
                self.in_order.push(var);
                pending.extend(self.implied.get(&var).into_iter().flatten());
            }
        }
    }

    pub fn imply(&mut self, var: VarId, forces: Forces) {
        self.implied.extend(forces.filter(|it| !it.is_empty()).map(|it| (var, it)));
    }

    pub fn leave(&mut self) {
        self.is_unreachable = true;
    }

    /// Begins a term that may not be evaluated.
    pub fn point(&mut self) -> Point {
        Point(self.in_order.len(), std::mem::take(&mut self.is_unreachable))
    }

    pub fn back_to(&mut self, Point(length, was_unreachable): Point) -> Forces {
        let mut forces = self.in_order.split_off(length);
        forces.iter().for_each(|&var| self.is_forced[var] = false);
        forces.truncate(MOST_CARRIED);
        (!std::mem::replace(&mut self.is_unreachable, was_unreachable)).then_some(forces)
    }

    /// Goes on after one of some terms has given its value.
    pub fn after_one_of(&mut self, branches: impl IntoIterator<Item = Forces>) {
        let common = branches.into_iter().flatten().reduce(|mut common, other| {
            let other = FxHashSet::from_iter(other);
            common.retain(|var| other.contains(var));
            common
        });
        match common {
            Some(common) => common.into_iter().for_each(|var| self.force(var)),
            None => self.leave(),
        }
    }
}
