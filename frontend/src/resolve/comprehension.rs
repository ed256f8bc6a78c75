//! Ranges and comprehensions, as loops that build only their result.
//!
//! ```text
//! [M | ] ++ L             =  M :: L
//! [M | c, Q] ++ L         =  if c then [M | Q] ++ L else L
//! [M | p <- xs, Q] ++ L   =  let rec go = λys. case ys of [] -> L | p :: r -> [M | Q] ++ go r
//!                                                       | _ :: r -> go r end in go xs
//! ```
//!
//! A loop over `[a .. b]` counts down the numbers that remain, so it cannot overflow at `b`.

use super::Resolver;
use crate::constructor::ConId;
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprId, PatId, Qualifier, RANGE};
use crate::term::{
    Arithmetic, Comparison, Demand, Literal, Operator, Pattern, PatternId, Term, TermId, VarId,
};
use crate::types::TypeId;

/// The list that follows, which is short enough to be written wherever it is needed.
#[derive(Clone, Copy)]
enum Rest {
    Nil,
    /// The next turn of a loop.
    Call(VarId, VarId),
}

impl Resolver<'_> {
    pub(super) fn range(&mut self, first: ExprId, last: ExprId, span: Span) -> TermId {
        let range = self.prelude().zip(self.tree.symbols.find(RANGE));
        let Some(range) = range.and_then(|(scope, symbol)| self.definition_in(scope, symbol))
        else {
            return self.count([first, last], Rest::Nil, span, |this, number, rest| {
                let number = this.variable(number, span);
                this.element(number, rest, span)
            });
        };
        let (range, bounds) = (self.mention(range, span), [first, last].map(|it| self.bound(it)));
        bounds.into_iter().fold(range, |term, bound| self.terms.add(Term::Apply(term, bound), span))
    }

    pub(super) fn comprehension(
        &mut self,
        element: ExprId,
        all: &[Qualifier],
        span: Span,
    ) -> TermId {
        self.qualified(element, all, Rest::Nil, span)
    }

    fn qualified(&mut self, element: ExprId, all: &[Qualifier], rest: Rest, span: Span) -> TermId {
        let Some((first, later)) = all.split_first() else {
            let element = self.expression(element);
            return self.element(element, rest, span);
        };
        let inner =
            |this: &mut Self, rest| crate::descend(|| this.qualified(element, later, rest, span));
        match *first {
            Qualifier::Test(test) => {
                let test = self.expression(test);
                let choice = Term::If(test, inner(self, rest), self.rest(rest, span));
                self.terms.add(choice, span)
            }
            Qualifier::Let(ref bindings) => self.let_in(bindings, span, |this| inner(this, rest)),
            Qualifier::Draw(pattern, list) => match self.tree.exprs[list] {
                (Expr::Range(first, last), place) => {
                    self.count([first, last], rest, place, |this, number, next| {
                        let number = this.variable(number, place);
                        let arms = this.matched_or_skipped(pattern, next, span, inner);
                        this.unchecked_case(number, arms.into(), span)
                    })
                }
                _ => self.walk(pattern, list, rest, inner),
            },
        }
    }

    /// The arms for one element: what matches goes on to `inner`, and anything else is left out.
    fn matched_or_skipped(
        &mut self,
        pattern: PatId,
        next: Rest,
        span: Span,
        inner: impl FnOnce(&mut Self, Rest) -> TermId,
    ) -> Vec<(PatternId, TermId)> {
        let mut arms = vec![self.scoped(|this| (this.pattern(pattern), inner(this, next)))];
        if !matches!(self.terms.patterns[arms[0].0], Pattern::Wildcard | Pattern::Var(_)) {
            arms.push((self.add_pattern(Pattern::Wildcard, span), self.rest(next, span)));
        }
        arms
    }

    fn walk(
        &mut self,
        pattern: PatId,
        list: ExprId,
        rest: Rest,
        inner: impl FnOnce(&mut Self, Rest) -> TermId,
    ) -> TermId {
        let list = self.expression(list);
        let span = self.terms.spans[list];
        let [whole, go, cells, head, tail] =
            ["xs", "go", "ys", "y", "r"].map(|it| self.terms.vars.push(it.into()));
        self.declared.annotations.like.insert(cells, whole);
        let ended = (
            self.add_pattern(Pattern::Construct(ConId::NIL, [].into()), span),
            self.rest(rest, span),
        );
        let element = self.variable(head, span);
        let arms = self.matched_or_skipped(pattern, Rest::Call(go, tail), span, inner);
        let body = self.unchecked_case(element, arms.into(), span);
        let fields = [head, tail].map(|var| self.add_pattern(Pattern::Var(var), span));
        let cell = self.add_pattern(Pattern::Construct(ConId::CONS, fields.into()), span);
        let scrutinee = self.variable(cells, span);
        let body = self.unchecked_case(scrutinee, [ended, (cell, body)].into(), span);
        let start = self.rest(Rest::Call(go, whole), span);
        let looping = self.looping(go, cells, body, start, span);
        self.now(whole, list, looping, span)
    }

    /// A loop from one number to another. `turn` is given each, and the list that follows it.
    fn count(
        &mut self,
        bounds: [ExprId; 2],
        rest: Rest,
        span: Span,
        turn: impl FnOnce(&mut Self, VarId, Rest) -> TermId,
    ) -> TermId {
        const LESS: Operator = Operator::Compare(Comparison::Less);
        const MINUS: Operator = Operator::Arithmetic(Arithmetic::Subtract);
        let [first, last] = bounds.map(|bound| self.bound(bound));
        let [low, high, go, total, left, number, fewer] =
            ["low", "high", "go", "total", "left", "i", "fewer"]
                .map(|it| self.terms.vars.push(it.into()));
        let binary = |this: &mut Self, operator, left: VarId, right: Term| {
            let operands = (this.variable(left, span), this.terms.add(right, span));
            this.terms.add(Term::Binary(operator, operands.0, operands.1, None), span)
        };
        let mut body = turn(self, number, Rest::Call(go, fewer));
        for (var, minuend, subtrahend) in
            [(fewer, left, Term::Literal(Literal::Int(1))), (number, high, Term::Var(left))]
        {
            let value = binary(self, MINUS, minuend, subtrahend);
            body = self.now(var, value, body, span);
        }
        let has_ended = binary(self, LESS, left, Term::Literal(Literal::Int(0)));
        let ended = self.rest(rest, span);
        let body = self.terms.add(Term::If(has_ended, ended, body), span);

        // Even an empty range goes through the loop, whose one call can then fuse with a consumer.
        let [is_empty, distance] = [LESS, MINUS].map(|it| binary(self, it, high, Term::Var(low)));
        let none = self.terms.add(Term::Literal(Literal::Int(-1)), span);
        let length = self.terms.add(Term::If(is_empty, none, distance), span);
        let call = self.rest(Rest::Call(go, total), span);
        let start = self.now(total, length, call, span);
        let looping = self.looping(go, left, body, start, span);
        let looping = self.now(high, last, looping, span);
        self.now(low, first, looping, span)
    }

    /// One end of a range.
    fn bound(&mut self, bound: ExprId) -> TermId {
        let bound = self.expression(bound);
        self.annotate(bound, TypeId::INT, self.terms.spans[bound])
    }

    fn looping(
        &mut self,
        go: VarId,
        parameter: VarId,
        body: TermId,
        start: TermId,
        span: Span,
    ) -> TermId {
        let function = self.terms.add(Term::Lambda(parameter, body), span);
        self.terms.add(Term::LetRec([(go, function)].into(), start), span)
    }

    fn element(&mut self, element: TermId, rest: Rest, span: Span) -> TermId {
        let fields = [element, self.rest(rest, span)];
        self.terms.add(Term::Construct(ConId::CONS, fields.into()), span)
    }

    fn rest(&mut self, rest: Rest, span: Span) -> TermId {
        let term = match rest {
            Rest::Nil => Term::Construct(ConId::NIL, [].into()),
            Rest::Call(go, next) => Term::Apply(self.variable(go, span), self.variable(next, span)),
        };
        self.terms.add(term, span)
    }

    fn now(&mut self, var: VarId, value: TermId, body: TermId, span: Span) -> TermId {
        self.terms.add(Term::Let(Demand::Now, var, value, body), span)
    }

    pub(super) fn variable(&mut self, var: VarId, span: Span) -> TermId {
        self.terms.add(Term::Var(var), span)
    }
}
