//! What is known of each variable on the path to the current point, and what follows from it.

use super::recent::Recent;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::index::Table;
use ltry_frontend::primitive::Sort;
use ltry_frontend::term::Comparison;
use ltry_frontend::unit::Mode;
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Fact {
    Unknown,
    Evaluated,
    Int,
    /// An `Int` that can be divided by.
    NonZero,
    /// It is this value, or a thunk that has been forced to it.
    Same(Atom),
    Construct(ConId, Rc<[Atom]>),
    Closure(FunId, Rc<[Atom]>),
}

#[derive(Default)]
pub(super) struct Facts {
    /// Those of the new body.
    pub vars: Vars,
    current: Table<Var, Fact>,
    /// What to restore on leaving a branch.
    trail: Vec<(Var, Fact)>,
    pub recent: Recent,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    trail: usize,
    recent: usize,
}

impl Facts {
    pub fn fresh(&mut self, fact: Fact, representation: Representation) -> Var {
        self.current.push(fact);
        self.vars.fresh(representation)
    }

    pub fn learn(&mut self, atom: Atom, fact: Fact) {
        if let Atom::Var(var) = atom {
            self.trail.push((var, std::mem::replace(&mut self.current[var], fact)));
        }
    }

    pub fn learn_int(&mut self, atom: Atom) {
        if !matches!(self.of(atom), Fact::NonZero) {
            self.learn(atom, Fact::Int);
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { trail: self.trail.len(), recent: self.recent.len() }
    }

    pub fn forget_since(&mut self, Mark { trail, recent }: Mark) {
        self.recent.truncate(recent);
        for (var, fact) in self.trail.drain(trail..).rev() {
            self.current[var] = fact;
        }
    }

    pub fn resolve(&self, mut atom: Atom) -> Atom {
        while let Atom::Var(var) = atom
            && let Fact::Same(same) = self.current[var]
        {
            atom = same;
        }
        atom
    }

    pub fn of(&self, atom: Atom) -> &Fact {
        match atom {
            Atom::Var(var) => &self.current[var],
            Atom::Constant(Constant::Int(_)) => &Fact::Int,
            Atom::Constant(Constant::Static(_)) => &Fact::Unknown,
            Atom::Constant(_) => &Fact::Evaluated,
        }
    }

    /// The outcome of a test, where it is known.
    pub fn decide(&self, condition: Condition) -> Option<bool> {
        match condition {
            Condition::Compare { comparison: Comparison::Equal, left, right }
                if right == Atom::int(0) && matches!(self.of(left), Fact::NonZero) =>
            {
                Some(false)
            }
            // A comparison gives `()` only where it may meet a thunk.
            Condition::Compare { comparison: Comparison::Equal, left, right: Atom::UNIT }
                if self.is(Class::Int, left) == Some(true) =>
            {
                Some(false)
            }
            Condition::Compare { comparison, left, right }
                if let Some(outcome) = self.recent.outcome_of(comparison, [left, right]) =>
            {
                Some(outcome)
            }
            Condition::Compare { comparison, left, right } => {
                let ordering = match (left.constant()?, right.constant()?) {
                    (Constant::Int(left), Constant::Int(right)) => left.cmp(&right),
                    (Constant::Char(left), Constant::Char(right)) => left.cmp(&right),
                    (Constant::Nullary(left), Constant::Nullary(right)) => left.cmp(&right),
                    _ => return None,
                };
                Some(comparison.holds(ordering))
            }
            Condition::AreWords { comparison, left, right } => {
                let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
                let suffices = |atom: Atom| match atom.constant() {
                    Some(Constant::Nullary(_)) => is_equality,
                    _ => self.is_word(atom),
                };
                if suffices(left) || suffices(right) {
                    return Some(true);
                }
                let is_pointer = |atom| {
                    use Representation::{Float, Integer, Pointer};
                    matches!(self.vars.representation(atom), Pointer | Float | Integer)
                };
                [left, right].into_iter().find_map(|atom| {
                    if is_pointer(atom) { Some(false) } else { self.is(Class::Int, atom) }
                })
            }
            Condition::Is { class, values } => {
                let each: Option<Vec<bool>> =
                    values.iter().map(|&atom| self.is(class, atom)).collect();
                each.map(|each| !each.contains(&false))
            }
            Condition::Mentions { value, .. } => {
                (value.constant().is_some() || self.is_word(value)).then_some(false)
            }
        }
    }

    fn is_word(&self, atom: Atom) -> bool {
        self.vars.is_word(atom) || self.is(Class::Int, atom) == Some(true)
    }

    /// Records what follows from the outcome of a test.
    pub fn assume(&mut self, condition: Condition, outcome: bool, mode: Mode) {
        match condition {
            Condition::Compare { comparison, left, right } => {
                self.recent.note_test(comparison, [left, right], outcome);
                let comparison = if outcome { comparison } else { comparison.negated() };
                let excludes_zero = |bound: i64| !comparison.holds(0.cmp(&bound));
                if comparison == Comparison::Equal && right.constant().is_some() {
                    self.learn(left, Fact::Same(right));
                } else if mode.is_typed() && right.as_int().is_some_and(excludes_zero) {
                    self.learn(left, Fact::NonZero);
                }
            }
            Condition::AreWords { left, right, .. } if outcome => {
                [left, right].into_iter().for_each(|atom| self.learn_int(atom));
            }
            Condition::Is { class: Class::Int, values } if outcome => {
                values.iter().for_each(|&atom| self.learn_int(atom));
            }
            Condition::AreWords { .. } | Condition::Is { .. } | Condition::Mentions { .. } => {}
        }
    }

    pub fn is(&self, class: Class, atom: Atom) -> Option<bool> {
        match (class, self.of(atom)) {
            (_, Fact::Unknown) | (Class::Strict | Class::Small, _) => None,
            (Class::Int, Fact::Int | Fact::NonZero) | (Class::Function, Fact::Closure(..)) => {
                Some(true)
            }
            (_, Fact::Evaluated) if atom.var().is_some() => None,
            _ => Some(false),
        }
    }
}

impl Fact {
    /// What is known of the result of an expression.
    pub fn of(expr: &Expr) -> Fact {
        match expr.view() {
            View::Thunk { .. } | View::Suspend { .. } => Fact::Unknown,
            View::Primitive { primitive, .. } if primitive.row().result == Sort::Field => {
                Fact::Unknown
            }
            View::Primitive { primitive, .. } if primitive.always_gives(Sort::Int) => Fact::Int,
            View::Arithmetic { .. } => Fact::Int,
            View::Construct { constructor, fields } => Fact::Construct(constructor, fields.into()),
            View::Closure { function, captured } => Fact::Closure(function, captured.into()),
            // Until speculation, every block ends in a value.
            View::Atom(_)
            | View::Force(_)
            | View::Attempt { .. }
            | View::Peek { .. }
            | View::Primitive { .. }
            | View::Cell { .. }
            | View::Fill { .. }
            | View::Recursive(_)
            | View::Call { .. }
            | View::Apply { .. }
            | View::Block(_)
            | View::If { .. }
            | View::Match { .. }
            | View::Join(_)
            | View::Jump { .. }
            | View::Try(_)
            | View::Throw { .. }
            | View::Fail { .. }
            | View::Delimit { .. }
            | View::Capture { .. }
            | View::Abort { .. }
            | View::Resume { .. }
            | View::Residual { .. }
            | View::Origin { .. } => Fact::Evaluated,
        }
    }
}

/// What the operator of an expression says of the representation of its value.
pub(super) fn representation_of(expr: &Expr, vars: &Vars) -> Representation {
    let delayed = expr.suspended().map_or(expr, |body| &body.tail);
    match delayed.view() {
        View::Atom(atom) | View::Force(atom) => vars.representation(atom),
        View::Arithmetic { .. } => Representation::Word,
        View::Construct { .. } | View::Closure { .. } => Representation::Pointer,
        _ => Representation::Unknown,
    }
}

/// The value of arithmetic on constants, unless it overflows.
pub(super) fn fold(expr: &Expr) -> Option<Atom> {
    let View::Arithmetic { operator, left, right } = expr.view() else { return None };
    operator.apply(left.as_int()?, right.as_int()?).map(Atom::int)
}
