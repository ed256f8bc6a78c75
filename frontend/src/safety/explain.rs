//! Why a source is not proved safe.

use super::flow::{Carrier, Trail};
use super::walk::Escape;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::term::{NameId, Term, TermId, Terms};
use rustc_hash::FxHashSet;

pub fn escape(
    terms: &Terms,
    prelude: Span,
    &Escape { at, name, used_at, trail }: &Escape,
) -> Diagnostic {
    let (Trail { mention, delayed, carrier, .. }, name) = (trail, &terms.names[name]);
    let is_in_payload = trail.is_in_payload();
    let title = match is_in_payload {
        true => format!("a payload may take `{name}` out of its `try`"),
        false => format!("this `try` may get stuck: its result may still mention `{name}`"),
    };
    let whole = terms.spans[at];
    let keyword = Span { end: whole.end.min(whole.start + "try".len() as u32), ..whole };
    let carried = carrier.and_then(|(carrier, place)| {
        Some((
            place?,
            match carrier {
                Carrier::Function => "this function holds it, and may be in the result",
                Carrier::LazyField => "this lazy field holds it, and may be in the result",
                Carrier::Payload => "this payload holds it, and is used after that `try` has ended",
            },
        ))
    });
    let labels = [
        (!prelude.contains(whole)).then(|| (keyword, format!("`{name}` ends with this `try`"))),
        carried.map(|(place, text)| (place, text.into())),
        delayed.map(|place| (place, format!("this mentions `{name}` until it is evaluated"))),
        mention.map(|place| (place, format!("this mentions `{name}`"))),
        used_at.map(|place| (place, "in this use".into())),
    ];
    let mut error = Diagnostic::error(title);
    for (place, text) in labels.into_iter().flatten() {
        if error.labels.iter().all(|label| label.span != place) {
            error = error.label(place, text);
        }
    }
    error.hint(match (carrier, delayed) {
        (_, Some(_)) if is_in_payload => "evaluate it before the throw: `let !v = … in throw …(v)`",
        _ if is_in_payload => "throw plain data, or catch the name inside the function or field that is thrown",
        (_, Some(_)) => "evaluate it inside the `try`, with `let !v = … in` or a `!` on the parameter",
        (Some((Carrier::LazyField, _)), None) => "take what is needed from the value inside the `try`, or move the `try` inside the field",
        (_, None) => "apply the function inside the `try`, or move the `try` inside the function",
    })
}

pub fn too_intricate() -> Diagnostic {
    Diagnostic::error("the names of this source are too intricate to follow")
        .hint("the proof grows with the functions and lazy fields in a value; catch names nearer to their throws")
}

pub fn free_variable(terms: &Terms, id: TermId) -> Diagnostic {
    Diagnostic::error("a `try` can wait on a free variable, and so be stuck")
        .label(terms.spans[id], "this is free")
        .hint("give it a value; only a closed term can be proved safe")
}

/// The names that are free in a term, or in the definition that it is, each with its first mention.
pub fn free_names(terms: &Terms, root: TermId) -> Vec<(NameId, Span)> {
    let body = match terms[root] {
        Term::Def(def, _) if terms.spans[root] == terms.defs[def].span => terms.defs[def].body,
        _ => root,
    };
    let (mut seen, mut free) = (FxHashSet::default(), Vec::new());
    for id in terms.subterms(body) {
        if let Term::Try(_, handlers) = &terms[id] {
            seen.extend(handlers.iter().map(|handler| handler.name));
        }
        let names = terms[id].mentioned_names();
        free.extend(
            names.iter().filter(|&&name| seen.insert(name)).map(|&name| (name, terms.spans[id])),
        );
    }
    free
}

pub fn uncaught(terms: &Terms, name: NameId, mention: Span) -> Diagnostic {
    let name = &terms.names[name];
    Diagnostic::error(format!("nothing catches `{name}`"))
        .label(mention, "a throw from here would end the run")
        .hint(format!("put it inside `try …; catch {name}(x) = …`"))
}
