//! Rewrites a division, built-in function or definition so that its names are written out.
//!
//! The parser finds an implicit name by its spelling, so once that name is printed under another
//! spelling the short form would mean something else.

use super::naming::implied_spelling;
use super::subject::{Occurrence, Subject};
use crate::descend;
use crate::source::Span;
use crate::term::{DefId, Demand, Handler, NameId, Term, TermId, Terms, VarId};
use rustc_hash::FxHashMap;

/// The term with each of `misnamed` in its long form.
pub(super) fn mentions<'t>(
    original: &'t Terms,
    root: TermId,
    misnamed: &[Occurrence],
) -> Subject<'t> {
    let mut rewriter =
        Rewriter { original, subject: Subject::new(original, root), group: Group::default() };
    let mut made = FxHashMap::default();
    for &occurrence in misnamed {
        let id = occurrence.node;
        let long = *made.entry(id).or_insert_with(|| match &original[id] {
            Term::Def(def, names) => rewriter.definition(*def, names),
            short => rewriter.relay(id, short.clone(), &Targets::default()),
        });
        rewriter.subject.long_forms.insert(occurrence, long);
    }
    rewriter.subject
}

/// Where a throw to a definition's implicit name goes, in a copy of its body.
#[derive(Clone, Copy)]
enum Target {
    Name(NameId),
    /// A function that throws its argument.
    Thrower(VarId),
}

type Targets = FxHashMap<NameId, Target>;

/// The definitions that one `let rec` must hold, in the order they were met.
#[derive(Default)]
struct Group {
    members: Vec<DefId>,
    vars: FxHashMap<DefId, VarId>,
}

struct Rewriter<'t> {
    original: &'t Terms,
    subject: Subject<'t>,
    group: Group,
}

impl Rewriter<'_> {
    /// The body of `def`, throwing to `names`. The definitions that it hands those names on to
    /// may be recursive, so they come along in a `let rec`, each taking a thrower for each name.
    fn definition(&mut self, def: DefId, names: &[NameId]) -> TermId {
        let defs = &self.original.defs;
        let targets = defs[def].names.iter().zip(names).map(|(&own, &to)| (own, Target::Name(to)));
        let body = self.copy(defs[def].body, &targets.collect());
        let mut bindings = Vec::new();
        while let Some(&member) = self.group.members.get(bindings.len()) {
            let own = &defs[member].names;
            let throwers: Vec<_> = own.iter().map(|&n| self.var(&self.original.names[n])).collect();
            let targets = own.iter().zip(&throwers).map(|(&n, &var)| (n, Target::Thrower(var)));
            let copy = self.copy(defs[member].body, &targets.collect());
            let function = throwers.iter().rfold(copy, |body, &v| self.add(Term::Lambda(v, body)));
            bindings.push((self.group.vars[&member], function));
        }
        self.group = Group::default();
        if bindings.is_empty() { body } else { self.add(Term::LetRec(bindings.into(), body)) }
    }

    fn copy(&mut self, id: TermId, targets: &Targets) -> TermId {
        let term = self.original[id].map_children(|child| descend(|| self.copy(child, targets)));
        if !term.mentioned_names().iter().any(|name| targets.contains_key(name)) {
            let copy = self.add(term);
            self.subject.originals.insert(copy, id);
            return copy;
        }
        match term {
            Term::Throw(name, payload) => self.throw(name, payload, targets),
            Term::Def(def, names) => {
                let member = self.member(def);
                names.iter().fold(self.add(Term::Var(member)), |function, &name| {
                    let thrower = self.thrower(name, targets);
                    self.add(Term::Apply(function, thrower))
                })
            }
            short => self.relay(id, short, targets),
        }
    }

    fn member(&mut self, def: DefId) -> VarId {
        *self.group.vars.entry(def).or_insert_with(|| {
            self.group.members.push(def);
            self.subject.terms.to_mut().vars.push(self.original.defs[def].spelling.clone())
        })
    }

    fn throw(&mut self, name: NameId, payload: TermId, targets: &Targets) -> TermId {
        match targets.get(&name).copied().unwrap_or(Target::Name(name)) {
            Target::Name(name) => self.add(Term::Throw(name, payload)),
            Target::Thrower(var) => {
                let function = self.add(Term::Var(var));
                self.add(Term::Apply(function, payload))
            }
        }
    }

    fn thrower(&mut self, name: NameId, targets: &Targets) -> TermId {
        if let Some(&Target::Thrower(var)) = targets.get(&name) {
            return self.add(Term::Var(var));
        }
        let (var, payload) = self.fresh("x");
        let throw = self.throw(name, payload, targets);
        self.add(Term::Lambda(var, throw))
    }

    /// `M / N` becomes `let !x = M in let !y = N in try x / y; catch divByZero(z) = throw n(z)`,
    /// and a built-in `f` likewise `λx. let !y = x in try f y; catch …`.
    fn relay(&mut self, id: TermId, short: Term, targets: &Targets) -> TermId {
        let handlers: Box<[Handler]> = (short.mentioned_names().iter().enumerate())
            .map(|(index, &outer)| {
                let spelling = implied_spelling(self.original, id, index);
                let name = self.subject.terms.to_mut().names.push(spelling.into());
                let (payload, thrown) = self.fresh("z");
                Handler { name, payload, body: self.throw(outer, thrown, targets) }
            })
            .collect();
        let ((x, first), (y, second)) = (self.fresh("x"), self.fresh("y"));
        match short {
            Term::Binary(operator, left, right, _) => {
                let divide =
                    self.add(Term::Binary(operator, first, second, Some(handlers[0].name)));
                let guarded = self.add(Term::Try(divide, handlers));
                let inner = self.add(Term::Let(Demand::Now, y, right, guarded));
                self.add(Term::Let(Demand::Now, x, left, inner))
            }
            Term::Builtin(builtin, _) => {
                let names = handlers.iter().map(|handler| handler.name).collect();
                let function = self.add(Term::Builtin(builtin, names));
                let call = self.add(Term::Apply(function, second));
                let guarded = self.add(Term::Try(call, handlers));
                let body = self.add(Term::Let(Demand::Now, y, first, guarded));
                self.add(Term::Lambda(x, body))
            }
            explicit => self.add(explicit),
        }
    }

    fn var(&mut self, spelling: &str) -> VarId {
        self.subject.terms.to_mut().vars.push(spelling.into())
    }

    /// A new variable and a use of it.
    fn fresh(&mut self, spelling: &str) -> (VarId, TermId) {
        let var = self.var(spelling);
        (var, self.add(Term::Var(var)))
    }

    fn add(&mut self, term: Term) -> TermId {
        self.subject.terms.to_mut().add(term, Span::NOWHERE)
    }
}
