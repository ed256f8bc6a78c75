//! What a function is sure to force, by the positions of its parameters.

use super::demand::Demand;
use crate::tree::Var;

/// Its fields mean what those of a [`Demand`] do.
#[derive(Clone, PartialEq)]
pub struct Signature {
    pub leading: Vec<usize>,
    pub eventual: Vec<usize>,
    pub foremost: Option<usize>,
    pub diverges: bool,
}

impl Signature {
    /// The first guess at every function, which the analysis weakens until it is true.
    pub const DIVERGES: Signature =
        Signature { leading: Vec::new(), eventual: Vec::new(), foremost: None, diverges: true };

    pub fn of(params: &[Var], demand: &Demand) -> Signature {
        let position = |var: &Var| params.iter().position(|param| param == var);
        Signature {
            leading: demand.leading.iter().map_while(position).collect(),
            eventual: demand.eventual.iter().filter_map(position).collect(),
            foremost: demand.foremost.as_ref().and_then(position),
            diverges: demand.diverges,
        }
    }

    /// `leading` only grows and the rest only shrinks, so the search for signatures ends.
    pub fn refined(&self, mut found: Signature) -> Signature {
        if found.leading.len() <= self.leading.len() {
            found.leading.clone_from(&self.leading);
        }
        if !self.diverges {
            let still = |at: &usize| found.diverges || found.eventual.contains(at);
            found.eventual = self.eventual.iter().copied().filter(still).collect();
            found.foremost =
                self.foremost.filter(|_| found.diverges || found.foremost == self.foremost);
            found.diverges = false;
        }
        found
    }

    /// That of a closure which holds the parameters before `first`.
    pub fn from(&self, first: usize) -> Signature {
        let position = |at: &usize| at.checked_sub(first);
        Signature {
            leading: self.leading.iter().map_while(position).collect(),
            eventual: self.eventual.iter().filter_map(position).collect(),
            foremost: self.foremost.as_ref().and_then(position),
            diverges: self.diverges,
        }
    }

    /// What holds whichever of two functions runs.
    pub fn meet(mut self, other: Signature) -> Signature {
        let shared = self.leading.iter().zip(&other.leading).take_while(|(a, b)| a == b).count();
        self.leading.truncate(shared);
        if self.diverges {
            return Signature { leading: self.leading, ..other };
        }
        self.eventual.retain(|at| other.diverges || other.eventual.contains(at));
        self.foremost.take_if(|&mut at| !other.diverges && other.foremost != Some(at));
        self
    }

    /// The parameters that a caller forces, in an order in which the function may force them.
    pub fn forced(&self) -> impl Iterator<Item = usize> {
        let rest = self.eventual.iter().filter(|position| !self.leading.contains(position));
        self.leading.iter().chain(rest).copied()
    }
}
