//! Control ISWIM: a `catch` is two prompts, and each operation tests for what it must throw.
//!
//! A throw captures up to the inner prompt and then aborts to the outer one. What tells a result
//! from a throw lies between the two, so it is no part of any continuation.

use super::builder::Outcome;
use super::{Builder, Rewriting};
use crate::constructor::ConId;
use crate::index::Table;
use crate::term::*;

pub struct Iswim {
    outer: VarId,
    /// Absent if no handler takes a continuation.
    inner: Option<VarId>,
    /// The function that throws, given the constant and what to do if nothing catches it.
    signal: VarId,
    /// `Raised` holds those two, and the continuation.
    outcome: Outcome,
    /// How many arguments each term of the source is sure to take.
    arities: Table<TermId, usize>,
}

fn arities(source: &Terms) -> Table<TermId, usize> {
    let mut of_vars = Table::filled(source.vars.len(), 0);
    let mut of_terms = Table::filled(source.nodes.len(), 0);
    // A variable is used before its binder is met, so the second round knows more.
    for _ in 0..2 {
        for (id, term) in source.nodes.iter() {
            match *term {
                Term::Var(var) => of_terms[id] = of_vars[var],
                Term::Builtin(..) => of_terms[id] = 1,
                Term::Lambda(_, body) => of_terms[id] = 1 + of_terms[body],
                Term::Apply(function, _) => {
                    of_terms[id] = usize::saturating_sub(of_terms[function], 1)
                }
                Term::Let(_, var, value, _) => of_vars[var] = of_terms[value],
                Term::LetRec(ref bindings, _) => {
                    bindings.iter().for_each(|&(var, value)| of_vars[var] = of_terms[value]);
                }
                _ => {}
            }
        }
    }
    of_terms
}

impl Rewriting for Iswim {
    fn new(source: &Terms, out: &mut Builder) -> Self {
        let resumes =
            |term| matches!(term, &Term::Control(Control::Catch { continuation: Some(_), .. }));
        Iswim {
            outer: out.fresh("outer"),
            inner: source.nodes.values().iter().any(resumes).then(|| out.fresh("inner")),
            signal: out.fresh("signal"),
            outcome: out.outcome(3),
            arities: arities(source),
        }
    }

    fn node(&mut self, original: &Term, term: Term, out: &mut Builder) -> TermId {
        match term {
            Term::Control(Control::Signal(constant)) => self.throw_value(constant, "", out),
            Term::Control(Control::Catch { body, constant, continuation, mut handler }) => {
                let captured = out.fresh("c");
                if let Some(continuation) = continuation {
                    let value = out.fresh("y");
                    let resumed = out.var(value);
                    let resumed = out.push_continuation(captured, resumed);
                    let function = out.add(Term::Lambda(value, resumed));
                    handler = out.bind(continuation, function, handler);
                }
                self.catch(body, [constant, out.fresh("_"), captured], handler, out)
            }
            Term::Apply(..) if matches!(*original, Term::Apply(it, _) if self.arities[it] > 0) => {
                out.add(term)
            }
            Term::Apply(..) => self.application(&term, out),
            Term::Binary(Operator::Arithmetic(_) | Operator::Compare(_), ..) | Term::Negate(_) => {
                self.operation(&term, out)
            }
            core => out.add(core),
        }
    }

    fn program(self, root: TermId, out: &mut Builder) -> TermId {
        let [constant, uncaught, captured] = ["b", "uncaught", "_"].map(|it| out.fresh(it));
        let (function, argument) = (out.var(uncaught), out.var(constant));
        let failure = out.add(Term::Apply(function, argument));
        let guarded = self.catch(root, [constant, uncaught, captured], failure, out);
        let signal = self.signal_function(out);
        let program = out.bind(self.signal, signal, guarded);
        self.inner
            .into_iter()
            .chain([self.outer])
            .fold(program, |body, it| out.with_new_prompt(it, body))
    }
}

/// Names the operands of a term, evaluates them in order, and then is `checked`, which is given
/// the operation on the names.
fn with_operands(
    term: &Term,
    out: &mut Builder,
    checked: impl FnOnce(TermId, &[(VarId, TermId)], &mut Builder) -> TermId,
) -> TermId {
    let mut operands = Vec::new();
    let operation = term.map_children(|operand| {
        let var = out.fresh("x");
        operands.push((var, operand));
        out.var(var)
    });
    let body = checked(out.add(operation), &operands, out);
    operands.iter().rfold(body, |body, &(var, operand)| out.bind(var, operand, body))
}

fn is_function(var: VarId, out: &mut Builder) -> TermId {
    let value = out.var(var);
    out.call(Builtin::IsFunction, value)
}

impl Iswim {
    /// λb uncaught. withSubCont inner (λc. withSubCont outer (λ_. Raised b uncaught c))
    fn signal_function(&self, out: &mut Builder) -> TermId {
        let [constant, uncaught, captured] = ["b", "uncaught", "c"].map(|it| out.fresh(it));
        let continuation = match self.inner {
            Some(_) => out.var(captured),
            None => out.construct(ConId::UNIT, &[]),
        };
        let fields = [out.var(constant), out.var(uncaught), continuation];
        let raised = out.construct(self.outcome.raised, &fields);
        let abort = out.abort(self.outer, raised);
        let body = self.inner.map_or(abort, |inner| out.capture(inner, captured, abort));
        [constant, uncaught].iter().rfold(body, |body, &var| out.add(Term::Lambda(var, body)))
    }

    fn catch(
        &self,
        body: TermId,
        raised: [VarId; 3],
        handler: TermId,
        out: &mut Builder,
    ) -> TermId {
        let body = self.inner.map_or(body, |inner| out.push_prompt(inner, body));
        let guarded = out.guard(self.outcome, self.outer, body);
        let (ended, value) = (out.fresh("ended"), out.fresh("v"));
        let result = out.var(value);
        let dispatch = out.dispatch(self.outcome, ended, (value, result), (&raised, handler));
        out.bind(ended, guarded, dispatch)
    }

    /// Throws a value, which adding zero to shows to be an integer.
    fn throw_value(&self, value: TermId, cause: &str, out: &mut Builder) -> TermId {
        let zero = out.int(0);
        let integer =
            out.add(Term::Binary(Operator::Arithmetic(Arithmetic::Add), value, zero, None));
        let constant = out.fresh("b");
        let (start, shown) = (out.string(&format!("{cause}uncaught throw of ")), out.var(constant));
        let shown = out.call(Builtin::SHOW, shown);
        let message = out.add(Term::Binary(Operator::Concat, start, shown, None));
        let failure = out.call(Builtin::Error, message);
        let uncaught = out.add(Term::Lambda(constant, failure));
        let signal = out.var(self.signal);
        [integer, uncaught]
            .into_iter()
            .fold(signal, |function, it| out.add(Term::Apply(function, it)))
    }

    /// b V  →  throw b
    fn application(&self, term: &Term, out: &mut Builder) -> TermId {
        with_operands(term, out, |application, operands, out| {
            let function = operands[0].0;
            let (test, constant) = (is_function(function, out), out.var(function));
            let throw = self.throw_value(constant, "applying a constant: ", out);
            out.add(Term::If(test, application, throw))
        })
    }

    /// o … (λx. N) …  →  throw i, the function being operand i;  b / 0  →  throw 0
    fn operation(&self, term: &Term, out: &mut Builder) -> TermId {
        with_operands(term, out, |mut checked, operands, out| {
            let mut throw_if = |test, constant, cause, out: &mut Builder| {
                let constant = out.int(constant);
                let throw = self.throw_value(constant, cause, out);
                checked = out.add(Term::If(test, throw, checked));
            };
            if let Term::Binary(
                Operator::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder),
                ..,
            ) = term
            {
                let (divisor, zero) = (out.var(operands[1].0), out.int(0));
                let test = out.add(Term::Binary(
                    Operator::Compare(Comparison::Equal),
                    divisor,
                    zero,
                    None,
                ));
                throw_if(test, 0, "division by zero: ", out);
            }
            for (index, &(var, operand)) in operands.iter().enumerate().rev() {
                if !matches!(out.terms[operand], Term::Literal(_)) {
                    throw_if(
                        is_function(var, out),
                        index as i64 + 1,
                        "a function as an operand: ",
                        out,
                    );
                }
            }
            checked
        })
    }
}
