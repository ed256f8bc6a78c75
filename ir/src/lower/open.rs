//! The forms of a term, which may come to wait on a free variable or a stuck `try`.
//!
//! Whatever waits is a value like any other, an [`Op::Residual`], and each form tests its operands
//! for one. The parts that a form has not run yet are closures and thunks, each with its
//! [`Origin`], so that they can be read back or normalised.

use super::matching::Unmatched;
use super::operators::negate;
use super::{Binding, EQUAL, Lowering, branch};
use crate::origin::{Body, Mention, Origin, Shape};
use crate::tree::*;
use ltry_frontend::constructor::{ConId, Field};
use ltry_frontend::descend;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Demand, Operator, PatternId, Term, TermId, VarId};
use rustc_hash::FxHashSet;

/// A constructor with more is built in a way that is slower, but linear in size.
const FEW_FIELDS: usize = 16;

/// What a closure or thunk mentions of its surroundings, in the order of first mention.
#[derive(Default)]
pub(super) struct Mentions {
    list: Vec<Mention>,
    seen: FxHashSet<Mention>,
}

/// An operand of a form, and whether the form has yet to evaluate it.
#[derive(Clone, Copy)]
enum Operand {
    Ready(Atom),
    /// Evaluated, perhaps to something that waits.
    Untested(Atom),
    Delayed(Atom),
}

impl Operand {
    fn atom(self) -> Atom {
        let (Operand::Ready(atom) | Operand::Untested(atom) | Operand::Delayed(atom)) = self;
        atom
    }
}

impl Lowering<'_> {
    pub(super) fn record_binder(&mut self, binder: Mention) {
        if self.is_term() {
            self.depths.insert(binder, self.mentions.len());
        }
    }

    pub(super) fn record_mention(&mut self, mention: Mention) {
        let depth = self.mentions.len();
        if let Some(innermost) = self.mentions.last_mut()
            && self.depths.get(&mention).is_some_and(|&bound_at| bound_at < depth)
            && innermost.seen.insert(mention)
        {
            innermost.list.push(mention);
        }
    }

    /// Builds the body of a closure or thunk, and in a term opens it with its origin.
    pub(super) fn remembering(
        &mut self,
        binders: &[VarId],
        body: TermId,
        build: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        if !self.is_term() {
            return build(self);
        }
        let (tail, mentions) = self.with_mentions(build);
        self.open_with_origin(binders, Body::Term(body), &mentions, self.span(body));
        tail
    }

    /// Lowers the inside of a closure or thunk, and tells what that mentions.
    pub(super) fn with_mentions<T>(
        &mut self,
        build: impl FnOnce(&mut Self) -> T,
    ) -> (T, Vec<Mention>) {
        self.mentions.push(Mentions::default());
        let built = build(self);
        (built, self.mentions.pop().unwrap_or_default().list)
    }

    pub(super) fn open_with_origin(
        &mut self,
        binders: &[VarId],
        body: Body,
        mentions: &[Mention],
        span: Span,
    ) {
        let mentions = if self.captures.allows(mentions.len(), span) { mentions } else { &[] };
        let captured = |&mention: &Mention| match mention {
            Mention::Name(name) => self.name(name),
            Mention::Var(var) => match self.binding(var) {
                Binding::Value(atom) | Binding::Lazy(atom) => atom,
                Binding::Known(_) | Binding::JoinPoint(_) => {
                    unreachable!("a term has neither of these")
                }
            },
        };
        let operands: Vec<Atom> = mentions.iter().map(captured).collect();
        let origin = Origin { binders: binders.into(), body, mentions: mentions.into() };
        let value = Expr::new(Op::Origin(self.program.origins.push(origin)), operands, span);
        let var = self.fresh();
        self.lets.insert(0, Let { var, value });
    }

    /// `λbinders. body`, or a thunk if there are none.
    pub(super) fn abstraction(&mut self, binders: &[VarId], body: TermId) -> Atom {
        if binders.is_empty() {
            return self.delay(body, Sharing::Repeated);
        }
        let closure = self.closure(binders, body, self.span(body));
        self.emit(closure)
    }

    fn closure(&mut self, binders: &[VarId], body: TermId, span: Span) -> Expr {
        let param = self.fresh();
        let block = self.block([param], |this| {
            this.remembering(binders, body, |this| this.curried(binders, param, body))
        });
        self.lift(block, span)
    }

    fn curried(&mut self, binders: &[VarId], param: Var, body: TermId) -> Expr {
        // A pattern can bind a `~` field, which is lazy even by value.
        let lazy = !self.by_value() || self.lazy_binders.contains(&binders[0]);
        self.bind(
            binders[0],
            if lazy { Binding::Lazy(param.into()) } else { Binding::Value(param.into()) },
        );
        if binders.len() == 1 {
            return self.tail(body);
        }
        let next = self.fresh();
        let block = descend(|| self.block([next], |this| this.curried(&binders[1..], next, body)));
        self.lift(block, self.span(body))
    }

    pub(super) fn residual(&mut self, shape: Shape, parts: impl Into<Vec<Atom>>) -> Expr {
        Expr::new(Op::Residual(self.program.shapes.push(shape)), parts, Span::NOWHERE)
    }

    /// In a term, a primitive's `()` says that it met a free variable.
    pub(super) fn unless_blocked(
        &mut self,
        result: Atom,
        operator: Operator,
        operands: [Atom; 2],
        then: Expr,
    ) -> Expr {
        if !self.is_term() {
            return then;
        }
        let residual = self.residual(Shape::Binary(operator, None), operands);
        branch(EQUAL, [result, Atom::UNIT], residual, then)
    }

    /// The operand that a form evaluates first, which needs no thunk.
    fn first_operand(&mut self, id: TermId) -> Operand {
        if self.is_value(id) {
            Operand::Ready(self.value(id))
        } else {
            Operand::Untested(self.value(id))
        }
    }

    fn later_operand(&mut self, id: TermId) -> Operand {
        if self.is_value(id) {
            Operand::Ready(self.value(id))
        } else {
            Operand::Delayed(self.delay(id, Sharing::Repeated))
        }
    }

    /// Evaluates operands from left to right. If one waits so does the form; if none, `finish`.
    fn evaluating(
        &mut self,
        shape: &Shape,
        operands: &mut [Operand],
        span: Span,
        finish: &mut dyn FnMut(&mut Self, Vec<Atom>) -> Expr,
    ) -> Expr {
        let parts = |operands: &[Operand]| {
            operands.iter().map(|operand| operand.atom()).collect::<Vec<_>>()
        };
        let Some(next) = operands.iter().position(|operand| !matches!(operand, Operand::Ready(_)))
        else {
            return finish(self, parts(operands));
        };
        let value = match operands[next] {
            Operand::Delayed(thunk) => self.emit(Expr::force(thunk, span)),
            evaluated => evaluated.atom(),
        };
        operands[next] = Operand::Ready(value);
        if !self.captures.allows(operands.len(), span) {
            return Expr::atom(value);
        }
        let residual = self.residual(shape.clone(), parts(operands));
        let rest = |this: &mut Self| descend(|| this.evaluating(shape, operands, span, finish));
        self.fork(Test::Is(Class::Waiting), [value], |_| residual, rest)
    }

    /// Waits if the part at `index` is open, and otherwise goes on.
    fn inspecting(
        &mut self,
        shape: Shape,
        parts: &[Atom],
        index: usize,
        rest: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let residual = self.residual(shape, parts);
        self.fork(Test::Is(Class::Open), [parts[index]], |_| residual, rest)
    }

    pub(super) fn open_application(&mut self, id: TermId) -> Expr {
        let ((head, arguments), span) = (self.hm.spine(id), self.span(id));
        let apply = |parts: Vec<Atom>| Expr::new(Op::Apply, parts, span);
        let mut result = self.tail(head);
        for argument in arguments {
            let function = self.emit(result);
            result = if self.by_value() {
                let mut operands = [Operand::Untested(function), self.later_operand(argument)];
                self.evaluating(&Shape::Apply, &mut operands, span, &mut |_, parts| apply(parts))
            } else {
                apply(vec![function, self.argument(argument)])
            };
        }
        result
    }

    pub(super) fn open_form(&mut self, id: TermId, term: &Term) -> Expr {
        let span = self.span(id);
        let force = |thunk: Atom| Expr::force(thunk, span);
        match *term {
            Term::Lambda(binder, body) => self.closure(&[binder], body, span),
            Term::Let(demand, var, value, body)
                if (demand == Demand::Now || self.by_value()) && !self.is_value(value) =>
            {
                let mut operands =
                    [self.first_operand(value), Operand::Ready(self.abstraction(&[var], body))];
                self.evaluating(&Shape::Let(demand), &mut operands, span, &mut |_, parts| {
                    Expr::new(Op::Apply, [parts[1], parts[0]], span)
                })
            }
            Term::Let(_, var, value, body) => {
                // What a closure mentions it must capture, so even a constant gets a variable.
                let value = Expr::atom(self.argument(value));
                let value = self.emit_var(value);
                self.bind_argument(var, value.into());
                self.tail(body)
            }
            Term::LetRec(ref group, body) => {
                self.open_recursive(id, group, self.sharing(), |this| this.tail(body))
            }
            Term::Fix(var, body) => {
                let sharing = self.fix_sharing();
                self.open_recursive(id, &[(var, body)], sharing, |this| this.variable(var, span))
            }
            Term::If(condition, then, otherwise) => {
                let place = self.span(condition);
                let parts = [
                    self.value(condition),
                    self.abstraction(&[], then),
                    self.abstraction(&[], otherwise),
                ];
                self.inspecting(Shape::If, &parts, 0, |this| {
                    this.decide(parts[0], place, |_| force(parts[1]), |_| force(parts[2]))
                })
            }
            Term::Case(scrutinee, ref arms) => self.open_case(scrutinee, arms, span),
            Term::Construct(constructor, ref fields) if fields.len() > FEW_FIELDS => {
                self.wide_construct(constructor, fields, span)
            }
            Term::Construct(constructor, ref fields) => {
                let kinds = &self.unit.terms.constructors[constructor].fields;
                let lower = |(&field, kind): (&TermId, &Field)| match kind {
                    Field::Strict => self.later_operand(field),
                    Field::Lazy => Operand::Ready(self.lazy_field(field)),
                };
                let mut fields: Vec<Operand> = fields.iter().zip(kinds).map(lower).collect();
                self.evaluating(
                    &Shape::Construct(constructor),
                    &mut fields,
                    span,
                    &mut |_, fields| super::closed::construct(constructor, fields, span),
                )
            }
            Term::Binary(Operator::Then, left, right, _) => {
                let mut operands =
                    [self.first_operand(left), Operand::Ready(self.abstraction(&[], right))];
                let shape = Shape::Binary(Operator::Then, None);
                self.evaluating(&shape, &mut operands, span, &mut |_, parts| force(parts[1]))
            }
            Term::Binary(operator @ (Operator::And | Operator::Or), left, right, _) => {
                let parts = [self.value(left), self.abstraction(&[], right)];
                self.inspecting(Shape::Binary(operator, None), &parts, 0, |this| {
                    this.sequential(operator, parts[0], span, |_| force(parts[1]))
                })
            }
            Term::Binary(operator, left, right, name) => {
                let mut operands = vec![self.first_operand(left), self.later_operand(right)];
                operands.extend(name.map(|name| Operand::Ready(self.name(name))));
                let shape = Shape::Binary(operator, name);
                self.evaluating(&shape, &mut operands, span, &mut |this, parts| {
                    let operate =
                        |this: &mut Self| this.operate(id, operator, [parts[0], parts[1]], name);
                    if let Operator::Append | Operator::Compare(_) = operator {
                        return operate(this);
                    }
                    this.inspecting(shape.clone(), &parts, 0, |this| {
                        this.inspecting(shape.clone(), &parts, 1, operate)
                    })
                })
            }
            Term::Negate(operand) => {
                let operand = self.value(operand);
                self.inspecting(Shape::Negate, &[operand], 0, |_| negate(operand, span))
            }
            _ => self.closed_form(id, term),
        }
    }

    /// A residual for each field would take quadratic space. Here one serves all, since a shared
    /// thunk that has been forced reads back as its value.
    fn wide_construct(&mut self, constructor: ConId, fields: &[TermId], span: Span) -> Expr {
        let kinds = &self.unit.terms.constructors[constructor].fields;
        let delay = |(&field, &kind)| match kind {
            Field::Strict if !self.is_value(field) => {
                let thunk = self.thunk(field, Sharing::Shared);
                self.emit(thunk)
            }
            _ => self.lazy_field(field),
        };
        let (parts, wait): (Vec<Atom>, _) =
            (fields.iter().zip(kinds).map(delay).collect(), self.fresh());
        let whole = self.block([wait], |this| {
            let evaluate = |(&part, &kind)| {
                if kind == Field::Lazy {
                    return part;
                }
                let value = this.emit(Expr::force(part, span));
                this.emit(branch(
                    Test::Is(Class::Waiting),
                    [value],
                    Expr::jump(wait, []),
                    Expr::atom(value),
                ))
            };
            super::closed::construct(
                constructor,
                parts.iter().zip(kinds).map(evaluate).collect(),
                span,
            )
        });
        let residual = self.residual(Shape::Construct(constructor), parts);
        Expr::nest(Op::Join, [whole, Block::of(residual)], span)
    }

    /// Each variable is a thunk that reads back as `let rec … in x` or `fix x. …`, whatever has
    /// been evaluated, and forces a second one that may be shared.
    fn open_recursive(
        &mut self,
        id: TermId,
        group: &[(VarId, TermId)],
        sharing: Sharing,
        scope: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let span = self.span(id);
        let mentions = self.free_mentions(group.iter().map(|&(_, value)| value));
        let (outer, inner) = (self.fresh_vars(group.len()), self.fresh_vars(group.len()));
        for (&(var, _), &thunk) in group.iter().zip(&outer) {
            self.bind(var, Binding::Lazy(thunk.into()));
        }
        let mut blocks = vec![self.block([&outer[..], &inner].concat(), scope)];
        for (&(var, _), value) in group.iter().zip(atoms(&inner)) {
            let is_fix = matches!(self.unit.terms[id], Term::Fix(..));
            let source = if is_fix { Body::Term(id) } else { Body::Recursive(id, var) };
            let body = self.block([], |this| {
                this.open_with_origin(&[], source, &mentions, span);
                Expr::force(value, span)
            });
            blocks.push(Block::of(Expr::nest(Op::Thunk(Sharing::Repeated), [body], span)));
        }
        blocks.extend(group.iter().map(|&(_, value)| Block::of(self.thunk(value, sharing))));
        Expr::nest(Op::Recursive, blocks, span)
    }

    fn open_case(&mut self, scrutinee: TermId, arms: &[(PatternId, TermId)], span: Span) -> Expr {
        let mut parts = vec![self.value(scrutinee)];
        for &(pattern, body) in arms {
            let variables = self.pattern_variables(pattern);
            let lazy = variables.iter().filter(|&&(_, field)| field == Field::Lazy);
            self.lazy_binders.extend(lazy.map(|&(var, _)| var));
            let binders: Vec<VarId> = variables.iter().map(|&(var, _)| var).collect();
            parts.push(self.abstraction(&binders, body));
        }
        let patterns = || arms.iter().map(|&(pattern, _)| pattern);
        let wait = self.fresh();
        let run_arm = |this: &mut Self, arm: usize, variables: Vec<(VarId, Binding)>| {
            let mut result = Expr::new(Op::Force, [parts[arm + 1]], span);
            for (_, binding) in variables {
                let (Binding::Value(atom) | Binding::Lazy(atom)) = binding else { continue };
                result = Expr::new(Op::Apply, [this.emit(result), atom], span);
            }
            result
        };
        let matching = self.block([wait], |this| {
            let unmatched = Unmatched { span, on_open: Some(wait) };
            this.fork(
                Test::Is(Class::Waiting),
                [parts[0]],
                |_| Expr::jump(wait, [parts[0]]),
                |this| this.matching(parts[0], patterns(), unmatched, run_arm),
            )
        });
        let scrutinee = self.fresh();
        parts[0] = scrutinee.into();
        let waiting =
            self.block([scrutinee], |this| this.residual(Shape::Case(patterns().collect()), parts));
        Expr::nest(Op::Join, [matching, waiting], span)
    }
}
