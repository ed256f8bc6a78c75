//! The modal calculus: types whose boxes carry a support, the names that they may raise or recall.
//!
//! Inference treats each support as an unknown and collects constraints on it. [`sets`] or
//! [`stacks`] then finds the least solution, and last no name may show outside its `ν`.

mod sets;
mod stacks;

use super::mismatch::{Expected, Why};
use super::{Checked, Inference};
use crate::diagnostic::Diagnostic;
use crate::index::Table;
use crate::limits::Limit;
use crate::resolve::Annotations;
use crate::source::Span;
use crate::term::{Control, NameId, TermId, Terms, VarId};
use crate::types::{Head, SupportId, Type, TypeId, Types};
use crate::unit::Calculus;
use rustc_hash::FxHashMap;

/// The places where no effect may happen.
#[derive(Clone, Copy)]
pub enum Pure {
    Program,
    Function,
    Recursion,
    Nu,
}

enum Support {
    Unknown,
    Empty(Pure, Span),
    Written(Box<[NameId]>, Span),
    /// Inside a `handle` for these names.
    Handled(SupportId, Box<[NameId]>),
    /// Inside a `mark`, or round a `recall`.
    Marked(SupportId, NameId, Span),
}

/// The first support must be within the second, on account of the term at the span.
type Within = (SupportId, SupportId, Span);

/// A type that something outside all but the `ν`s round `scope` has.
struct Sighting {
    ty: TypeId,
    scope: Option<Span>,
    /// The variable that has it, or none for the result of a `ν`.
    var: Option<VarId>,
    span: Span,
}

pub struct Effects {
    supports: Table<SupportId, Support>,
    /// What the term being checked may do.
    current: SupportId,
    within: Vec<Within>,
    equal: Vec<Within>,
    raises: Vec<(NameId, SupportId, Span)>,
    /// Each `mark`: the support below it, and that of its surroundings.
    marks: Vec<Within>,
    first_recall: Option<Span>,
    first_handle: Option<Span>,
    /// The variables of `let box`, whose every use runs a computation.
    computations: FxHashMap<VarId, SupportId>,
    /// The innermost `ν` round the term being checked.
    scope: Option<Span>,
    binders: FxHashMap<NameId, Span>,
    sightings: Vec<Sighting>,
    /// The solution, for each support of the program's type that is not empty.
    pub spelt: FxHashMap<SupportId, String>,
}

impl Effects {
    pub fn new(annotations: &Annotations) -> Self {
        let written = annotations.supports.values().iter();
        let mut supports: Table<_, _> =
            written.map(|(names, span)| Support::Written(names.clone(), *span)).collect();
        Effects {
            current: supports.push(Support::Empty(Pure::Program, Span::NOWHERE)),
            supports,
            within: Vec::new(),
            equal: Vec::new(),
            raises: Vec::new(),
            marks: Vec::new(),
            first_recall: None,
            first_handle: None,
            computations: FxHashMap::default(),
            scope: None,
            binders: FxHashMap::default(),
            sightings: Vec::new(),
            spelt: FxHashMap::default(),
        }
    }

    pub fn equate(&mut self, left: SupportId, right: SupportId, span: Span) {
        self.equal.push((left, right, span));
    }

    pub fn use_variable(&mut self, var: VarId, span: Span) {
        if let Some(&support) = self.computations.get(&var) {
            self.within.push((support, self.current, span));
        }
    }

    fn unknown(&mut self) -> SupportId {
        self.supports.push(Support::Unknown)
    }

    pub(super) fn sight(&mut self, ty: TypeId, var: Option<VarId>, span: Span) {
        self.sightings.push(Sighting { ty, scope: self.scope, var, span });
    }
}

/// Why there is no solution.
enum Unsolved {
    Error(Diagnostic),
    Limit(Limit),
}

impl From<Limit> for Unsolved {
    fn from(limit: Limit) -> Self {
        Unsolved::Limit(limit)
    }
}

trait Solution {
    /// The names in a support, each with the place that put it there.
    fn names(&mut self, support: SupportId) -> Result<Vec<(NameId, Span)>, Unsolved>;
}

/// A name that arose at `origin` has, by way of the term at `via`, reached a support without it.
/// In the hint, `X` stands for the name.
fn unhandled(
    terms: &Terms,
    name: NameId,
    [origin, via]: [Span; 2],
    support: &Support,
    hint: &str,
) -> Unsolved {
    let name = &terms.names[name];
    let mut error = Diagnostic::error(format!("unhandled effect `{name}`"))
        .label(via, format!("this can have the effect `{name}`"));
    if origin != via {
        error = error.label(origin, "which comes from here");
    }
    let (span, rule) = match *support {
        Support::Empty(Pure::Function, span) => (span, "the body of a function must be pure"),
        Support::Empty(Pure::Recursion, span) => (span, "a recursive definition must be pure"),
        Support::Empty(Pure::Nu, span) => (span, "the body of a `nu` must be pure"),
        Support::Written(_, span) => {
            return Unsolved::Error(
                error.label(span, format!("but this support has no room for `{name}`")),
            );
        }
        _ => (Span::NOWHERE, ""),
    };
    // Its first character stands for a form that may be pages long.
    let error = error.label(Span { end: span.start + 1, ..span }, rule);
    Unsolved::Error(error.hint(hint.replace('X', name)))
}

impl Inference<'_> {
    pub(super) fn is_modal(&self) -> bool {
        self.calculus == Calculus::Modal
    }

    fn within<T>(&mut self, support: SupportId, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.effects.current, support);
        let result = check(self);
        self.effects.current = outer;
        result
    }

    /// Checks a part of the term at `span` that may have no effect.
    pub(super) fn purely(
        &mut self,
        pure: Pure,
        span: Span,
        check: impl FnOnce(&mut Self) -> Checked,
    ) -> Checked {
        if !self.is_modal() {
            return check(self);
        }
        let empty = self.effects.supports.push(Support::Empty(pure, span));
        self.within(empty, check)
    }

    /// A box of some content and support, with the type of that content.
    fn some_box(&mut self) -> (TypeId, SupportId, TypeId) {
        let (support, content) = (self.effects.unknown(), self.unknown());
        (self.types.apply(Head::Box(support), &[content]), support, content)
    }

    fn opened(&mut self, boxed: TermId) -> Checked<(TypeId, SupportId, TypeId)> {
        let (ty, support, content) = self.some_box();
        self.check(boxed, Expected { ty, why: Why::Uses })?;
        Ok((ty, support, content))
    }

    pub(super) fn control(&mut self, control: &Control, expected: Expected, span: Span) -> Checked {
        let current = self.effects.current;
        match *control {
            Control::Box(body) => {
                let (ty, support, content) = self.some_box();
                self.expect(ty, expected, span)?;
                self.within(support, |it| {
                    it.check(body, Expected { ty: content, why: expected.why.for_part() })
                })
            }
            Control::LetBox(var, boxed, body) => {
                let (ty, support, content) = self.opened(boxed)?;
                self.effects.sight(ty, Some(var), self.terms.spans[boxed]);
                self.effects.computations.insert(var, support);
                self.bind(var, content)?;
                self.check(body, expected)
            }
            Control::Unbox(boxed) => {
                let (_, support, content) = self.opened(boxed)?;
                self.effects.within.push((support, current, span));
                self.expect(content, expected, span)
            }
            Control::Nu(name, _, body) => self.nu(name, body, expected, span),
            Control::Choose(abstraction) => {
                let parts = [self.unknown(), self.unknown()];
                let ty = self.types.apply(Head::Fresh, &parts);
                self.check(abstraction, Expected { ty, why: Why::Uses })?;
                self.expect(parts[1], expected, span)
            }
            Control::Raise(name, payload) => {
                self.effects.raises.push((name, current, span));
                self.throw(name, payload)
            }
            Control::Handle(body, ref handlers) => {
                self.effects.first_handle.get_or_insert(span);
                let names = handlers.iter().map(|handler| handler.name).collect();
                let inside = self.effects.supports.push(Support::Handled(current, names));
                let expected = self.within(inside, |it| it.branch(body, expected))?;
                self.handlers(handlers, expected)
            }
            Control::Mark(name, body) => {
                let below = self.effects.unknown();
                self.effects.marks.push((below, current, span));
                let inside = self.effects.supports.push(Support::Marked(below, name, span));
                self.within(inside, |it| it.throw(name, body))?;
                let ty = self.payload_type(name);
                self.expect(ty, expected, span)
            }
            Control::Recall(name, continuation, body) => {
                self.recall(name, continuation, body, expected.ty, span)
            }
            // The other calculi are not typed here.
            _ => Ok(()),
        }
    }

    fn nu(&mut self, name: NameId, body: TermId, expected: Expected, span: Span) -> Checked {
        let (payload, result) = (self.declared.annotations.names[&name], self.unknown());
        self.names[name] = Some((payload, self.declared.name_spans[name]));
        let ty = self.types.apply(Head::Fresh, &[payload, result]);
        self.effects.sight(ty, None, self.terms.spans[body]);
        self.effects.binders.insert(name, span);
        let outer = self.effects.scope.replace(span);
        self.purely(Pure::Nu, span, |it| it.check(body, Expected { ty: result, why: Why::Uses }))?;
        self.effects.scope = outer;
        self.expect(ty, expected, span)
    }

    /// `recall X k. e : B [C, X]` if `k : □{C, X} B → □{C, X} A ⊢ e : A [C]`, where `X : A`.
    fn recall(
        &mut self,
        name: NameId,
        continuation: VarId,
        body: TermId,
        hole: TypeId,
        span: Span,
    ) -> Checked {
        self.effects.first_recall.get_or_insert(span);
        let below = self.effects.unknown();
        let marked = self.effects.supports.push(Support::Marked(below, name, span));
        self.effects.equate(marked, self.effects.current, span);
        let answer = self.payload_type(name);
        let [from, to] =
            [hole, answer].map(|content| self.types.apply(Head::Box(marked), &[content]));
        let ty = self.types.function(from, to);
        self.bind(continuation, ty)?;
        self.within(below, |it| it.throw(name, body))
    }

    pub(super) fn solve_supports(&mut self, program: TypeId) -> Checked {
        let (terms, effects, types) = (self.terms, &mut self.effects, &mut self.types);
        let first_exception = effects.raises.first().map(|raise| raise.2).or(effects.first_handle);
        let solved = match (effects.first_recall, first_exception) {
            (Some(recall), Some(exception)) => Err(Unsolved::Error(
                Diagnostic::error("a program cannot mix `recall` with exceptions")
                    .label(recall, "this needs supports to be stacks")
                    .label(exception, "and this needs them to be sets"),
            )),
            (Some(_), None) => stacks::solve(terms, effects, types)
                .and_then(|it| conclude(it, terms, effects, types, program)),
            (None, _) => sets::solve(terms, effects, types)
                .and_then(|it| conclude(it, terms, effects, types, program)),
        };
        match solved {
            Ok(spelt) => effects.spelt = spelt,
            Err(Unsolved::Error(error)) => self.report.add(error),
            Err(Unsolved::Limit(limit)) => return Err(limit),
        }
        Ok(())
    }
}

fn supports_in(ty: TypeId, types: &mut Types) -> Checked<Vec<SupportId>> {
    let mut supports = Vec::new();
    types.walk(ty, |_, part| {
        if let Type::Apply(Head::Box(support), _) = *part {
            supports.push(support);
        }
        Ok::<_, Limit>(())
    })?;
    Ok(supports)
}

/// Checks that no name escapes, and spells out the supports in the program's type.
fn conclude(
    mut solution: impl Solution,
    terms: &Terms,
    effects: &Effects,
    types: &mut Types,
    program: TypeId,
) -> Result<FxHashMap<SupportId, String>, Unsolved> {
    for sighting in &effects.sightings {
        for support in supports_in(sighting.ty, types)? {
            let names = solution.names(support)?;
            types.spend(names.len())?;
            let is_in_scope =
                |name| sighting.scope.is_some_and(|scope| effects.binders[&name].contains(scope));
            if let Some(&(name, origin)) = names.iter().find(|&&(name, _)| !is_in_scope(name)) {
                return Err(escape(terms, name, origin, sighting));
            }
        }
    }
    let mut spelt = FxHashMap::default();
    for support in supports_in(program, types)? {
        let names: Vec<_> =
            solution.names(support)?.iter().map(|&(name, _)| &*terms.names[name]).collect();
        spelt.extend((!names.is_empty()).then(|| (support, names.join(", "))));
    }
    Ok(spelt)
}

fn escape(terms: &Terms, name: NameId, origin: Span, sighting: &Sighting) -> Unsolved {
    let name = &terms.names[name];
    let message = match sighting.var {
        Some(var) => {
            format!("the type of `{}` would mention `{name}`, out of its scope", terms.vars[var])
        }
        None => format!("the type of this result mentions `{name}`"),
    };
    Unsolved::Error(
        Diagnostic::error(format!("the name `{name}` escapes from its `nu`"))
            .label(sighting.span, message)
            .label(origin, "because of this")
            .hint("run the boxed computation, and handle its effect, inside the `nu`"),
    )
}
