//! Warnings about resolved terms. They are for terms without errors, but come to no harm on others.

mod coverage;
mod laziness;
mod names;
mod stuck;
mod witness;

pub use laziness::evaluated_again;

use crate::diagnostic::Report;
use crate::resolve::Declared;
use crate::source::Span;
use crate::term::{Term, TermId, Terms};
use crate::unit::{Mode, Strategy};

pub struct Subject<'a> {
    pub terms: &'a Terms,
    pub declared: &'a Declared,
    /// Nothing in here is warned of.
    pub prelude: Span,
}

impl Subject<'_> {
    /// Adds to `warnings` what every run should say, and to `lints` what only a check should.
    pub fn check(&self, mode: Mode, strategy: Strategy, warnings: &mut Report, lints: &mut Report) {
        self.check_cases(warnings, lints);
        self.check_names_and_effects(mode, strategy, warnings);
        if mode.is_typed() {
            self.check_uncaught(&self.origins(), lints);
            self.check_repeated_definitions(lints);
        }
    }

    /// All that can be told of each definition of a program alone. The warnings of `cases` do not
    /// depend on the free names of other definitions.
    pub fn check_each_apart(&self, strategy: Strategy, cases: &mut Report, others: &mut Report) {
        self.check_cases(cases, others);
        self.check_names_and_effects(Mode::PROGRAM, strategy, others);
        self.check_uncaught(&Default::default(), others);
        self.declared.doubts.iter().for_each(|doubt| others.add(doubt.clone()));
    }

    fn check_names_and_effects(&self, mode: Mode, strategy: Strategy, warnings: &mut Report) {
        if strategy != Strategy::Value {
            self.check_payloads(warnings);
        }
        if mode.is_typed() {
            self.check_idle_handlers(warnings);
            self.check_visibly_stuck(warnings);
            if strategy != Strategy::Value {
                self.check_unused_effects(warnings);
            }
        }
    }

    /// Whether a term is a function by its form: a `λ`, or something named that is short of arguments.
    fn is_function(&self, id: TermId) -> bool {
        let (mut head, mut arguments) = (id, 0);
        while let Term::Apply(function, _) = self.terms[head] {
            (head, arguments) = (function, arguments + 1);
        }
        let body_of =
            |id| if let Term::Lambda(_, body) = self.terms[id] { Some(body) } else { None };
        let has_more = |function| {
            std::iter::successors(body_of(function), |&it| body_of(it)).nth(arguments).is_some()
        };
        match self.terms[head] {
            Term::Def(def, _) => has_more(self.terms.defs[def].body),
            Term::Builtin(..) => arguments == 0,
            _ => has_more(head),
        }
    }

    /// The user's terms, each after those inside it.
    fn user_terms(&self) -> impl Iterator<Item = (TermId, &Term)> {
        self.terms.nodes.iter().filter(|&(id, _)| !self.prelude.contains(self.terms.spans[id]))
    }
}

/// Some places in the source, for asking whether a term has one within it.
#[derive(Default)]
struct Places(Vec<Span>);

impl FromIterator<Span> for Places {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        let mut spans = Vec::from_iter(spans);
        spans.sort_unstable_by_key(|span| (span.start, span.end));
        Places(spans)
    }
}

impl Places {
    fn first_within(&self, outer: Span) -> Option<Span> {
        let later = &self.0[self.0.partition_point(|span| span.start < outer.start)..];
        later.first().copied().filter(|&span| outer.contains(span))
    }
}
