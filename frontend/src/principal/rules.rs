//! Van Bakel's and Parigot's rules, with the usual ones for `let`, data and operators.

use super::Inference;
use super::typer::{Typed, Typer};
use crate::constructor::{ConId, Notation};
use crate::diagnostic::Diagnostic;
use crate::print::Symbol;
use crate::source::Span;
use crate::term::*;
use crate::types::{Head, TypeId};
use crate::unit::Calculus;
use crate::{descend, graph};

impl Typer<'_> {
    pub(super) fn infer(&mut self, term: TermId) -> Typed {
        let (index, innermost, depth) = (self.typing.inferences.len(), self.innermost, self.depth);
        let rule = rule_name(&self.terms[term]);
        self.typing.inferences.push(Inference { rule, term, ty: TypeId::UNIT, innermost, depth });
        self.depth += 1;
        let ty = descend(|| self.conclude(term))?;
        (self.typing.inferences[index].ty, self.innermost, self.depth) = (ty, innermost, depth);
        Ok(ty)
    }

    fn check(&mut self, term: TermId, expected: TypeId, role: &str) -> Typed {
        let found = self.infer(term)?;
        self.unify(found, expected, self.terms.spans[term], role)
    }

    fn conclude(&mut self, term: TermId) -> Typed {
        let span = self.terms.spans[term];
        match self.terms[term] {
            // (Ax)  Γ, x : A ⊢ x : A | Δ
            Term::Var(x) => {
                let scheme = self.assumption(Symbol::Var(x));
                self.instantiate(scheme, span)
            }
            // (→I)  Γ ⊢ λx. M : A -> B | Δ  from  Γ, x : A ⊢ M : B | Δ
            Term::Lambda(x, body) => {
                let parameter = self.assume_unknown(Symbol::Var(x));
                let result = self.infer(body)?;
                Ok(self.typing.types.function(parameter, result))
            }
            // (→E)  Γ ⊢ M N : B | Δ  from  Γ ⊢ M : A -> B | Δ  and  Γ ⊢ N : A | Δ
            Term::Apply(function, argument) => {
                let found = self.infer(function)?;
                let (parameter, result) = self.arrow(found, self.terms.spans[function])?;
                self.check(argument, parameter, "the function takes")?;
                Ok(result)
            }
            // (throw)  Γ ⊢ throw n(N) : C | n : A -> B, Δ  from  Γ ⊢ N : A | n : A -> B, Δ
            Term::Throw(n, payload) => {
                let carried = self.payload(n, span)?;
                self.check(payload, carried, &format!("`{}` carries", self.terms.names[n]))?;
                Ok(self.unknown())
            }
            Term::Try(body, ref handlers) => self.try_block(body, handlers),
            // (μ)  Γ ⊢ μa.[b] M : A | Δ  from  Γ ⊢ M : B | a : A, Δ  where b : B is among those
            Term::Control(Control::Mu(a, b, body)) => {
                let ty = self.assume_unknown(Symbol::Name(a));
                let named = self.assumption(Symbol::Name(b));
                self.check(body, named, &format!("`{}` names terms of type", self.terms.names[b]))?;
                Ok(ty)
            }
            // A continuation could enter an evaluated `let` again at another type.
            Term::Let(Demand::Now, x, bound, body) if self.calculus == Calculus::LambdaMu => {
                let ty = self.infer(bound)?;
                self.assume(Symbol::Var(x), ty);
                self.infer(body)
            }
            Term::Let(_, x, bound, body) => {
                let ty = self.deeper(|typer| typer.infer(bound))?;
                self.assume_generalised(x, ty, span)?;
                self.infer(body)
            }
            Term::LetRec(ref bindings, body) => {
                self.recursive(bindings, span)?;
                self.infer(body)
            }
            Term::Fix(g, body) => {
                let ty = self.assume_unknown(Symbol::Var(g));
                self.check(body, ty, "its recursive uses need")
            }
            Term::Def(def, ref names) => self.mention(def, names, span),
            Term::If(test, yes, no) => {
                self.check(test, TypeId::BOOL, "a condition must be")?;
                let ty = self.infer(yes)?;
                self.check(no, ty, "the other branch is")
            }
            Term::Case(scrutinee, ref arms) => {
                let (matched, ty, outside) =
                    (self.infer(scrutinee)?, self.unknown(), self.innermost);
                for &(pattern, body) in arms {
                    let found = self.pattern(pattern, span)?;
                    self.unify(matched, found, self.terms.spans[scrutinee], "a pattern matches")?;
                    self.check(body, ty, "an earlier arm is")?;
                    self.innermost = outside;
                }
                Ok(ty)
            }
            Term::Construct(con, ref fields) => {
                let (expected, ty) = self.constructor(con, span)?;
                for (&field, expected) in fields.iter().zip(expected) {
                    self.check(field, expected, "the list needs")?;
                }
                Ok(ty)
            }
            Term::Literal(ref literal) => Ok(TypeId::of_literal(literal)),
            Term::Negate(operand) => self.check(operand, TypeId::INT, "the operator takes"),
            Term::Binary(operator, left, right, name) => {
                self.binary(operator, [left, right], name, span)
            }
            Term::Builtin(builtin, ref names) => self.builtin(builtin, names, span),
            Term::Control(_) => {
                Err(Diagnostic::error("this form has no principal typing").label(span, "here"))
            }
        }
    }

    /// (try)  `Γ ⊢ try M; catch nᵢ(x) = Nᵢ : B | Δ`
    /// from `Γ ⊢ M : B | nᵢ : Aᵢ -> B, Δ` and each `Γ, x : Aᵢ ⊢ Nᵢ : B | Δ`
    fn try_block(&mut self, body: TermId, handlers: &[Handler]) -> Typed {
        let (ty, outside) = (self.unknown(), self.innermost);
        let payloads: Vec<_> = handlers.iter().map(|_| self.unknown()).collect();
        for (handler, &payload) in handlers.iter().zip(&payloads) {
            let handling = self.typing.types.function(payload, ty);
            self.assume(Symbol::Name(handler.name), handling);
        }
        self.check(body, ty, "the `try` is")?;
        for (handler, payload) in handlers.iter().zip(payloads) {
            self.innermost = outside;
            self.assume(Symbol::Var(handler.payload), payload);
            self.check(handler.body, ty, "a handler has the type of its `try`, which is")?;
        }
        Ok(ty)
    }

    fn recursive(&mut self, bindings: &[(VarId, TermId)], span: Span) -> Typed<()> {
        let outside = self.innermost;
        let types = self.deeper(|typer| {
            let types: Vec<_> =
                bindings.iter().map(|&(x, _)| typer.assume_unknown(Symbol::Var(x))).collect();
            let checked = bindings.iter().zip(types);
            checked
                .map(|(&(_, bound), ty)| typer.check(bound, ty, "its recursive uses need"))
                .collect::<Typed<Vec<_>>>()
        })?;
        self.innermost = outside;
        bindings
            .iter()
            .zip(types)
            .try_for_each(|(&(x, _), ty)| self.assume_generalised(x, ty, span))
    }

    /// Types each group of definitions as a `let rec` whose names are generalised with it.
    pub(super) fn definitions(&mut self) -> Typed<()> {
        let terms = self.terms;
        let mentioned = |id| if let Term::Def(def, _) = terms[id] { Some(def) } else { None };
        let uses = terms
            .defs
            .values()
            .iter()
            .map(|def| terms.subterms(def.body).filter_map(mentioned).collect());
        for group in graph::components::<DefId>(&uses.collect()) {
            self.deeper(|typer| {
                let types: Vec<_> = group.iter().map(|&def| typer.declare(def)).collect();
                (group.iter().zip(types)).try_for_each(|(&def, ty)| {
                    typer.check(terms.defs[def].body, ty, "its recursive uses need").map(drop)
                })
            })?;
            for def in group {
                let generalised = self.typing.types.generalise(self.defs[&def], self.level);
                generalised.map_err(|limit| limit.exceeded(terms.defs[def].span))?;
            }
        }
        self.innermost = None;
        Ok(())
    }

    fn declare(&mut self, def: DefId) -> TypeId {
        let mut parts = vec![self.unknown()];
        for &name in &self.terms.defs[def].names {
            let (payload, answer) = (self.unknown(), self.unknown());
            let handling = self.typing.types.function(payload, answer);
            self.assume(Symbol::Name(name), handling);
            parts.push(payload);
        }
        self.defs.insert(def, self.typing.types.apply(Head::Tuple, &parts));
        parts[0]
    }

    fn mention(&mut self, def: DefId, names: &[NameId], span: Span) -> Typed {
        let mut parts = vec![self.unknown()];
        for &name in names {
            parts.push(self.payload(name, span)?);
        }
        let (found, expected) = (
            self.instantiate(self.defs[&def], span)?,
            self.typing.types.apply(Head::Tuple, &parts),
        );
        self.unify(found, expected, span, "with the payloads of its names it must be")?;
        Ok(parts[0])
    }

    fn binary(
        &mut self,
        operator: Operator,
        [left, right]: [TermId; 2],
        name: Option<NameId>,
        span: Span,
    ) -> Typed {
        if operator == Operator::Then {
            return self.infer(left).and_then(|_| self.infer(right));
        }
        let operand = self.typing.types.of_operand(operator, self.level);
        self.check(left, operand, "the operator takes")?;
        self.check(right, operand, "the operator takes")?;
        if let Some(name) = name {
            let carried = self.payload(name, span)?;
            self.unify(TypeId::INT, carried, span, "`divByZero` carries")?;
        }
        Ok(if matches!(operator, Operator::Compare(_)) { TypeId::BOOL } else { operand })
    }

    fn builtin(&mut self, builtin: Builtin, names: &[NameId], span: Span) -> Typed {
        for &name in names {
            let carried = self.payload(name, span)?;
            self.unify(TypeId::STRING, carried, span, "the name that it throws to carries")?;
        }
        Ok(self.typing.types.of_builtin(builtin, self.level))
    }

    /// A later alternative of a pattern meets a variable again.
    fn pattern_variable(&mut self, x: VarId) -> TypeId {
        let known = self.assumed.get(&Symbol::Var(x)).map(|&id| self.typing.assumptions[id].ty);
        known.unwrap_or_else(|| self.assume_unknown(Symbol::Var(x)))
    }

    fn pattern(&mut self, pattern: PatternId, span: Span) -> Typed {
        match &self.terms.patterns[pattern] {
            Pattern::Wildcard => Ok(self.unknown()),
            Pattern::Var(x) => Ok(self.pattern_variable(*x)),
            Pattern::Literal(literal) => Ok(TypeId::of_literal(literal)),
            Pattern::As(x, inner) => {
                let ty = self.pattern_variable(*x);
                let found = descend(|| self.pattern(*inner, span))?;
                self.unify(found, ty, span, "the variable that names it is")?;
                Ok(ty)
            }
            Pattern::Or(alternatives) => {
                let ty = self.unknown();
                for &alternative in alternatives {
                    let found = descend(|| self.pattern(alternative, span))?;
                    self.unify(found, ty, span, "an earlier alternative is")?;
                }
                Ok(ty)
            }
            Pattern::Construct(con, fields) => {
                let (expected, ty) = self.constructor(*con, span)?;
                for (&field, expected) in fields.iter().zip(expected) {
                    let found = descend(|| self.pattern(field, span))?;
                    self.unify(found, expected, span, "that is a pattern in a list that needs")?;
                }
                Ok(ty)
            }
        }
    }

    /// The types of a constructor's fields, and of what it builds.
    fn constructor(&mut self, con: ConId, span: Span) -> Typed<(Vec<TypeId>, TypeId)> {
        let constructor = &self.terms.constructors[con];
        match &constructor.notation {
            Notation::Named(spelling) if constructor.first != ConId::FALSE => {
                Err(needs_program(spelling, span))
            }
            _ => Ok(self.typing.types.of_constructor(constructor, None, self.level)),
        }
    }
}

fn needs_program(constructor: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("`{constructor}` has a type only in a program"))
        .label(span, "used here")
        .hint("without `pragma untyped`, each definition gets its type")
}

fn rule_name(term: &Term) -> &'static str {
    match term {
        Term::Var(_) => "Ax",
        Term::Lambda(..) => "→I",
        Term::Apply(..) => "→E",
        Term::Throw(..) => "throw",
        Term::Try(..) => "try",
        Term::Control(_) => "μ",
        Term::Let(..) => "let",
        Term::LetRec(..) => "let rec",
        Term::Fix(..) => "fix",
        Term::Def(..) => "def",
        Term::If(..) => "if",
        Term::Case(..) => "case",
        Term::Construct(..) => "data",
        Term::Literal(_) | Term::Builtin(..) => "const",
        Term::Binary(..) | Term::Negate(_) => "op",
    }
}
