//! Which code may have an *effect*: throw to a handler, read, write or move a continuation.
//!
//! Names are lexical, so code can only throw to one that it is given, directly or inside a closure,
//! thunk or data. Everything else is *pure*: it can only finish, fail or diverge, and has no order
//! to keep. A throw to a name that no `try` binds ends the run, so it counts as a failure.

use super::flow::{Flow, RegionId, RegionKind, Step};
use super::places::{Place, Places};
use super::solver::{Claim, Claims, Implications};
use crate::tree::*;
use ltry_frontend::constructor::Field;
use ltry_frontend::index::Table;
use ltry_frontend::primitive::{Effect, Sort};
use ltry_frontend::unit::World;

#[derive(Clone, Copy)]
struct Questions {
    /// Forcing what the place holds has an effect. For a function's code, running it has one
    /// whatever it is given.
    latent: Claims<Place>,
    /// Its value is or holds a name, or code that has effects.
    carries: Claims<Place>,
    /// The `try` whose value goes there has an effect as a whole.
    leaks: Claims<Place>,
}

pub struct Effects {
    places: Places,
    questions: Questions,
    holds: Table<Claim, bool>,
}

impl Effects {
    pub fn of(flow: &Flow) -> Effects {
        let mut rules = Implications::default();
        let questions = Questions {
            latent: flow.moving_claims(&mut rules),
            carries: flow.moving_claims(&mut rules),
            leaks: rules.claims(flow.places.count()),
        };
        if flow.program.world == World::Open {
            rules.assume(questions.latent.of(Place::UNKNOWN_ARGUMENT));
            rules.assume(questions.carries.of(Place::UNKNOWN_ARGUMENT));
        }
        let (acts, filled) = (rules.claims(flow.regions.len()), rules.claim());
        let mut builder = Rules { flow, rules, questions, acts, filled };
        builder.regions();
        flow.steps.iter().for_each(|step| builder.step(step));
        Effects { places: flow.places.clone(), questions, holds: builder.rules.solve() }
    }

    pub fn of_forcing(&self, function: FunId, atom: impl Into<Atom>) -> bool {
        self.holds[self.questions.latent.of(self.places.atom(function, atom.into()))]
    }

    pub fn carried_by(&self, function: FunId, atom: impl Into<Atom>) -> bool {
        self.holds[self.questions.carries.of(self.places.atom(function, atom.into()))]
    }

    /// For the `try` that a `let` binds to this variable.
    pub fn of_trying(&self, function: FunId, var: Var) -> bool {
        self.holds[self.questions.leaks.of(self.places.var(function, var))]
    }

    pub fn carried_by_payloads(&self) -> bool {
        let Questions { latent, carries, .. } = self.questions;
        self.holds[latent.of(Place::PAYLOAD)] || self.holds[carries.of(Place::PAYLOAD)]
    }

    /// Whether running a function may have an effect, whatever it is given.
    pub fn of_code(&self, function: FunId) -> bool {
        self.holds[self.questions.latent.of(self.places.code(function))]
    }

    /// Whether an expression, apart from its blocks and its variables, can lead to an effect.
    pub fn of_own_code(&self, function: FunId, expr: &Expr) -> bool {
        let is_effectful = |atom: &Atom| atom.var().is_none() && self.of_forcing(function, *atom);
        always_acts(&expr.op)
            || expr.op.function().is_some_and(|callee| self.of_code(callee))
            || expr.operands.iter().any(is_effectful)
    }

    /// Whether running an expression may have an effect, apart from what its blocks do.
    pub fn of_running(&self, function: FunId, expr: &Expr) -> bool {
        let given =
            |&atom: &Atom| self.of_forcing(function, atom) || self.carried_by(function, atom);
        if let View::Force(atom) = expr.view() {
            self.of_forcing(function, atom)
        } else if let View::Throw { name, .. } = expr.view() {
            given(&name)
        } else if expr.op.control() == Control::Calls {
            self.of_own_code(function, expr) || expr.operands.iter().any(given)
        } else {
            always_acts(&expr.op)
        }
    }
}

/// Whether an operator has an effect whatever its operands are.
fn always_acts(op: &Op) -> bool {
    match op {
        Op::Primitive(primitive) => primitive.row().effect == Effect::World,
        Op::Delimit | Op::Capture | Op::Abort | Op::Resume => true,
        Op::Atom
        | Op::Force
        | Op::Arithmetic(_)
        | Op::Attempt(_)
        | Op::Peek
        | Op::Construct(_)
        | Op::Cell(_)
        | Op::Fill(_)
        | Op::Closure(_)
        | Op::Thunk(_)
        | Op::Suspend(..)
        | Op::Recursive
        | Op::Call(_)
        | Op::Apply
        | Op::Block
        | Op::If(_)
        | Op::Match(_)
        | Op::Join
        | Op::Jump
        | Op::Try
        | Op::Throw(_)
        | Op::Fail(_)
        | Op::Residual(_)
        | Op::Origin(_) => false,
    }
}

struct Rules<'a> {
    flow: &'a Flow<'a>,
    rules: Implications,
    questions: Questions,
    /// The region has an effect that needs no name, or refers to code that has.
    acts: Claims<RegionId>,
    /// Some cell is filled with a value that carries.
    filled: Claim,
}

impl Rules<'_> {
    /// The claim that a region as a whole has an effect.
    fn effect_of(&self, region: RegionId) -> Claim {
        let region = &self.flow.regions[region];
        match region.kind {
            RegionKind::Try => self.questions.leaks.of(region.holder),
            RegionKind::Function | RegionKind::Definition | RegionKind::Thunk => {
                self.questions.latent.of(region.holder)
            }
        }
    }

    fn regions(&mut self) {
        let (Questions { carries, .. }, acts) = (self.questions, self.acts);
        for (id, region) in self.flow.regions.iter() {
            self.rules.imply(acts.of(id), acts.of(region.parent));
            self.rules.imply(acts.of(id), self.effect_of(id));
            if region.is_untraced {
                self.rules.assume(self.effect_of(id));
            }
            match region.kind {
                RegionKind::Thunk => {
                    self.rules.imply(carries.of(region.result), carries.of(region.holder))
                }
                RegionKind::Definition => self.rules.imply(acts.of(id), carries.of(region.holder)),
                RegionKind::Function | RegionKind::Try => {}
            }
        }
        for &(region, captured) in &self.flow.captures {
            self.taints([captured], self.effect_of(region));
        }
        for &(region, code) in &self.flow.mentions {
            self.rules.imply(self.questions.latent.of(code), acts.of(region));
        }
    }

    /// Concludes something if any of the places could bring an effect with it.
    fn taints(&mut self, places: impl IntoIterator<Item = Place>, conclusion: Claim) {
        for place in places {
            self.rules.imply(self.questions.latent.of(place), conclusion);
            self.rules.imply(self.questions.carries.of(place), conclusion);
        }
    }

    fn step(&mut self, step: &Step) {
        let (flow, Questions { latent, carries, .. }) = (self.flow, self.questions);
        let (place, result) = (|atom: Atom| flow.place(step, atom), carries.of(step.target));
        if always_acts(&step.expr.op) {
            self.rules.assume(self.acts.of(step.region));
        }
        let code = step.expr.op.function().map(|callee| flow.places.code(callee));
        let given = flow.operands(step).chain(code);
        match step.expr.view() {
            View::Force(atom) => self.rules.imply(carries.of(place(atom)), result),
            View::Peek { subject, finished, .. } => {
                let value = finished.params.first().and_then(|&var| place(var.into()));
                self.rules.imply(carries.of(place(subject)), carries.of(value));
            }
            View::Construct { .. }
            | View::Closure { .. }
            | View::Apply { .. }
            | View::Residual { .. } => self.taints(given, result),
            View::Suspend { .. } => {
                self.taints(given, result);
                self.rules.imply(result, latent.of(step.target));
            }
            View::Primitive { primitive, .. } => {
                let sort = primitive.row().result;
                self.taints(given.filter(|_| sort.may_share()), result);
                if sort == Sort::Field {
                    self.rules.imply(result, latent.of(step.target));
                }
            }
            View::Cell { .. } => {
                self.taints(given, result);
                self.rules.imply(self.filled, result);
            }
            View::Fill { value, .. } => self.taints(place(value), self.filled),
            // A function that returns a name to one caller cannot return it to another that gave it none.
            View::Call { function, .. } => {
                let is_given = self.rules.claim();
                self.taints(given, is_given);
                self.rules
                    .imply_together([is_given, carries.of(flow.places.result(function))], result);
            }
            View::Delimit { .. }
            | View::Capture { .. }
            | View::Abort { .. }
            | View::Resume { .. } => {
                self.rules.assume(carries.of(Place::UNKNOWN_ARGUMENT));
                self.rules.assume(result);
            }
            View::Try(scope) => {
                scope
                    .body
                    .params
                    .iter()
                    .for_each(|&name| self.rules.assume(carries.of(place(name.into()))));
            }
            View::Match { value, .. } => {
                let whole = carries.of(place(value));
                for (field, kind) in flow.program.fields(step.expr) {
                    let field = place(field.into());
                    self.rules.imply(whole, carries.of(field));
                    self.rules.imply(whole, latent.of(field.filter(|_| kind == Field::Lazy)));
                }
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
            | View::Throw { .. }
            | View::Fail { .. }
            | View::Origin { .. } => {}
        }
    }
}
