//! What is known of each variable on the path to the current point, and what follows from it.

use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::index::Table;
use ltry_frontend::term::{Arithmetic, Comparison};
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
    current: Table<Var, Fact>,
    /// What to restore on leaving a branch.
    trail: Vec<(Var, Fact)>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

impl Facts {
    pub fn fresh(&mut self, fact: Fact) -> Var {
        self.current.push(fact)
    }

    pub fn var_count(&self) -> u32 {
        self.current.len() as u32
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
        Mark(self.trail.len())
    }

    pub fn forget_since(&mut self, Mark(mark): Mark) {
        for (var, fact) in self.trail.drain(mark..).rev() {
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
    pub fn decide(&self, test: Test, operands: &[Atom]) -> Option<bool> {
        match test {
            Test::Compare(Comparison::Equal)
                if operands[1] == Atom::int(0) && matches!(self.of(operands[0]), Fact::NonZero) =>
            {
                Some(false)
            }
            Test::Compare(comparison) => match (operands[0].constant()?, operands[1].constant()?) {
                (Constant::Int(left), Constant::Int(right)) => {
                    Some(comparison.holds(left.cmp(&right)))
                }
                (Constant::Char(left), Constant::Char(right)) => {
                    Some(comparison.holds(left.cmp(&right)))
                }
                (Constant::Nullary(left), Constant::Nullary(right)) => {
                    Some(comparison.holds(left.cmp(&right)))
                }
                _ => None,
            },
            Test::AreWords(comparison) => {
                let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
                let suffices = |&atom: &Atom| match atom.constant() {
                    Some(Constant::Char(_)) => true,
                    Some(Constant::Nullary(_)) => is_equality,
                    _ => self.is(Class::Int, atom) == Some(true),
                };
                if operands.iter().any(suffices) {
                    return Some(true);
                }
                operands.iter().find_map(|&atom| self.is(Class::Int, atom))
            }
            Test::Is(class) => {
                let each: Option<Vec<bool>> =
                    operands.iter().map(|&atom| self.is(class, atom)).collect();
                each.map(|each| !each.contains(&false))
            }
            Test::Mentions => {
                let nameless = operands[0].constant().is_some()
                    || self.is(Class::Int, operands[0]) == Some(true);
                nameless.then_some(false)
            }
        }
    }

    pub fn is(&self, class: Class, atom: Atom) -> Option<bool> {
        match (class, self.of(atom)) {
            (_, Fact::Unknown) | (Class::Strict, _) => None,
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
        match expr.op {
            Op::Thunk(_) | Op::Primitive(Primitive::Field) => Fact::Unknown,
            Op::Arithmetic(_) | Op::Primitive(Primitive::Ord | Primitive::FieldCount) => Fact::Int,
            Op::Construct(constructor) => Fact::Construct(constructor, expr.operands[..].into()),
            Op::Closure(function) => Fact::Closure(function, expr.operands[..].into()),
            _ => Fact::Evaluated,
        }
    }
}

pub(super) fn fold(arithmetic: Arithmetic, left: Atom, right: Atom) -> Option<Atom> {
    arithmetic.apply(left.as_int()?, right.as_int()?).map(Atom::int)
}
