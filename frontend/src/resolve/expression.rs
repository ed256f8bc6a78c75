//! Expressions.

use super::Resolver;
use super::declare::Global;
use crate::builtin::DIV_BY_ZERO;
use crate::constructor::ConId;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::suggest::{did_you_mean, foreign_value, foreign_word};
use crate::syntax::symbol::{Symbol, is_capitalised};
use crate::syntax::tree::{Catch, Expr, ExprId, PatId};
use crate::term::{Arithmetic, Handler, INT_RANGE, Literal, NameId, Operator, Term, TermId};
use crate::unit::Calculus;
use crate::unit::FreeVariables;

/// Arguments, the first last, each with the span of the application that it completes.
type Arguments = Vec<(ExprId, Span)>;

impl Resolver<'_> {
    pub(super) fn expression(&mut self, id: ExprId) -> TermId {
        crate::descend(|| self.expression_here(id))
    }

    fn expression_here(&mut self, id: ExprId) -> TermId {
        let &(ref expr, span) = &self.tree.exprs[id];
        let term = match expr {
            Expr::Ident(_) | Expr::Apply(..) => return self.application(id),
            Expr::Function(function) => return self.function(function, span),
            Expr::Let(bindings, body) => return self.let_in(bindings, *body, span),
            Expr::Negate(operand) => return self.negation(*operand, span),
            Expr::Annotated(inner, ty) => return self.annotated(*inner, *ty),
            Expr::Invalid => return self.placeholder(span),
            Expr::Literal(literal) => Term::Literal(literal.clone()),
            Expr::Tuple(parts) => Term::Construct(self.tuple(parts.len()), self.expressions(parts)),
            Expr::List(elements) => self.list(elements, span),
            Expr::Cons(head, tail) => {
                Term::Construct(ConId::CONS, self.expressions(&[*head, *tail]))
            }
            Expr::Binary(operator, left, right) => self.binary(*operator, *left, *right, span),
            Expr::LetRec(bindings, body) => self.let_rec(bindings, *body),
            Expr::Fix(name, body) => {
                self.scoped(|it| Term::Fix(it.bind(name.symbol), it.expression(*body)))
            }
            Expr::If(condition, yes, no) => {
                Term::If(self.expression(*condition), self.expression(*yes), self.expression(*no))
            }
            Expr::Case(scrutinee, arms) => self.case(*scrutinee, arms),
            Expr::Throw(name, payload) => {
                Term::Throw(self.name(name.symbol, span), self.expression(*payload))
            }
            Expr::Try(body, catches) => self.try_catch(*body, catches),
            Expr::Control(control) => Term::Control(self.control(control)),
        };
        self.terms.add(term, span)
    }

    fn expressions(&mut self, exprs: &[ExprId]) -> Box<[TermId]> {
        exprs.iter().map(|&expr| self.expression(expr)).collect()
    }

    fn list(&mut self, elements: &[ExprId], span: Span) -> Term {
        let mut list = Term::Construct(ConId::NIL, [].into());
        let mut start = span.end - 1;
        for &element in self.expressions(elements).iter().rev() {
            let rest = self.terms.add(list, Span { start, ..span });
            list = Term::Construct(ConId::CONS, [element, rest].into());
            start = self.terms.spans[element].start;
        }
        list
    }

    fn binary(&mut self, operator: Operator, left: ExprId, right: ExprId, span: Span) -> Term {
        let (left, right) = (self.expression(left), self.expression(right));
        let throws = matches!(
            operator,
            Operator::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder)
        ) && self.rules.calculus == Calculus::Try
            && !matches!(self.terms[right], Term::Literal(Literal::Int(divisor)) if divisor != 0);
        Term::Binary(operator, left, right, throws.then(|| self.implicit_name(DIV_BY_ZERO, span)))
    }

    fn negation(&mut self, operand: ExprId, span: Span) -> TermId {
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

    fn case(&mut self, scrutinee: ExprId, arms: &[(PatId, ExprId)]) -> Term {
        let scrutinee = self.expression(scrutinee);
        let arm = |&(pattern, body): &(_, _)| {
            self.scoped(|it| (it.pattern(pattern), it.expression(body)))
        };
        Term::Case(scrutinee, arms.iter().map(arm).collect())
    }

    fn try_catch(&mut self, body: ExprId, catches: &[Catch]) -> Term {
        let idents: Vec<_> = catches.iter().map(|catch| catch.name).collect();
        self.require_distinct("caught", idents.iter().copied());
        let (names, body) = self.with_names(&idents, |resolver| resolver.expression(body));
        let handlers =
            names.into_iter().zip(catches).map(|(name, catch)| self.handler(name, catch));
        Term::Try(body, handlers.collect())
    }

    pub(super) fn handler(&mut self, name: NameId, catch: &Catch) -> Handler {
        if let Some(binder) = catch.binder {
            let (parameters, body) = self.under(&[binder], catch.body);
            return Handler { name, payload: parameters[0].var, body };
        }
        let function = self.expression(catch.body);
        let payload = self.terms.vars.push("x".into());
        let argument = self.terms.add(Term::Var(payload), catch.name.span);
        let body = self.terms.add(Term::Apply(function, argument), self.terms.spans[function]);
        Handler { name, payload, body }
    }

    /// A head with any number of arguments, of which a constructor takes its fields.
    fn application(&mut self, mut head: ExprId) -> TermId {
        let mut arguments = Arguments::new();
        while let (Expr::Apply(function, argument), span) = self.tree.exprs[head] {
            arguments.push((argument, span));
            head = function;
        }
        let mut term = match self.tree.exprs[head] {
            (Expr::Ident(symbol), span) => self.identifier(symbol, span, &mut arguments),
            _ => self.expression(head),
        };
        for &(argument, span) in arguments.iter().rev() {
            let argument = self.expression(argument);
            term = self.terms.add(Term::Apply(term, argument), span);
        }
        term
    }

    fn identifier(&mut self, symbol: Symbol, span: Span, arguments: &mut Arguments) -> TermId {
        let var = match self.locals.get(symbol) {
            Some(var) => var,
            None => match self.global(symbol) {
                Some(Global::Def(def)) => return self.mention(def, span),
                Some(Global::Constructor(constructor)) => {
                    return self.construct(constructor, span, arguments);
                }
                Some(Global::Builtin(builtin)) => {
                    let names = builtin.thrown();
                    let names = names.iter().map(|name| self.implicit_name(name, span)).collect();
                    return self.terms.add(Term::Builtin(builtin, names), span);
                }
                None => {
                    if self.rules.free_variables == FreeVariables::Refused {
                        self.report.add(self.unknown_variable(symbol, span));
                    }
                    let spelling = self.spelling(symbol);
                    *self
                        .locals
                        .free
                        .entry(symbol)
                        .or_insert_with(|| self.terms.vars.push(spelling.clone()))
                }
            },
        };
        self.locals.record_use(var, span);
        self.terms.add(Term::Var(var), span)
    }

    fn construct(&mut self, constructor: ConId, span: Span, arguments: &mut Arguments) -> TermId {
        let arity = self.terms.constructors[constructor].fields.len();
        if let Some(extra) = arguments.len().checked_sub(arity) {
            let span = arguments.get(extra).map_or(span, |&(_, span)| span);
            let fields =
                arguments.drain(extra..).rev().map(|(field, _)| self.expression(field)).collect();
            return self.terms.add(Term::Construct(constructor, fields), span);
        }
        if !self.admit_implicit(arity, span) {
            return self.placeholder(span);
        }
        let vars: Vec<_> =
            (1..=arity).map(|n| self.terms.vars.push(format!("x{n}").into())).collect();
        let fields = vars.iter().map(|&var| self.terms.add(Term::Var(var), span)).collect();
        let body = self.terms.add(Term::Construct(constructor, fields), span);
        vars.iter().rfold(body, |body, &var| self.terms.add(Term::Lambda(var, body), span))
    }

    fn unknown_variable(&self, symbol: Symbol, span: Span) -> Diagnostic {
        let spelling = self.spelling(symbol);
        let kind = if is_capitalised(spelling) { "constructor" } else { "variable" };
        let error =
            Diagnostic::error(format!("unknown {kind} `{spelling}`")).label(span, "not in scope");
        if !self.report.has_room_for_error() {
            return error;
        }
        let locals = self.locals.in_scope().map(|symbol| &**self.spelling(symbol));
        let is_recursive = self.locals.defining.contains(&symbol);
        error
            .maybe_hint(did_you_mean(spelling, locals.chain(self.global_spellings())))
            .maybe_hint(foreign_value(spelling).filter(|_| self.rules.calculus == Calculus::Try))
            .maybe_hint(foreign_word(spelling, self.rules.calculus))
            .maybe_hint(is_recursive.then_some("a `let` that mentions itself needs `let rec`"))
    }
}
