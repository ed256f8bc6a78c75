//! Shorthand for making terms.

use crate::constructor::{ConId, Constructor, Notation};
use crate::index::Table;
use crate::source::Span;
use crate::term::*;

pub struct Builder {
    pub terms: Terms,
    /// The span of every term that is made.
    pub span: Span,
}

/// The constructors that tell how the body of a handler ended.
#[derive(Clone, Copy)]
pub struct Outcome {
    pub returned: ConId,
    pub raised: ConId,
}

impl Builder {
    /// An arena with no terms yet, in which all the other ids of `source` keep their meaning.
    pub fn beside(source: &Terms) -> Self {
        let terms = Terms {
            nodes: Table::default(),
            spans: Table::default(),
            patterns: source.patterns.clone(),
            vars: source.vars.clone(),
            names: source.names.clone(),
            defs: Table::default(),
            constructors: source.constructors.clone(),
        };
        Builder { terms, span: Span::NOWHERE }
    }

    pub fn add(&mut self, term: Term) -> TermId {
        self.terms.add(term, self.span)
    }

    pub fn fresh(&mut self, spelling: &str) -> VarId {
        self.terms.vars.push(spelling.into())
    }

    /// A variable for each name of `source`.
    pub fn variables_for_names(&mut self, source: &Terms) -> Table<NameId, VarId> {
        source.names.values().iter().map(|spelling| self.fresh(spelling)).collect()
    }

    pub fn var(&mut self, var: VarId) -> TermId {
        self.add(Term::Var(var))
    }

    pub fn int(&mut self, value: i64) -> TermId {
        self.add(Term::Literal(Literal::Int(value)))
    }

    pub fn string(&mut self, text: &str) -> TermId {
        self.add(Term::Literal(Literal::String(text.into())))
    }

    pub fn construct(&mut self, constructor: ConId, fields: &[TermId]) -> TermId {
        self.add(Term::Construct(constructor, fields.into()))
    }

    pub fn call(&mut self, builtin: Builtin, argument: TermId) -> TermId {
        let function = self.add(Term::Builtin(builtin, [].into()));
        self.add(Term::Apply(function, argument))
    }

    /// `let !var = value in body`
    pub fn bind(&mut self, var: VarId, value: TermId, body: TermId) -> TermId {
        self.add(Term::Let(Demand::Now, var, value, body))
    }

    /// `λ_. body`
    pub fn delay(&mut self, body: TermId) -> TermId {
        let unused = self.fresh("_");
        self.add(Term::Lambda(unused, body))
    }

    /// `delayed ()`
    pub fn run(&mut self, delayed: TermId) -> TermId {
        let unit = self.construct(ConId::UNIT, &[]);
        self.add(Term::Apply(delayed, unit))
    }

    /// `let !prompt = newPrompt in body`
    pub fn with_new_prompt(&mut self, prompt: VarId, body: TermId) -> TermId {
        let new = self.add(Term::Control(Control::NewPrompt));
        self.bind(prompt, new, body)
    }

    pub fn push_prompt(&mut self, prompt: VarId, body: TermId) -> TermId {
        let prompt = self.var(prompt);
        self.add(Term::Control(Control::PushPrompt(prompt, body)))
    }

    pub fn push_continuation(&mut self, continuation: VarId, body: TermId) -> TermId {
        let continuation = self.var(continuation);
        self.add(Term::Control(Control::PushSubCont(continuation, body)))
    }

    /// `withSubCont prompt (λcontinuation. body)`
    pub fn capture(&mut self, prompt: VarId, continuation: VarId, body: TermId) -> TermId {
        let (prompt, function) = (self.var(prompt), self.add(Term::Lambda(continuation, body)));
        self.add(Term::Control(Control::WithSubCont(prompt, function)))
    }

    /// `withSubCont prompt (λ_. body)`
    pub fn abort(&mut self, prompt: VarId, body: TermId) -> TermId {
        let unused = self.fresh("_");
        self.capture(prompt, unused, body)
    }

    /// Declares `Returned v | Raised …`.
    pub fn outcome(&mut self, raised_fields: usize) -> Outcome {
        let first = ConId(self.terms.constructors.len() as u32);
        let [returned, raised] =
            [("Returned", 1), ("Raised", raised_fields)].map(|(name, arity)| {
                let notation = Notation::Named(name.into());
                self.terms.constructors.push(Constructor::plain(notation, arity, first, 2))
            });
        Outcome { returned, raised }
    }

    /// `pushPrompt prompt (Returned body)`
    pub fn guard(&mut self, outcome: Outcome, prompt: VarId, body: TermId) -> TermId {
        let returned = self.construct(outcome.returned, &[body]);
        self.push_prompt(prompt, returned)
    }

    /// `case ended of Returned value -> next | Raised raised… -> handler end`
    pub fn dispatch(
        &mut self,
        outcome: Outcome,
        ended: VarId,
        (value, next): (VarId, TermId),
        (raised, handler): (&[VarId], TermId),
    ) -> TermId {
        let mut pattern = |constructor, vars: &[VarId]| {
            let fields =
                vars.iter().map(|&var| self.terms.patterns.push(Pattern::Var(var))).collect();
            self.terms.patterns.push(Pattern::Construct(constructor, fields))
        };
        let arms = [
            (pattern(outcome.returned, &[value]), next),
            (pattern(outcome.raised, raised), handler),
        ];
        let ended = self.var(ended);
        self.add(Term::Case(ended, arms.into()))
    }
}
