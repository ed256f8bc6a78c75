//! Fisher's translation of λμ into CDC, in which a name is a subcontinuation up to one prompt.
//!
//! CDC is by value, so whatever λμ leaves unevaluated is passed as a function of `()`.

use super::image::Image;
use ltry_frontend::constructor::ConId;
use ltry_frontend::descend;
use ltry_frontend::term::{Control, Demand, NameId, Term, TermId, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

/// `(λP0. pushPrompt P0 ⟦M⟧) newPrompt`
pub(super) fn translate(image: &mut Image, root: TermId) -> TermId {
    let (p0, prompt) = image.variable("P0");
    let mut translator =
        Translator { image, prompt, delayed: FxHashSet::default(), names: FxHashMap::default() };
    let body = translator.term(root);
    let delimited = image.add(Term::Control(Control::PushPrompt(prompt, body)));
    let function = image.add(Term::Lambda(p0, delimited));
    let new_prompt = image.add(Term::Control(Control::NewPrompt));
    image.apply(function, new_prompt)
}

struct Translator<'i, 's> {
    image: &'i mut Image<'s>,
    prompt: TermId,
    /// The variables that stand for a function of `()`.
    delayed: FxHashSet<VarId>,
    names: FxHashMap<NameId, (VarId, TermId)>,
}

impl Translator<'_, '_> {
    fn term(&mut self, id: TermId) -> TermId {
        descend(|| {
            let image = self.node(id);
            self.image.add(image)
        })
    }

    fn node(&mut self, id: TermId) -> Term {
        match self.image.terms[id].clone() {
            // ⟦x⟧ = x ()
            Term::Var(x) if self.delayed.contains(&x) => self.forced(id),
            Term::Lambda(x, body) => {
                self.delayed.insert(x);
                Term::Lambda(x, self.term(body))
            }
            // ⟦M N⟧ = ⟦M⟧ (λ_. ⟦N⟧)
            Term::Apply(function, argument) => match self.image.terms[function] {
                Term::Builtin(..) => Term::Apply(function, self.term(argument)),
                _ => Term::Apply(self.term(function), self.delay(argument)),
            },
            Term::Builtin(..) => {
                let (x, argument) = self.image.variable("x");
                let call = self.image.apply(id, argument);
                let expanded = self.image.add(Term::Lambda(x, call));
                self.node(expanded)
            }
            Term::Let(Demand::ByStrategy, x, bound, body) => {
                self.delayed.insert(x);
                Term::Let(Demand::ByStrategy, x, self.delay(bound), self.term(body))
            }
            Term::LetRec(bindings, body) => {
                self.delayed.extend(bindings.iter().map(|&(x, _)| x));
                let bindings =
                    bindings.iter().map(|&(x, bound)| (x, self.suspend(bound))).collect();
                Term::LetRec(bindings, self.term(body))
            }
            Term::Fix(g, body) => {
                let itself = self.image.add(Term::Var(g));
                let recursive = self.image.add(Term::LetRec([(g, body)].into(), itself));
                self.node(recursive)
            }
            // ⟦μa.[b] M⟧ = withSubCont P0 (λa. pushPrompt P0 (pushSubCont b ⟦M⟧))
            Term::Control(Control::Mu(a, b, body)) => {
                let command = Control::PushSubCont(self.name(b).1, self.term(body));
                let command = self.image.add(Term::Control(command));
                let delimited =
                    self.image.add(Term::Control(Control::PushPrompt(self.prompt, command)));
                let receiver = Term::Lambda(self.name(a).0, delimited);
                Term::Control(Control::WithSubCont(self.prompt, self.image.add(receiver)))
            }
            other => other.map_children(|part| self.term(part)),
        }
    }

    fn forced(&mut self, delayed: TermId) -> Term {
        Term::Apply(delayed, self.image.add(Term::Construct(ConId::UNIT, [].into())))
    }

    fn delay(&mut self, id: TermId) -> TermId {
        match self.image.terms[id] {
            Term::Var(x) if self.delayed.contains(&x) => id,
            _ => self.suspend(id),
        }
    }

    fn suspend(&mut self, id: TermId) -> TermId {
        let function = Term::Lambda(self.image.terms.vars.push("_".into()), self.term(id));
        self.image.add(function)
    }

    fn name(&mut self, name: NameId) -> (VarId, TermId) {
        let spelling = self.image.terms.names[name].clone();
        *self.names.entry(name).or_insert_with(|| self.image.variable(spelling))
    }
}
