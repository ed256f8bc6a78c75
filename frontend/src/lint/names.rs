//! Warnings about handler names.

use super::Subject;
use crate::diagnostic::{Diagnostic, Report};
use crate::index::Table;
use crate::term::{Handler, NameId, Term, TermId};
use rustc_hash::FxHashMap;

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

    pub(super) fn check_uncaught(&self, report: &mut Report) {
        let Some((main, _)) = self.declared.main else { return };
        for &name in &self.terms.defs[main].names {
            let spelling = &self.terms.names[name];
            report.add(
                Diagnostic::warning(format!("nothing catches `{spelling}`"))
                    .label(self.declared.name_spans[name], "a throw from here would end the run")
                    .hint(format!("put it inside `try …; catch {spelling}(x) = …`")),
            );
        }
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
