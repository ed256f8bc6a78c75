//! The warning for a `try` whose body can be seen to give something that still mentions its name.

use super::{Places, Subject};
use crate::constructor::Field;
use crate::diagnostic::{Diagnostic, Report};
use crate::source::Span;
use crate::term::{NameId, Operator, Term, TermId};
use rustc_hash::FxHashMap;

const FUNCTION: (&str, &str) =
    ("function", "apply the function inside the `try`, or move the `try` inside the function");
const LAZY_FIELD: (&str, &str) = (
    "lazy field",
    "take what is needed from the value inside the `try`, or move the `try` inside the field",
);

impl Subject<'_> {
    pub(super) fn check_visibly_stuck(&self, report: &mut Report) {
        let mut mentions: FxHashMap<NameId, Vec<Span>> = FxHashMap::default();
        for (id, term) in self.user_terms() {
            for &name in term.mentioned_names().iter() {
                mentions.entry(name).or_default().push(self.terms.spans[id]);
            }
        }
        for (_, term) in self.user_terms() {
            let Term::Try(body, handlers) = term else { continue };
            let holders = self.holders_in_result(*body);
            for handler in handlers {
                let places = Places::from_iter(mentions.remove(&handler.name).unwrap_or_default());
                let holding = |&(holder, kind)| Some((holder, kind, places.first_within(holder)?));
                let Some((holder, (kind, hint), mention)) = holders.iter().find_map(holding) else {
                    continue;
                };
                let name = &self.terms.names[handler.name];
                let mut warning = Diagnostic::warning(format!(
                    "this {kind} mentions `{name}`, so its `try` will be stuck"
                ))
                .label(holder, "it is in the result of the `try`")
                .label(self.declared.name_spans[handler.name], format!("`{name}` is bound here"));
                if mention != holder {
                    warning = warning.label(mention, format!("this mentions `{name}`"));
                }
                report.add(warning.hint(hint));
            }
        }
    }

    /// The functions and lazy fields that are written where a term's value is. An inner `try` is left
    /// to its own turn, which keeps the whole check linear.
    fn holders_in_result(&self, root: TermId) -> Vec<(Span, (&'static str, &'static str))> {
        let (terms, mut pending, mut holders) = (self.terms, vec![root], Vec::new());
        while let Some(id) = pending.pop() {
            match &terms[id] {
                Term::Let(_, _, _, last)
                | Term::LetRec(_, last)
                | Term::Binary(Operator::Then, _, last, _) => pending.push(*last),
                Term::If(_, yes, no) => pending.extend([no, yes]),
                Term::Case(_, arms) => pending.extend(arms.iter().rev().map(|&(_, body)| body)),
                Term::Construct(constructor, fields) => {
                    for (&field, kind) in
                        fields.iter().zip(&terms.constructors[*constructor].fields)
                    {
                        match kind {
                            Field::Strict => pending.push(field),
                            Field::Lazy => holders.push((terms.spans[field], LAZY_FIELD)),
                        }
                    }
                }
                Term::Lambda(..) => holders.push((terms.spans[id], FUNCTION)),
                // An argument may be dropped, but the names of the function itself are kept.
                Term::Apply(..) | Term::Def(..) | Term::Builtin(..) if self.is_function(id) => {
                    let function_of = |&id: &TermId| {
                        if let Term::Apply(it, _) = terms[id] { Some(it) } else { None }
                    };
                    let head = std::iter::successors(Some(id), function_of).last().unwrap_or(id);
                    holders.push((terms.spans[head], FUNCTION));
                }
                _ => {}
            }
        }
        holders
    }
}
