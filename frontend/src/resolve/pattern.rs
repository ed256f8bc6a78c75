//! Patterns, and the constructors of tuples.

use super::Resolver;
use crate::constructor::{ConId, Constructor, Field, Notation};
use crate::diagnostic::{Diagnostic, counted};
use crate::source::Span;
use crate::suggest::{did_you_mean, foreign_value};
use crate::syntax::tree::{Ident, Pat, PatId};
use crate::term::{Pattern, PatternId};

impl Resolver<'_> {
    pub(super) fn tuple(&mut self, arity: usize) -> ConId {
        *self.tuples.entry(arity).or_insert_with(|| {
            let first = ConId(self.terms.constructors.len() as u32);
            let fields = vec![Field::Strict; arity].into();
            self.terms.constructors.push(Constructor {
                notation: Notation::Tuple,
                fields,
                first,
                siblings: 1,
            })
        })
    }

    /// Resolves a whole pattern, and brings its variables into scope.
    pub(super) fn pattern(&mut self, pattern: PatId) -> PatternId {
        let mut variables = Vec::new();
        let pattern = self.subpattern(pattern, &mut variables);
        if variables.len() > 1 {
            self.require_distinct("bound", variables.into_iter());
        }
        pattern
    }

    fn add_pattern(&mut self, pattern: Pattern, span: Span) -> PatternId {
        self.declared.pattern_spans.push(span);
        self.terms.patterns.push(pattern)
    }

    fn subpatterns(&mut self, parts: &[PatId], variables: &mut Vec<Ident>) -> Box<[PatternId]> {
        crate::descend(|| parts.iter().map(|&part| self.subpattern(part, variables)).collect())
    }

    fn subpattern(&mut self, pattern: PatId, variables: &mut Vec<Ident>) -> PatternId {
        let &(ref pattern, span) = &self.tree.patterns[pattern];
        let resolved = match pattern {
            Pat::Wildcard => Pattern::Wildcard,
            Pat::Var(symbol) => {
                variables.push(Ident { symbol: *symbol, span });
                Pattern::Var(self.bind(*symbol))
            }
            Pat::Literal(literal) => Pattern::Literal(literal.clone()),
            Pat::Tuple(parts) => {
                Pattern::Construct(self.tuple(parts.len()), self.subpatterns(parts, variables))
            }
            Pat::Cons(head, tail) => {
                Pattern::Construct(ConId::CONS, self.subpatterns(&[*head, *tail], variables))
            }
            Pat::List(elements) => {
                let elements = self.subpatterns(elements, variables);
                let nil = Pattern::Construct(ConId::NIL, [].into());
                elements.iter().rfold(nil, |rest, &element| {
                    Pattern::Construct(ConId::CONS, [element, self.add_pattern(rest, span)].into())
                })
            }
            Pat::Construct(name, fields) => {
                let fields = self.subpatterns(fields, variables);
                let constructor = self.matched_constructor(*name, fields.len(), span);
                constructor.map_or(Pattern::Wildcard, |it| Pattern::Construct(it, fields))
            }
        };
        self.add_pattern(resolved, span)
    }

    fn matched_constructor(&mut self, name: Ident, given: usize, span: Span) -> Option<ConId> {
        let spelling = self.spelling(name.symbol);
        let Some(constructor) = self.constructor(name.symbol) else {
            let mut error = Diagnostic::error(format!("unknown constructor `{spelling}`"))
                .label(name.span, "no `data` declares this");
            if self.report.has_room_for_error() {
                error = error
                    .hint("in a pattern, a capitalised identifier is always a constructor")
                    .maybe_hint(did_you_mean(spelling, self.constructor_spellings()))
                    .maybe_hint(foreign_value(spelling));
            }
            self.report.add(error);
            return None;
        };
        let arity = self.terms.constructors[constructor].fields.len();
        if arity != given {
            let title = format!(
                "`{spelling}` has {}, but this pattern gives {given}",
                counted(arity, "field")
            );
            let hint = format!(
                "write `({spelling}{})`, with a pattern for each",
                " _".repeat(arity.min(50))
            );
            let error = Diagnostic::error(title).label(span, "");
            self.report.add(error.maybe_hint((arity > 0).then_some(hint)));
            return None;
        }
        Some(constructor)
    }
}
