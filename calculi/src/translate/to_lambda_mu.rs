//! Van Bakel's translation of λ^try into λμ, in which a throw carries its handler with it.

use super::image::Image;
use ltry_frontend::constructor::{ConId, Notation};
use ltry_frontend::descend;
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::term::{
    Comparison, Control, DefId, Demand, Handler, Literal, NameId, Operator, Pattern, Term, TermId,
    VarId,
};
use ltry_frontend::unit::Strategy;
use rustc_hash::FxHashMap;

/// The largest handler that is copied to each of several throws. The others are bound by a `let`,
/// which keeps the image linear in the source.
const LARGEST_COPIED_HANDLER: usize = 32;

pub(super) fn translate(
    image: &mut Image,
    root: TermId,
    strategy: Strategy,
) -> Result<TermId, Diagnostic> {
    let source = image.source;
    let mut translator = Translator {
        image,
        by_value: strategy == Strategy::Value,
        mentions: FxHashMap::default(),
        routes: FxHashMap::default(),
        def_vars: FxHashMap::default(),
        defs: Vec::new(),
    };
    let body = translator.whole(root)?;
    // A definition becomes a function of one thrower for each of its names.
    let mut bindings = Vec::new();
    while let Some(&(var, def)) = translator.defs.get(bindings.len()) {
        let def = &source.defs[def];
        let throwers: Vec<_> = def.names.iter().map(|&name| translator.parameter(name)).collect();
        let body = translator.whole(def.body)?;
        let abstracted = |body, &thrower| translator.image.add(Term::Lambda(thrower, body));
        bindings.push((var, throwers.iter().rfold(body, abstracted)));
    }
    Ok(if bindings.is_empty() { body } else { image.add(Term::LetRec(bindings.into(), body)) })
}

/// How a throw to a name is written.
#[derive(Clone, Copy)]
enum Route {
    /// `μ_.[n] handler M`
    Handler(TermId),
    /// `thrower M`, in a definition.
    Thrower(TermId),
}

struct Translator<'i, 's> {
    image: &'i mut Image<'s>,
    by_value: bool,
    mentions: FxHashMap<NameId, usize>,
    routes: FxHashMap<NameId, Route>,
    def_vars: FxHashMap<DefId, VarId>,
    defs: Vec<(VarId, DefId)>,
}

impl Translator<'_, '_> {
    fn whole(&mut self, root: TermId) -> Result<TermId, Diagnostic> {
        let source = self.image.source;
        for id in source.subterms(root) {
            self.check_expressible(id)?;
            for &name in source[id].mentioned_names().iter() {
                *self.mentions.entry(name).or_default() += 1;
            }
        }
        Ok(self.term(root))
    }

    fn check_expressible(&self, id: TermId) -> Result<(), Diagnostic> {
        let source = self.image.source;
        let is_declared = |con: ConId| {
            con > ConId::TRUE && matches!(source.constructors[con].notation, Notation::Named(_))
        };
        let tests_declared =
            |p: &Pattern| matches!(p, Pattern::Construct(con, _) if is_declared(*con));
        let lacking = match &source[id] {
            Term::Construct(con, _) if is_declared(*con) => "a declared constructor",
            Term::Case(_, arms)
                if arms.iter().flat_map(|&(p, _)| source.subpatterns(p)).any(tests_declared) =>
            {
                "a pattern with a declared constructor"
            }
            Term::Builtin(_, names) if !names.is_empty() => "a built-in function that throws",
            _ => return Ok(()),
        };
        Err(Diagnostic::error(format!("{lacking} has no image in λμ"))
            .label(source.spans[id], "needed here")
            .hint("the other calculi have no declarations, and no built-in function that throws"))
    }

    fn term(&mut self, id: TermId) -> TermId {
        let source = self.image.source;
        if let Term::Try(body, handlers) = &source[id] {
            return descend(|| self.try_block(*body, handlers));
        }
        match source[id].map_children(|part| descend(|| self.term(part))) {
            Term::Throw(name, payload) if self.by_value => {
                self.evaluating("v", payload, |this, value| this.throw(name, value))
            }
            Term::Throw(name, payload) => self.throw(name, payload),
            Term::Def(def, names) => names.iter().fold(self.def_var(def), |function, &name| {
                let (x, payload) = self.image.variable("x");
                let throw = if self.routes.contains_key(&name) {
                    self.throw(name, payload)
                } else {
                    self.uncaught(name, payload)
                };
                let thrower = self.image.add(Term::Lambda(x, throw));
                self.image.apply(function, thrower)
            }),
            Term::Binary(operator, left, right, Some(name)) if self.routes.contains_key(&name) => {
                self.division(operator, left, right, name)
            }
            Term::Binary(operator, left, right, _) => {
                self.image.add(Term::Binary(operator, left, right, None))
            }
            // λμ is by name, so a function of a by-value term evaluates its own argument.
            Term::Lambda(x, body) if self.by_value => {
                let (delayed, argument) = self.image.variable(source.vars[x].clone());
                let strict = self.strict_let(x, argument, body);
                self.image.add(Term::Lambda(delayed, strict))
            }
            Term::Let(_, x, bound, body) if self.by_value => self.strict_let(x, bound, body),
            other => self.image.add(other),
        }
    }

    /// `⟦try M; catch n(x) = N⟧ = (μn.[n] ⟦M⟧)[λx. ⟦N⟧ / c_n]`
    fn try_block(&mut self, body: TermId, handlers: &[Handler]) -> TermId {
        let mut bindings = Vec::new();
        for handler in handlers {
            let reply = self.term(handler.body);
            let mut function = self.image.add(Term::Lambda(handler.payload, reply));
            if !self.is_worth_copying(handler) {
                let (var, mention) = self.handler_variable(handler.name);
                bindings.push((var, std::mem::replace(&mut function, mention)));
            }
            self.routes.insert(handler.name, Route::Handler(function));
        }
        let body = handlers.iter().fold(self.term(body), |body, handler| {
            self.image.add(Term::Control(Control::Mu(handler.name, handler.name, body)))
        });
        bindings.into_iter().rfold(body, |body, (var, function)| {
            self.image.add(Term::Let(Demand::ByStrategy, var, function, body))
        })
    }

    fn is_worth_copying(&self, handler: &Handler) -> bool {
        let source = self.image.source;
        self.mentions.get(&handler.name).is_none_or(|&count| count == 1)
            || source.subterms(handler.body).enumerate().all(|(index, id)| {
                index < LARGEST_COPIED_HANDLER && source[id].mentioned_names().is_empty()
            })
    }

    /// `⟦throw n(M)⟧ = μ_.[n] c_n ⟦M⟧`
    fn throw(&mut self, name: NameId, payload: TermId) -> TermId {
        let handler = match self.routes.get(&name) {
            Some(&Route::Thrower(thrower)) => return self.image.apply(thrower, payload),
            Some(&Route::Handler(handler)) => handler,
            None => self.handler_variable(name).1,
        };
        let (unused, handled) =
            (self.image.terms.names.push("_".into()), self.image.apply(handler, payload));
        self.image.add(Term::Control(Control::Mu(unused, name, handled)))
    }

    /// A failure that names `name`. It keeps closed the image of a `main` with names left over.
    fn uncaught(&mut self, name: NameId, payload: TermId) -> TermId {
        let message = format!("uncaught throw to {}", self.image.source.names[name]);
        let message = self.image.add(Term::Literal(Literal::String(message.into())));
        let never = self.image.terms.patterns.push(Pattern::Literal(Literal::String("".into())));
        self.image.add(Term::Case(message, [(never, payload)].into()))
    }

    /// Division throws nothing in λμ, so the image tests the divisor itself.
    fn division(
        &mut self,
        operator: Operator,
        left: TermId,
        right: TermId,
        name: NameId,
    ) -> TermId {
        self.evaluating("a", left, |this, a| {
            this.evaluating("b", right, |this, b| {
                let zero = this.image.add(Term::Literal(Literal::Int(0)));
                let test = this.image.add(Term::Binary(
                    Operator::Compare(Comparison::Equal),
                    b,
                    zero,
                    None,
                ));
                let (throw, divide) =
                    (this.throw(name, a), this.image.add(Term::Binary(operator, a, b, None)));
                this.image.add(Term::If(test, throw, divide))
            })
        })
    }

    fn evaluating(
        &mut self,
        spelling: &str,
        m: TermId,
        then: impl FnOnce(&mut Self, TermId) -> TermId,
    ) -> TermId {
        let (var, value) = self.image.variable(spelling);
        let body = then(self, value);
        self.image.add(Term::Let(Demand::Now, var, m, body))
    }

    fn strict_let(&mut self, x: VarId, bound: TermId, body: TermId) -> TermId {
        // There is no `let !_`.
        self.image.add(match &*self.image.terms.vars[x] {
            "_" => Term::Binary(Operator::Then, bound, body, None),
            _ => Term::Let(Demand::Now, x, bound, body),
        })
    }

    fn handler_variable(&mut self, name: NameId) -> (VarId, TermId) {
        self.image.variable(format!("c_{}", self.image.source.names[name]))
    }

    fn parameter(&mut self, name: NameId) -> VarId {
        let (var, thrower) =
            self.image.variable(format!("throw_{}", self.image.source.names[name]));
        self.routes.insert(name, Route::Thrower(thrower));
        var
    }

    fn def_var(&mut self, def: DefId) -> TermId {
        let var = *self.def_vars.entry(def).or_insert_with(|| {
            let var = self.image.terms.vars.push(self.image.source.defs[def].spelling.clone());
            self.defs.push((var, def));
            var
        });
        self.image.add(Term::Var(var))
    }
}
