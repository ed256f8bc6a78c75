//! The modal calculus: a name is a prompt, and a box or a `ν` is a function of `()`.

use super::builder::Outcome;
use super::{Builder, Rewriting};
use crate::index::Table;
use crate::term::{Control, Handler, NameId, Term, TermId, Terms, VarId};

pub struct Modal {
    prompts: Table<NameId, VarId>,
    /// Bound by `let box`.
    is_computation: Table<VarId, bool>,
    is_used: Table<VarId, bool>,
    recalls: bool,
    outcome: Outcome,
}

impl Rewriting for Modal {
    fn new(source: &Terms, out: &mut Builder) -> Self {
        let mut modal = Modal {
            prompts: out.variables_for_names(source),
            is_computation: Table::filled(source.vars.len(), false),
            is_used: Table::filled(source.vars.len(), false),
            recalls: false,
            outcome: out.outcome(1),
        };
        for term in source.nodes.values() {
            match *term {
                Term::Var(var) => modal.is_used[var] = true,
                Term::Control(Control::LetBox(var, ..)) => modal.is_computation[var] = true,
                Term::Control(Control::Recall(..)) => modal.recalls = true,
                _ => {}
            }
        }
        modal
    }

    fn node(&mut self, _: &Term, term: Term, out: &mut Builder) -> TermId {
        let control = match term {
            Term::Control(control) => control,
            Term::Var(var) if self.is_computation[var] => Control::Unbox(out.var(var)),
            core => return out.add(core),
        };
        match control {
            Control::Box(body) => out.delay(body),
            Control::LetBox(var, boxed, body) => out.bind(var, boxed, body),
            Control::Unbox(delayed) | Control::Choose(delayed) => out.run(delayed),
            Control::Nu(name, _, body) => {
                let body = out.with_new_prompt(self.prompts[name], body);
                out.delay(body)
            }
            // raise X M  ⇒  let !v = M in withSubCont X (λ_. Raised v)
            Control::Raise(name, payload) => {
                let value = out.fresh("v");
                let field = out.var(value);
                let raised = out.construct(self.outcome.raised, &[field]);
                let abort = out.abort(self.prompts[name], raised);
                out.bind(value, payload, abort)
            }
            Control::Handle(body, handlers) => self.handle(body, &handlers, out),
            Control::Mark(name, body) if self.recalls => out.push_prompt(self.prompts[name], body),
            // Nothing can recall it, and it must not stop a `raise`.
            Control::Mark(_, body) => body,
            Control::Recall(name, var, body) if self.is_used[var] => {
                self.recall(name, var, body, out)
            }
            Control::Recall(name, _, body) => out.abort(self.prompts[name], body),
            other => out.add(Term::Control(other)),
        }
    }

    fn program(self, root: TermId, _: &mut Builder) -> TermId {
        root
    }
}

impl Modal {
    /// Each name gets a prompt and a layer of `Returned`. The layers come off outside all the
    /// prompts, so a handler's body is in tail position and does not catch its own raises.
    fn handle(&self, body: TermId, handlers: &[Handler], out: &mut Builder) -> TermId {
        let mut guarded = body;
        let mut value = out.fresh("v");
        let mut next = out.var(value);
        for handler in handlers {
            guarded = out.guard(self.outcome, self.prompts[handler.name], guarded);
            let ended = out.fresh("ended");
            next = out.dispatch(
                self.outcome,
                ended,
                (value, next),
                (&[handler.payload], handler.body),
            );
            value = ended;
        }
        out.bind(value, guarded, next)
    }

    /// recall X k. M  ⇒  withSubCont X (λc. let !k = λb _. pushSubCont c (b ()) in M)
    fn recall(&self, name: NameId, var: VarId, body: TermId, out: &mut Builder) -> TermId {
        let (captured, boxed) = (out.fresh("c"), out.fresh("b"));
        let argument = out.var(boxed);
        let argument = out.run(argument);
        let resumed = out.push_continuation(captured, argument);
        let result = out.delay(resumed);
        let continuation = out.add(Term::Lambda(boxed, result));
        let body = out.bind(var, continuation, body);
        out.capture(self.prompts[name], captured, body)
    }
}
