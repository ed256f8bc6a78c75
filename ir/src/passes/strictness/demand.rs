//! What the rest of a computation is sure to force, and what it keeps alive.

use crate::analysis::places::Place;
use crate::analysis::space::Weight;
use crate::tree::Var;
use smallvec::SmallVec;

/// The most variables that a list remembers, which keeps the analysis linear.
const CAPACITY: usize = 24;

type Few<T> = SmallVec<[T; 4]>;

#[derive(Clone, Default)]
pub struct Demand {
    /// Forced next, in this order, before anything that could throw, write, fail or diverge.
    pub leading: Few<Var>,
    /// Pure variables that are forced before any effect, unless the run fails or diverges first.
    pub eventual: Few<Var>,
    /// A variable with effects that is forced before any other effect, with the same proviso.
    pub foremost: Option<Var>,
    /// The run is sure to fail or diverge without an effect, so every variable counts as eventual.
    pub diverges: bool,
    pub live: Live,
}

/// The places that are live and not small.
#[derive(Clone, Default)]
pub struct Live {
    pub places: Few<(Place, Weight)>,
    /// The greatest weight of those for which there was no room.
    pub unlisted: Weight,
}

impl Live {
    pub fn contains(&self, place: Place) -> bool {
        self.places.iter().any(|&(other, _)| other == place)
    }

    pub fn insert(&mut self, place: Place, weight: Weight) {
        if weight == Weight::Small || self.contains(place) {
            return;
        }
        if self.places.len() < CAPACITY {
            self.places.push((place, weight));
        } else {
            self.unlisted = self.unlisted.max(weight);
        }
    }

    pub fn extend(&mut self, other: &Live) {
        other.places.iter().for_each(|&(place, weight)| self.insert(place, weight));
        self.unlisted = self.unlisted.max(other.unlisted);
    }
}

impl Demand {
    pub fn is_eventual(&self, var: Var) -> bool {
        self.diverges || self.eventual.contains(&var)
    }

    pub fn add_eventual(&mut self, var: Var) {
        if !self.diverges {
            put_first(&mut self.eventual, var);
        }
    }

    pub fn add_leading(&mut self, var: Var) {
        put_first(&mut self.leading, var);
    }

    /// Goes back past a step that may have an effect.
    pub fn before_effect(&mut self) {
        self.eventual.clear();
        (self.foremost, self.diverges) = (None, false);
    }

    /// Goes back past a pure step that never returns.
    pub fn before_divergence(&mut self) {
        self.before_effect();
        self.leading.clear();
        self.diverges = true;
    }

    /// Forgets some variables that were eventual or foremost.
    pub fn forget_eventual(&mut self, is_forgotten: impl Fn(Var) -> bool) {
        self.eventual.retain(|var| !is_forgotten(*var));
        self.foremost.take_if(|var| is_forgotten(*var));
    }

    /// Forgets some variables altogether. What is forced after one cannot go before it.
    pub fn forget(&mut self, is_forgotten: impl Fn(Var) -> bool) {
        if let Some(position) = self.leading.iter().position(|&var| is_forgotten(var)) {
            self.leading.truncate(position);
        }
        self.forget_eventual(is_forgotten);
    }

    /// Goes back past the binder of a variable.
    pub fn unbind(&mut self, var: Var, place: Place) {
        self.forget(|other| other == var);
        self.live.places.retain(|(other, _)| *other != place);
    }

    /// What two branches both demand, and what either keeps alive.
    pub fn meet(mut self, other: Demand) -> Demand {
        let shared = self.leading.iter().zip(&other.leading).take_while(|(a, b)| a == b).count();
        self.leading.truncate(shared);
        self.live.extend(&other.live);
        if self.diverges {
            return Demand { leading: self.leading, live: self.live, ..other };
        }
        self.eventual.retain(|var| other.is_eventual(*var));
        self.foremost.take_if(|&mut var| !other.diverges && other.foremost != Some(var));
        self
    }
}

fn put_first(list: &mut Few<Var>, var: Var) {
    list.retain(|other| *other != var);
    list.insert(0, var);
    list.truncate(CAPACITY);
}
