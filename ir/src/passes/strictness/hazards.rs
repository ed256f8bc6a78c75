//! When evaluating a thunk early could raise live data by more than a constant factor.
//!
//! Say that a thunk `t` moves before some steps. Whatever those steps would have let go of is then
//! live while `t` runs, and `t`'s value is live while they run. Each of these was live at some time
//! before, so the two together are at most twice the old peak. That bound fails in three ways:
//!
//! 1. `t` walks lazy data, and the steps let go of its start: `near + far`, where `near` is the head
//!    of a stream and `far` its millionth element.
//! 2. `t` re-enters this function, and the steps let go of something large, which is then held at
//!    each level: `length big + t`. That does no harm if the recursion has only inherited it, as a
//!    fold has the parts of its tree.
//! 3. The steps re-enter this function, and `t`'s value is large, so that there is one at each level:
//!    `f (n - 1) + length t`.
//!
//! By name a thunk keeps no value, and forcing one can be a tail call. So there only a small value
//! is kept, and a tail call that may re-enter stays one.

use super::demand::{Demand, Live};
use crate::analysis::freshness::Freshness;
use crate::analysis::places::Place;
use crate::analysis::reentry::{Group, Reentry};
use crate::analysis::space::{Space, Weight};
use crate::tree::*;

/// Where the value of an expression goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    /// To whatever called the function or forced the thunk.
    Tail,
    Inner,
}

#[derive(Clone, Copy)]
pub struct Hazards<'a> {
    pub space: &'a Space,
    pub reentry: &'a Reentry,
    pub freshness: &'a Freshness,
    pub function: FunId,
    /// Of the function or thunk that is being walked.
    pub group: Group,
}

impl Hazards<'_> {
    pub fn place(&self, var: Var) -> Place {
        self.space.places.var(self.function, var)
    }

    fn reenters(&self, var: Var) -> bool {
        self.reentry.by_forcing(self.group, self.function, var)
    }

    /// The weight of what a place may hold anew at each level of a recursion.
    fn burden(&self, place: Place) -> Weight {
        match self.space.held_in(place) {
            Weight::Large if !self.freshness.may_be_made_during(self.group, place) => Weight::Small,
            held => held,
        }
    }

    /// Whether a thunk must not run while something of this weight is still held: cases 1 and 2.
    fn conflicts(&self, thunk: Var, held: Weight) -> bool {
        held > Weight::Small && self.reenters(thunk)
            || held == Weight::Lazy && self.space.held_by(self.function, thunk) == Weight::Lazy
    }

    /// Goes back past the point where a place is let go of.
    pub fn release(&self, place: Place, demand: &mut Demand) {
        let held = self.burden(place);
        if held > Weight::Small && !demand.live.contains(place) {
            demand.forget(|var| self.conflicts(var, held));
        }
    }

    /// Goes back past the point where a path lets go of what only other paths need.
    pub fn release_others(&self, others: &Live, kept: Option<Place>, demand: &mut Demand) {
        for &(place, _) in others.places.iter().filter(|&&(place, _)| Some(place) != kept) {
            self.release(place, demand);
        }
        demand.forget(|var| self.conflicts(var, others.unlisted));
    }

    /// Goes back past a step that has no blocks, or past the test of one that has.
    pub fn step(&self, expr: &Expr, demand: &mut Demand) {
        let holders = || self.space.holders(self.function, expr);
        match expr.op.control() {
            // Other code may finish a thunk that stays live, which then lets go of its captures.
            // Leading variables pass only a force, and then keep their order.
            Control::Calls => {
                for place in holders() {
                    let held = self.burden(place);
                    demand.forget_eventual(|var| {
                        self.place(var) != place && self.conflicts(var, held)
                    });
                }
                if self.reentry.by_running(self.group, self.function, expr) {
                    // Case 3. Lazy data that a thunk walks stays for whoever else holds it, as a value would.
                    demand.forget_eventual(|var| {
                        self.space.of_value(self.function, var) > Weight::Small
                            || self.space.held_by(self.function, var) == Weight::Lazy
                    });
                }
            }
            // An object holds its operands, and each arm of a match accounts for the value's fields.
            Control::Allocates | Control::Leaves | Control::Encloses => {}
            Control::Computes | Control::Branches if matches!(expr.op, Op::Atom | Op::Match(_)) => {
            }
            Control::Computes | Control::Branches => {
                holders().for_each(|it| self.release(it, demand))
            }
        }
        holders().for_each(|place| demand.live.insert(place, self.space.held_in(place)));
    }

    /// Whether, by name, a force may be replaced by the use of a value that was computed earlier.
    pub fn allow_by_name(&self, thunk: Var, position: Position) -> bool {
        self.space.of_value(self.function, thunk) == Weight::Small
            && !(position == Position::Tail && self.reenters(thunk))
    }
}
