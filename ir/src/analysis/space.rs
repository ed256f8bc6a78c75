//! Which variables may keep much data alive.
//!
//! A pass that changes the order of two computations changes what is live during each. That can
//! cost more than a constant factor in only two ways. One computation may walk lazy data while the
//! other still holds its start, and this analysis says which variables may hold such data. Or one may
//! be [recursive](super::reentry) while the other holds something large, once at each level.

use super::flow::{Flow, RegionId, RegionKind, Step};
use super::flow_types::Trait;
use super::places::{Place, Places};
use super::solver::{Claim, Claims, Implications};
use super::thunks::Thunks;
use crate::tree::*;
use ltry_frontend::index::Table;
use ltry_frontend::primitive::Sort;
use ltry_frontend::unit::World;

/// What holding something may cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// It is words, or a thunk, closure or constructor that holds only words.
    #[default]
    Small,
    Large,
    /// It holds *lazy data*, as a stream does, which grows when anyone walks it.
    Lazy,
}

/// The claims that a [`Weight`] is at least `Large`, and that it is `Lazy`.
#[derive(Clone, Copy)]
struct Weights {
    large: Claims<Place>,
    lazy: Claims<Place>,
}

pub struct Space {
    pub places: Places,
    /// Of the value that a place has, or gives when it is forced.
    value: Weights,
    /// Of that value, and of what the place holds until it is forced.
    held: Weights,
    holds: Table<Claim, bool>,
}

impl Space {
    pub fn of(flow: &Flow, thunks: &Thunks) -> Space {
        let mut rules = Implications::default();
        let count = flow.places.count();
        let value = Weights { large: rules.claims(count), lazy: rules.claims(count) };
        let held =
            Weights { large: flow.moving_claims(&mut rules), lazy: flow.moving_claims(&mut rules) };
        let ceilings = ceilings(flow);
        if flow.program.world == World::Open {
            rules.assume(value.lazy.of(Place::UNKNOWN_ARGUMENT));
        }
        let (mentions, filled) = (rules.claims(flow.regions.len()), rules.claim());
        let mut builder = Rules { flow, thunks, rules, value, held, ceilings, mentions, filled };
        builder.places();
        builder.regions();
        flow.steps.iter().for_each(|step| builder.step(step));
        Space { places: flow.places.clone(), value, held, holds: builder.rules.solve() }
    }

    /// One that takes everything to be small.
    pub fn weightless(flow: &Flow) -> Space {
        let mut rules = Implications::default();
        let never = rules.claims(flow.places.count());
        let small = Weights { large: never, lazy: never };
        Space { places: flow.places.clone(), value: small, held: small, holds: rules.solve() }
    }

    fn weight(&self, weights: Weights, place: Option<Place>) -> Weight {
        if self.holds[weights.lazy.of(place)] {
            Weight::Lazy
        } else if self.holds[weights.large.of(place)] {
            Weight::Large
        } else {
            Weight::Small
        }
    }

    /// Of what a place holds at any time. A function's code holds the lazy definitions that it reaches.
    pub fn held_in(&self, place: impl Into<Option<Place>>) -> Weight {
        self.weight(self.held, place.into())
    }

    pub fn held_by(&self, function: FunId, atom: impl Into<Atom>) -> Weight {
        self.held_in(self.places.atom(function, atom.into()))
    }

    pub fn of_value(&self, function: FunId, atom: impl Into<Atom>) -> Weight {
        self.weight(self.value, self.places.atom(function, atom.into()))
    }

    /// What an expression keeps alive until it runs, apart from its blocks.
    pub fn holders<'a>(
        &'a self,
        function: FunId,
        expr: &'a Expr,
    ) -> impl Iterator<Item = Place> + 'a {
        let operands =
            expr.operands.iter().filter_map(move |&atom| self.places.atom(function, atom));
        let code = expr.op.function().map(|callee| self.places.code(callee));
        operands.chain(code).filter(|&place| self.held_in(place) > Weight::Small)
    }
}

/// The most that the value of each place can weigh, going by its type and its flow type.
fn ceilings(flow: &Flow) -> Table<Place, Weight> {
    let is_scalar = flow.represented_as(&[Representation::Word, Representation::Float]);
    let ceiling = |(place, &is_scalar): (Place, &bool)| {
        let types = flow.types.as_ref().filter(|types| types.covers(place));
        let lacks = |wanted| types.is_some_and(|types| !types.has(types.of_place(place), wanted));
        if is_scalar || lacks(Trait::Object) {
            Weight::Small
        } else if lacks(Trait::Impure) {
            Weight::Large
        } else {
            Weight::Lazy
        }
    };
    is_scalar.iter().map(ceiling).collect()
}

struct Rules<'a> {
    flow: &'a Flow<'a>,
    thunks: &'a Thunks,
    rules: Implications,
    value: Weights,
    held: Weights,
    ceilings: Table<Place, Weight>,
    /// The region reaches a definition that holds lazy data.
    mentions: Claims<RegionId>,
    /// Some cell is filled with lazy data.
    filled: Claim,
}

impl Rules<'_> {
    /// The weights of a place's value. Nothing follows about one that its type rules out.
    fn value_of(&self, place: impl Into<Option<Place>>) -> [Claim; 2] {
        let place = place.into();
        let allowing = |weight| place.filter(|&place| self.ceilings[place] >= weight);
        [self.value.large.of(allowing(Weight::Large)), self.value.lazy.of(allowing(Weight::Lazy))]
    }

    fn same_value(&mut self, from: impl Into<Option<Place>>, to: impl Into<Option<Place>>) {
        let ([from_large, from_lazy], [large, lazy]) = (self.value_of(from), self.value_of(to));
        self.rules.imply(from_large, large);
        self.rules.imply(from_lazy, lazy);
    }

    /// Concludes that a holder has lazy data, if what it stores is or has some.
    fn stores(&mut self, stored: Place, lazy: Claim) {
        self.rules.imply(self.held.lazy.of(stored), lazy);
        if self.thunks.may_be_in(stored) {
            self.rules.imply(self.value.large.of(stored), lazy);
        }
    }

    fn places(&mut self) {
        self.flow.moves.iter().for_each(|&(from, to)| self.same_value(from, to));
        self.flow.further_outcomes.iter().for_each(|&(first, later)| self.same_value(later, first));
        for place in self.ceilings.ids() {
            let [large, lazy] = self.value_of(place);
            self.rules.imply(lazy, large);
            self.rules.imply(large, self.held.large.of(place));
            self.rules.imply(lazy, self.held.lazy.of(place));
        }
    }

    fn regions(&mut self) {
        let (flow, held, mentions) = (self.flow, self.held, self.mentions);
        for (id, region) in flow.regions.iter() {
            self.rules.imply(mentions.of(id), mentions.of(region.parent));
            if region.kind != RegionKind::Try {
                self.rules.imply(mentions.of(id), held.lazy.of(region.holder));
            }
            if let RegionKind::Thunk | RegionKind::Definition = region.kind {
                self.same_value(region.result, region.holder);
            }
            if region.kind == RegionKind::Thunk && region.is_untraced {
                self.rules.assume(held.lazy.of(region.holder));
            }
        }
        for &(region, captured) in &flow.captures {
            let region = &flow.regions[region];
            if region.kind == RegionKind::Thunk {
                self.rules.imply(held.large.of(captured), held.large.of(region.holder));
                self.rules.imply(held.lazy.of(captured), held.lazy.of(region.holder));
            }
        }
        for &(region, code) in &flow.mentions {
            self.rules.imply(held.lazy.of(code), mentions.of(region));
        }
    }

    /// An object that holds the operands of a step.
    fn object(&mut self, step: &Step) {
        let (flow, [large, lazy]) = (self.flow, self.value_of(step.target));
        for part in flow.operands(step) {
            self.stores(part, lazy);
            // Only a type can show that an object is not one link of a long chain.
            let is_scalar = self.ceilings[part] == Weight::Small;
            self.rules
                .imply(if is_scalar { self.held.large.of(part) } else { Claim::ALWAYS }, large);
        }
        let code = step.expr.op.function().map(|callee| flow.places.code(callee));
        self.rules.imply(self.held.lazy.of(code), lazy);
    }

    fn step(&mut self, step: &Step) {
        let (flow, [large, lazy]) = (self.flow, self.value_of(step.target));
        let place = |atom: Atom| flow.place(step, atom);
        match step.expr.view() {
            View::Force(atom) => self.same_value(place(atom), step.target),
            View::Peek { subject, finished, .. } => {
                finished
                    .params
                    .iter()
                    .for_each(|&value| self.same_value(place(subject), place(value.into())));
            }
            View::Call { function, .. } => {
                self.same_value(flow.places.result(function), step.target)
            }
            View::Construct { .. } | View::Closure { .. } | View::Residual { .. } => {
                self.object(step)
            }
            // With too few arguments, it makes a closure of them.
            View::Apply { function, .. } => {
                self.same_value(flow.places.outcome(step.function, function), step.target);
                self.object(step);
            }
            View::Cell { .. } => {
                self.object(step);
                self.rules.assume(large);
                self.rules.imply(self.filled, lazy);
            }
            View::Fill { value, .. } => {
                place(value).into_iter().for_each(|it| self.stores(it, self.filled))
            }
            View::Primitive { primitive, .. } => match primitive.row().result {
                Sort::Int | Sort::Char | Sort::Bool | Sort::Unit | Sort::Float => {}
                Sort::Foreign if flow.program.world == World::Open => self.rules.assume(lazy),
                sort @ (Sort::String
                | Sort::Foreign
                | Sort::List(_)
                | Sort::Any
                | Sort::Field
                | Sort::Opaque
                | Sort::Integer
                | Sort::Number
                | Sort::Array
                | Sort::Element) => {
                    self.rules.assume(large);
                    flow.operands(step)
                        .filter(|_| sort.may_share())
                        .for_each(|it| self.stores(it, lazy));
                }
            },
            View::Match { value, .. } => {
                let [whole_large, whole_lazy] = self.value_of(place(value));
                for (field, _) in flow.program.fields(step.expr) {
                    let field = place(field.into());
                    self.same_value(place(value), field);
                    if self.thunks.may_be_in(field) {
                        self.rules.imply(whole_large, self.held.large.of(field));
                        self.rules.imply(whole_lazy, self.held.lazy.of(field));
                    }
                }
            }
            // A continuation holds whatever its frames did, and a lifted thunk is not looked into.
            View::Delimit { .. }
            | View::Capture { .. }
            | View::Abort { .. }
            | View::Resume { .. }
            | View::Suspend { .. } => {
                self.rules.assume(large);
                self.rules.assume(lazy);
                self.rules.assume(self.value.lazy.of(Place::UNKNOWN_ARGUMENT));
            }
            View::Atom(_)
            | View::Arithmetic { .. }
            | View::Attempt { .. }
            | View::Thunk { .. }
            | View::Recursive(_)
            | View::Block(_)
            | View::If { .. }
            | View::Join(_)
            | View::Jump { .. }
            | View::Try(_)
            | View::Throw { .. }
            | View::Fail { .. }
            | View::Origin { .. } => {}
        }
    }
}
