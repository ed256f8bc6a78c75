//! Warnings about handler names.

use super::Subject;
use crate::diagnostic::{Diagnostic, Report};
use crate::index::Table;
use crate::source::Span;
use crate::term::{Handler, NameId, Term, TermId};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

pub(super) type Origins = FxHashMap<NameId, Span>;

impl Subject<'_> {
    fn handlers(&self) -> impl Iterator<Item = (TermId, &Handler)> {
        self.user_terms().flat_map(|(id, term)| {
            let handlers = if let Term::Try(_, handlers) = term { &**handlers } else { &[] };
            handlers.iter().map(move |handler| (id, handler))
        })
    }

    /// A payload is evaluated after its `try` has ended, too late to throw to it.
    pub(super) fn check_payloads(&self, report: &mut Report) {
        let terms = self.terms;
        let binders: FxHashMap<_, _> = self.handlers().map(|(id, it)| (it.name, id)).collect();
        // If a payload mentions a `try` at all, it holds the last mention before its throw.
        let mut last_mention = FxHashMap::<TermId, (TermId, NameId)>::default();
        for (id, term) in self.user_terms() {
            if let Term::Throw(thrown, payload) = *term
                && let Some(&(mention, name)) =
                    binders.get(&thrown).and_then(|it| last_mention.get(it))
                && terms.spans[payload].contains(terms.spans[mention])
            {
                let name = &terms.names[name];
                report.add(
                    Diagnostic::warning(format!("this payload carries `{name}` out of its `try`"))
                        .label(
                            terms.spans[mention],
                            format!("no handler will catch `{name}` from here"),
                        )
                        .label(
                            self.declared.name_spans[thrown],
                            "the payload is evaluated after this catches it",
                        )
                        .hint("evaluate the payload first: `let !v = … in throw …(v)`"),
                );
            }
            for name in term.mentioned_names().iter() {
                if let Some(&binder) = binders.get(name) {
                    last_mention.insert(binder, (id, *name));
                }
            }
        }
    }

    /// `origins` is empty where the bodies of other definitions may be out of sight.
    pub(super) fn check_uncaught(&self, origins: &Origins, report: &mut Report) {
        let Some((main, _)) = self.declared.main else { return };
        let body = self.terms.spans[self.terms.defs[main].body];
        let own_handlers = self.handlers().map(|(_, handler)| handler.name);
        let own_handlers: FxHashMap<_, _> = own_handlers
            .map(|name| (&self.terms.names[name], self.declared.name_spans[name]))
            .filter(|&(_, place)| body.contains(place))
            .collect();
        for &name in &self.terms.defs[main].names {
            let (spelling, mention) = (&self.terms.names[name], self.declared.name_spans[name]);
            let mut warning = Diagnostic::warning(format!("nothing catches `{spelling}`"))
                .label(mention, "a throw from here would end the run");
            if let Some(&origin) = origins.get(&name).filter(|it| !it.contains(mention)) {
                warning = warning
                    .label(origin, format!("it leads to this, which may throw `{spelling}`"));
            }
            report.add(match own_handlers.get(spelling) {
                Some(&handler) => warning
                    .label(handler, "this catches only what is written in the body of its `try`")
                    .hint(format!("move it inside that `try`, or give it a `try …; catch {spelling}(x) = …` of its own")),
                None => warning.hint(format!("put it inside `try …; catch {spelling}(x) = …`")),
            });
        }
    }

    /// For each name that `main` leads to, the nearest place in the user's own code at which a throw to it may start.
    pub(super) fn origins(&self) -> Origins {
        let (terms, mut origins) = (self.terms, Origins::default());
        if self.declared.main.is_none_or(|(main, _)| terms.defs[main].names.is_empty()) {
            return origins;
        }
        let (mut passed_from, mut found) = (FxHashMap::<_, Vec<_>>::default(), VecDeque::new());
        for (id, term) in self.user_terms() {
            match term {
                Term::Def(def, names) if !self.prelude.contains(terms.defs[*def].span) => {
                    for (&own, &given) in terms.defs[*def].names.iter().zip(names.iter()) {
                        passed_from.entry(own).or_default().push(given);
                    }
                }
                _ => found.extend(term.mentioned_names().iter().map(|&it| (it, terms.spans[id]))),
            }
        }
        while let Some((name, origin)) = found.pop_front() {
            origins.entry(name).or_insert(origin);
            found.extend(passed_from.remove(&name).into_iter().flatten().map(|it| (it, origin)));
        }
        origins
    }

    pub(super) fn check_idle_handlers(&self, report: &mut Report) {
        let mut is_mentioned = Table::filled(self.terms.names.len(), false);
        for (_, term) in self.user_terms() {
            term.mentioned_names().iter().for_each(|&name| is_mentioned[name] = true);
        }
        for (_, handler) in self.handlers().filter(|(_, handler)| !is_mentioned[handler.name]) {
            let spelling = &self.terms.names[handler.name];
            report.add(
                Diagnostic::warning(format!("nothing throws to this handler for `{spelling}`"))
                    .label(self.declared.name_spans[handler.name], "the body of the `try` never mentions it")
                    .hint("a `try` catches only throws written in its body, or in a `def` mentioned there"),
            );
        }
    }
}
