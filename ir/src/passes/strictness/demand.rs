//! What the rest of a computation is sure to force.

use crate::tree::Var;

/// The most variables that a demand remembers; forgetting one only loses an optimisation.
const CAPACITY: usize = 24;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Demand {
    /// Forced next, in this order, before anything that could throw, write, fail or diverge.
    /// Forcing them sooner changes nothing, whatever they do.
    pub leading: Vec<Var>,
    /// Quiet variables that are forced before any noise, unless the run fails or diverges first.
    pub eventual: Vec<Var>,
    /// A noisy variable that is forced before any other noise, with the same proviso.
    pub foremost: Option<Var>,
    /// The run is sure to fail or diverge without noise, so every variable counts as eventual.
    pub doomed: bool,
}

impl Demand {
    pub fn doomed() -> Demand {
        Demand { doomed: true, ..Demand::default() }
    }

    pub fn is_eventual(&self, var: Var) -> bool {
        self.doomed || self.eventual.contains(&var)
    }

    pub fn add_eventual(&mut self, var: Var) {
        if !self.is_eventual(var) {
            self.eventual.insert(0, var);
            self.eventual.truncate(CAPACITY);
        }
    }

    pub fn add_leading(&mut self, var: Var) {
        self.leading.retain(|&other| other != var);
        self.leading.insert(0, var);
        self.leading.truncate(CAPACITY);
    }

    /// Goes back past a step that may be noisy.
    pub fn before_noise(&mut self) {
        self.eventual.clear();
        (self.foremost, self.doomed) = (None, false);
    }

    /// Goes back past the binder of a variable. What is forced after it cannot go before it.
    pub fn unbind(&mut self, var: Var) {
        if let Some(position) = self.leading.iter().position(|&other| other == var) {
            self.leading.truncate(position);
        }
        self.eventual.retain(|&other| other != var);
        self.foremost.take_if(|&mut other| other == var);
    }

    /// What two branches both demand.
    pub fn meet(mut self, other: Demand) -> Demand {
        let shared = self.leading.iter().zip(&other.leading).take_while(|(a, b)| a == b).count();
        self.leading.truncate(shared);
        if self.doomed {
            return Demand { leading: self.leading, ..other };
        }
        self.eventual.retain(|&var| other.is_eventual(var));
        self.foremost.take_if(|&mut var| !other.doomed && other.foremost != Some(var));
        self
    }
}
