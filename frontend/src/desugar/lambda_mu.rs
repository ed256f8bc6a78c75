//! λμ: a name is the continuation up to one prompt, which encloses the whole term.

use super::{Builder, Rewriting};
use crate::index::Table;
use crate::term::{Builtin, Control, NameId, Term, TermId, Terms, VarId};

pub struct LambdaMu {
    top: VarId,
    continuations: Table<NameId, VarId>,
    is_bound: Table<NameId, bool>,
    /// How often each name has been sent to. All of that comes before its binder.
    uses: Table<NameId, usize>,
}

impl Rewriting for LambdaMu {
    fn new(source: &Terms, out: &mut Builder) -> Self {
        let mut is_bound = Table::filled(source.names.len(), false);
        for term in source.nodes.values() {
            if let Term::Control(Control::Mu(name, ..)) = *term {
                is_bound[name] = true;
            }
        }
        let (top, continuations) = (out.fresh("top"), out.variables_for_names(source));
        LambdaMu { top, continuations, is_bound, uses: Table::filled(source.names.len(), 0) }
    }

    fn node(&mut self, _: &Term, term: Term, out: &mut Builder) -> TermId {
        let Term::Control(Control::Mu(bound, target, body)) = term else { return out.add(term) };
        if !self.is_bound[target] {
            let name = out.terms.names[target].clone();
            let message = out.string(&format!("no `μ` binds the name `{name}`"));
            return out.call(Builtin::Error, message);
        }
        // μa.[a] M  ⇒  M,  if M does not mention a
        if bound == target && self.uses[bound] == 0 {
            return body;
        }
        // μa.[b] M  ⇒  withSubCont top (λa. pushPrompt top (pushSubCont b M))
        self.uses[target] += 1;
        let sent = out.push_continuation(self.continuations[target], body);
        let delimited = out.push_prompt(self.top, sent);
        out.capture(self.top, self.continuations[bound], delimited)
    }

    fn program(self, root: TermId, out: &mut Builder) -> TermId {
        let delimited = out.push_prompt(self.top, root);
        out.with_new_prompt(self.top, delimited)
    }
}
