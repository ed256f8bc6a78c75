//! Definitions, `λ`s, recursive bindings and calls.

use super::{Binding, Known, Lowering};
use crate::hm::Node;
use crate::origin::Mention;
use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::source::Span;
use ltry_frontend::term::{DefId, NameId, Term, TermId, VarId};
use ltry_frontend::unit::Strategy;
use rustc_hash::FxHashSet;
use std::rc::Rc;

impl Lowering<'_> {
    /// A known function with some of its remaining arguments, or all.
    pub(super) fn applied(&mut self, known: &Known, arguments: &[Atom], span: Span) -> Expr {
        let held = |(&binder, &argument)| if self.drops(binder) { Atom::UNIT } else { argument };
        let held = known.binders.iter().zip(arguments).map(held);
        let given: Vec<Atom> = known.leading.iter().copied().chain(held).collect();
        let missing = &known.binders[arguments.len()..];
        let next = self.taken_at_once(missing);
        if next == missing.len() {
            let op = if missing.is_empty() { Op::Call } else { Op::Closure };
            return Expr::new(op(known.function), given, span);
        }
        // A chain of closures gathers the arguments.
        if !self.captures.allows(given.len(), span) {
            return Expr::atom(Atom::UNIT);
        }
        let params = self.fresh_vars(next);
        let more = [arguments, &atoms(&params)].concat();
        let body = descend(|| self.block(params, |this| this.applied(known, &more, span)));
        self.lift(body, span)
    }

    /// The rules drop an unused argument. A partial application that kept it might keep a name
    /// that it mentions, and leave a `try` stuck.
    fn drops(&self, binder: VarId) -> bool {
        self.may_get_stuck && !self.is_mentioned[binder]
    }

    /// How many of these binders one closure takes.
    fn taken_at_once(&self, binders: &[VarId]) -> usize {
        let binders = &binders[..binders.len().min(MAX_ARITY)];
        binders.iter().position(|&binder| self.drops(binder)).map_or(binders.len(), |at| at + 1)
    }

    /// The leading binders of a term, up to so many, and the rest of it.
    fn binders(&self, mut id: TermId, most: usize) -> (Vec<VarId>, TermId) {
        let mut binders = Vec::new();
        while binders.len() < most
            && let Node::Shared(&Term::Lambda(binder, body)) = self.hm.node(id)
        {
            binders.push(binder);
            id = body;
        }
        (binders, id)
    }

    fn function_body(&mut self, leading: &[Var], binders: &[VarId], body: TermId) -> Block {
        let params = self.fresh_vars(binders.len());
        for (&binder, &param) in binders.iter().zip(&params) {
            self.bind_argument(binder, param.into());
        }
        self.block([leading, &params].concat(), |this| this.tail(body))
    }

    pub(super) fn lambda(&mut self, id: TermId) -> Expr {
        let (binders, body) = self.binders(id, self.taken_at_once(&self.binders(id, MAX_ARITY).0));
        let body = self.function_body(&[], &binders, body);
        self.lift(body, self.span(id))
    }

    /// In a term a definition takes nothing: its `λ`s must be closures that can be read back.
    fn definition_binders(&self, definition: DefId, most: usize) -> (Vec<VarId>, TermId) {
        self.binders(self.unit.terms.defs[definition].body, if self.is_term() { 0 } else { most })
    }

    pub(super) fn takes_arguments(&self, definition: DefId) -> bool {
        !self.definition_binders(definition, 1).0.is_empty()
    }

    fn known_definition(&mut self, id: DefId, names: &[NameId]) -> Known {
        let function = self.definitions.get(&id).copied().unwrap_or_else(|| {
            let definition = &self.unit.terms.defs[id];
            let function = self.declare(definition.spelling.clone(), self.span(definition.body));
            self.definitions.insert(id, function);
            self.pending.push((id, function));
            function
        });
        let leading = names.iter().map(|&name| self.name(name)).collect();
        Known { function, leading, binders: self.definition_binders(id, usize::MAX).0.into() }
    }

    pub(super) fn definition(&mut self, id: DefId, names: &[NameId], span: Span) -> Expr {
        let known = self.known_definition(id, names);
        if known.binders.is_empty() && names.is_empty() && self.sharing() == Sharing::Shared {
            Expr::force(self.intern(Static::Thunk(known.function)), span)
        } else {
            self.applied(&known, &[], span)
        }
    }

    pub(super) fn define(&mut self, id: DefId, function: FunId) {
        let definition = &self.unit.terms.defs[id];
        self.owner = definition.spelling.clone();
        self.budget = self.program.budgets.push(Budget::OF_EMPTY_DEFINITION);
        self.program.functions[function].budget = self.budget;
        let names = self.bind_names(definition.names.iter().copied());
        let (binders, body) = self.definition_binders(id, usize::MAX);
        if binders.is_empty() && !names.is_empty() && self.unit.facts.plain.has_term(body) {
            self.program.named_constants.push(function);
        }
        self.program.functions[function].body = self.function_body(&names, &binders, body);
    }

    pub(super) fn fix(&mut self, var: VarId, body: TermId, span: Span) -> Expr {
        self.recursive(&[(var, body)], self.fix_sharing(), span, |this| this.variable(var, span))
    }

    /// The rule for `fix` copies the term at each mention, so only call by need may share it.
    pub(super) fn fix_sharing(&self) -> Sharing {
        if self.unit.strategy == Strategy::Need { Sharing::Shared } else { Sharing::Repeated }
    }

    /// Bindings that see each other. Those that need no sharing become functions over whatever
    /// the group mentions, and the others thunks.
    pub(super) fn recursive(
        &mut self,
        group: &[(VarId, TermId)],
        sharing: Sharing,
        span: Span,
        scope: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let (functions, values): (Vec<_>, Vec<_>) = group.iter().partition(|&&(_, value)| {
            sharing == Sharing::Repeated || !self.binders(value, 1).0.is_empty()
        });
        let thunks = self.fresh_vars(values.len());
        for (&(var, _), &thunk) in values.iter().zip(&thunks) {
            self.bind(var, Binding::Lazy(thunk.into()));
        }
        // One that mentions none of the group must not capture what the others do.
        let members: FxHashSet<VarId> = functions.iter().map(|&(var, _)| var).collect();
        let terms = &self.unit.terms;
        let is_member = |id| matches!(terms[id], Term::Var(var) if members.contains(&var));
        let (tied, apart): (Vec<_>, Vec<_>) = functions
            .into_iter()
            .partition(|&(_, value)| members.len() == 1 || terms.subterms(value).any(is_member));
        apart.chunks(1).chain([&tied[..]]).for_each(|part| self.define_local_functions(part, span));
        if values.is_empty() {
            return scope(self);
        }
        let mut blocks = vec![self.block(thunks, scope)];
        blocks.extend(values.iter().map(|&(_, value)| Block::of(self.thunk(value, sharing))));
        Expr::nest(Op::Recursive, blocks, span)
    }

    fn define_local_functions(&mut self, group: &[(VarId, TermId)], span: Span) {
        let mut captures: Vec<Var> = Vec::new();
        for mention in self.free_mentions(group.iter().map(|&(_, value)| value)) {
            match mention {
                Mention::Name(name) => captures.extend(self.name(name).var()),
                Mention::Var(var) => match self.binding(var) {
                    Binding::Value(atom) | Binding::Lazy(atom) => captures.extend(atom.var()),
                    Binding::JoinPoint(_) => {}
                    Binding::Known(known) => {
                        captures.extend(known.leading.iter().filter_map(|atom| atom.var()));
                    }
                },
            }
        }
        captures.sort_unstable();
        captures.dedup();
        if !self.captures.allows(captures.len().saturating_mul(group.len()), span) {
            captures.clear();
        }
        let leading: Rc<[Atom]> = atoms(&captures).into();
        let mut bodies = Vec::new();
        for &(var, value) in group {
            let name = format!("{}.{}", self.owner, self.unit.terms.vars[var]);
            let function = self.declare(name.into(), self.span(value));
            let (binders, body) = self.binders(value, usize::MAX);
            let known = Known { function, leading: leading.clone(), binders: binders[..].into() };
            self.bind(var, Binding::Known(known));
            bodies.push((function, binders, body));
        }
        for (function, binders, body) in bodies {
            self.program.functions[function].body = self.function_body(&captures, &binders, body);
        }
    }

    fn known_function(&mut self, head: TermId) -> Option<Known> {
        match self.hm.node(head) {
            _ if !self.is_value(head) => None,
            Node::Shared(Term::Def(id, names)) => Some(self.known_definition(*id, names)),
            Node::Shared(&Term::Var(var)) => match self.binding(var) {
                Binding::Known(known) => Some(known),
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn application(&mut self, id: TermId) -> Expr {
        let ((head, arguments), span) = (self.hm.spine(id), self.span(id));
        if let Term::Var(var) = self.unit.terms[head]
            && let Some(Binding::JoinPoint(label)) = self.bindings[var]
        {
            return Expr::jump(label, []);
        }
        let mut rest = &arguments[..];
        let mut result = if let Some(known) = self.known_function(head) {
            let now;
            (now, rest) = rest.split_at(known.binders.len().min(rest.len()));
            let now: Vec<Atom> = now.iter().map(|&argument| self.argument(argument)).collect();
            self.applied(&known, &now, span)
        } else if let Node::Shared(Term::Builtin(builtin, names)) = self.hm.node(head) {
            let argument = *rest.split_off_first().expect("an application has an argument");
            self.applied_builtin(*builtin, names, argument, span)
        } else {
            self.tail(head)
        };
        while let Some((&first, later)) = rest.split_first() {
            // By value a later argument waits for the call before it, unless it has nothing to do.
            // Unchecked code applies one at a time, so that a failure has a place.
            let joins = |&&argument: &&TermId| {
                self.is_typed() && (!self.by_value() || self.is_value(argument))
            };
            let joined;
            (joined, rest) = later.split_at(later.iter().take_while(joins).count());
            let mut operands = vec![self.emit(result), self.argument(first)];
            operands.extend(joined.iter().map(|&argument| self.argument(argument)));
            result = Expr::new(Op::Apply, operands, span);
        }
        result
    }
}
