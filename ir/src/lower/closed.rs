//! The forms of a program, which has no free variable to wait on.

use super::matching::Unmatched;
use super::{Binding, Lowering};
use crate::tree::*;
use ltry_frontend::constructor::{ConId, Field};
use ltry_frontend::source::Span;
use ltry_frontend::term::{Demand, Operator, Term, TermId};

impl Lowering<'_> {
    pub(super) fn closed_form(&mut self, id: TermId, term: &Term) -> Expr {
        let span = self.span(id);
        match *term {
            Term::Var(var) => self.variable(var, span),
            Term::Def(definition, ref names) => self.definition(definition, names, span),
            Term::Builtin(builtin, ref names) => self.builtin_closure(builtin, names, span),
            Term::Literal(ref literal) => Expr::atom(self.literal(literal)),
            Term::Lambda(..) => self.lambda(id),
            Term::Let(_, var, later, body)
                if self.is_typed()
                    && self.unit.facts.later_arms.contains(&var)
                    && let Term::Lambda(_, arms) = self.unit.terms[later] =>
            {
                let label = self.fresh();
                self.bind(var, Binding::JoinPoint(label));
                let [tried, later] =
                    [body, arms].map(|term| self.block([], |this| this.tail(term)));
                Expr::scope(Op::Join, tried, [(label, later)], span)
            }
            Term::Let(demand, var, value, body) => {
                let binding = if demand == Demand::Now || self.by_value() || self.is_value(value) {
                    Binding::Value(self.value(value))
                } else {
                    Binding::Lazy(self.argument(value))
                };
                self.bind(var, binding);
                self.tail(body)
            }
            Term::LetRec(ref group, body) => {
                self.recursive(group, self.sharing(), span, |this| this.tail(body))
            }
            Term::Fix(var, body) => self.fix(var, body, span),
            Term::If(condition, then, otherwise) => {
                let (span, condition) = (self.span(condition), self.value(condition));
                self.decide(condition, span, |this| this.tail(then), |this| this.tail(otherwise))
            }
            Term::Case(scrutinee, ref arms) => {
                let scrutinee = self.value(scrutinee);
                let patterns = arms.iter().map(|&(pattern, _)| pattern);
                let unmatched = Unmatched { span, on_open: None };
                self.matching(scrutinee, patterns, unmatched, |this, arm, variables| {
                    for (var, binding) in variables {
                        this.bind(var, binding);
                    }
                    this.tail(arms[arm].1)
                })
            }
            Term::Construct(constructor, ref fields) => {
                let kinds = &self.unit.terms.constructors[constructor].fields;
                let lower = |(&field, kind): (&TermId, &Field)| match kind {
                    Field::Strict => self.value(field),
                    Field::Lazy => self.delay(field, self.sharing()),
                };
                let fields = fields.iter().zip(kinds).map(lower).collect();
                construct(constructor, fields, span)
            }
            Term::Binary(operator, left, right, name) => {
                let left = self.value(left);
                if let Operator::Then | Operator::And | Operator::Or = operator {
                    return self.sequential(operator, left, span, |this| this.tail(right));
                }
                let right = self.value(right);
                self.operate(id, operator, [left, right], name)
            }
            Term::Negate(operand) => {
                let value = self.value(operand);
                self.negation(value, self.unit.facts.terms.of(operand), span)
            }
            Term::Control(ref form) => self.control(form, span),
            Term::Apply(..) | Term::Throw(..) | Term::Try(..) => {
                unreachable!("HM+ has no such form")
            }
        }
    }
}

pub(super) fn construct(constructor: ConId, fields: Vec<Atom>, span: Span) -> Expr {
    if fields.is_empty() {
        Expr::atom(Atom::nullary(constructor))
    } else {
        Expr::new(Op::Construct(constructor), fields, span)
    }
}
