//! Operators, and their sections.

use super::{Resolver, Site};
use crate::builtin::DIV_BY_ZERO;
use crate::constructor::ConId;
use crate::source::Span;
use crate::syntax::tree::{ExprId, Infix};
use crate::term::{Arithmetic, INT_RANGE, Literal, Operator, Term, TermId};
use crate::unit::Calculus;

impl Resolver<'_> {
    pub(super) fn operation(
        &mut self,
        infix: Infix,
        [left, right]: [TermId; 2],
        span: Span,
    ) -> TermId {
        let operator = match infix {
            Infix::Operator(operator) => operator,
            Infix::Cons => {
                return self.terms.add(Term::Construct(ConId::CONS, [left, right].into()), span);
            }
            Infix::Pipe => return self.terms.add(Term::Apply(right, left), span),
        };
        let may_be_zero = match &self.terms[right] {
            Term::Literal(Literal::Int(divisor)) => *divisor == 0,
            Term::Literal(Literal::Integer(divisor)) => divisor.as_str() == "0",
            Term::Literal(Literal::Float(divisor)) => divisor.value() == 0.0,
            _ => true,
        };
        let divides =
            matches!(operator, Operator::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder));
        let throws = divides
            && may_be_zero
            && self.rules.calculus == Calculus::Try
            && self.division_throws(span);
        let name = throws.then(|| self.implicit_name(DIV_BY_ZERO, span));
        let term = self.terms.add(Term::Binary(operator, left, right, name), span);
        if divides {
            self.note_site(span, Site::Division(left));
        }
        term
    }

    /// A `λ` for each operand that is left out.
    pub(super) fn section(
        &mut self,
        infix: Infix,
        given: [Option<ExprId>; 2],
        span: Span,
    ) -> TermId {
        let mut parameters = Vec::new();
        let operands =
            [(given[0], "x"), (given[1], "y")].map(|(operand, spelling)| match operand {
                Some(operand) => self.expression(operand),
                None => {
                    let var = self
                        .terms
                        .vars
                        .push(if given[1].is_some() { "x" } else { spelling }.into());
                    parameters.push(var);
                    self.variable(var, span)
                }
            });
        let body = self.operation(infix, operands, span);
        parameters
            .into_iter()
            .rfold(body, |body, var| self.terms.add(Term::Lambda(var, body), span))
    }

    pub(super) fn negation(&mut self, operand: ExprId, span: Span) -> TermId {
        let operand = self.expression(operand);
        let term = match self.terms[operand] {
            Term::Literal(Literal::Int(value)) if INT_RANGE.contains(&-value) => {
                self.terms.nodes[operand] = Term::Literal(Literal::Int(-value));
                self.terms.spans[operand] = span;
                return operand;
            }
            // The least `Int` has no opposite: this overflows if it is run.
            Term::Literal(Literal::Int(_)) => {
                let zero = self.terms.add(Term::Literal(Literal::Int(0)), span);
                Term::Binary(Operator::Arithmetic(Arithmetic::Subtract), zero, operand, None)
            }
            _ => Term::Negate(operand),
        };
        self.terms.add(term, span)
    }
}
