//! The parts of a term.

use crate::term::{Control, NameId, Pattern, PatternId, Term, TermId, Terms, VarId};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

impl Term {
    /// Visits each immediate subterm, in source order.
    pub fn for_each_child(&self, mut visit: impl FnMut(TermId)) {
        match self {
            Term::Var(_) | Term::Def(..) | Term::Builtin(..) | Term::Literal(_) => {}
            Term::Lambda(_, only)
            | Term::Fix(_, only)
            | Term::Negate(only)
            | Term::Throw(_, only) => visit(*only),
            Term::Apply(first, second)
            | Term::Let(_, _, first, second)
            | Term::Binary(_, first, second, _) => [*first, *second].into_iter().for_each(visit),
            Term::LetRec(bindings, body) => {
                bindings.iter().for_each(|&(_, bound)| visit(bound));
                visit(*body);
            }
            Term::If(test, yes, no) => [*test, *yes, *no].into_iter().for_each(visit),
            Term::Case(scrutinee, arms) => {
                visit(*scrutinee);
                arms.iter().for_each(|&(_, body)| visit(body));
            }
            Term::Construct(_, fields) => fields.iter().copied().for_each(visit),
            Term::Try(body, handlers) => {
                visit(*body);
                handlers.iter().for_each(|handler| visit(handler.body));
            }
            Term::Control(control) => control.clone().for_each_child_mut(|child| visit(*child)),
        }
    }

    /// The same node over other subterms, which are asked for in source order.
    pub fn map_children(&self, mut replace: impl FnMut(TermId) -> TermId) -> Term {
        let mut visit = |child: &mut TermId| *child = replace(*child);
        let mut copy = self.clone();
        match &mut copy {
            Term::Var(_) | Term::Def(..) | Term::Builtin(..) | Term::Literal(_) => {}
            Term::Lambda(_, only)
            | Term::Fix(_, only)
            | Term::Negate(only)
            | Term::Throw(_, only) => visit(only),
            Term::Apply(first, second)
            | Term::Let(_, _, first, second)
            | Term::Binary(_, first, second, _) => [first, second].into_iter().for_each(visit),
            Term::LetRec(bindings, body) => {
                bindings.iter_mut().for_each(|(_, bound)| visit(bound));
                visit(body);
            }
            Term::If(test, yes, no) => [test, yes, no].into_iter().for_each(visit),
            Term::Case(scrutinee, arms) => {
                visit(scrutinee);
                arms.iter_mut().for_each(|(_, body)| visit(body));
            }
            Term::Construct(_, fields) => fields.iter_mut().for_each(visit),
            Term::Try(body, handlers) => {
                visit(body);
                handlers.iter_mut().for_each(|handler| visit(&mut handler.body));
            }
            Term::Control(control) => control.for_each_child_mut(visit),
        }
        copy
    }

    /// The names that this node itself mentions, as a throw or implicitly.
    pub fn mentioned_names(&self) -> Cow<'_, [NameId]> {
        Cow::Borrowed(match self {
            Term::Def(_, names) | Term::Builtin(_, names) => names,
            Term::Throw(name, _)
            | Term::Binary(.., Some(name))
            | Term::Control(
                Control::Mu(_, name, _)
                | Control::Raise(name, _)
                | Control::Mark(name, _)
                | Control::Recall(name, ..),
            ) => std::slice::from_ref(name),
            Term::Control(Control::Handle(_, handlers)) => {
                return handlers.iter().map(|handler| handler.name).collect();
            }
            _ => &[],
        })
    }
}

impl Control {
    fn for_each_child_mut(&mut self, mut visit: impl FnMut(&mut TermId)) {
        match self {
            Control::NewPrompt => {}
            Control::Mu(_, _, only)
            | Control::Signal(only)
            | Control::Box(only)
            | Control::Unbox(only)
            | Control::Nu(_, _, only)
            | Control::Choose(only)
            | Control::Raise(_, only)
            | Control::Mark(_, only)
            | Control::Recall(_, _, only) => visit(only),
            Control::Handle(body, handlers) => {
                visit(body);
                handlers.iter_mut().for_each(|handler| visit(&mut handler.body));
            }
            Control::Catch { body: first, handler: second, .. }
            | Control::LetBox(_, first, second)
            | Control::PushPrompt(first, second)
            | Control::WithSubCont(first, second)
            | Control::PushSubCont(first, second) => [first, second].into_iter().for_each(visit),
        }
    }
}

impl Terms {
    /// Every subterm of `root`, parents first and then in source order.
    pub fn subterms(&self, root: TermId) -> impl Iterator<Item = TermId> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            let older = pending.len();
            self[id].for_each_child(|child| pending.push(child));
            pending[older..].reverse();
            Some(id)
        })
    }

    /// Every part of a pattern, parents first and then from left to right.
    pub fn subpatterns(&self, root: PatternId) -> impl Iterator<Item = &Pattern> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            let pattern = &self.patterns[pending.pop()?];
            pending.extend(pattern.parts().iter().rev());
            Some(pattern)
        })
    }

    /// The variables that a pattern binds, from left to right.
    pub fn pattern_vars(&self, pattern: PatternId) -> Vec<VarId> {
        let (mut vars, mut pending) = (Vec::new(), vec![pattern]);
        while let Some(pattern) = pending.pop().map(|id| &self.patterns[id]) {
            vars.extend(pattern.var());
            let distinct = if let Pattern::Or(_) = pattern { 1 } else { usize::MAX };
            pending.extend(pattern.parts().iter().take(distinct).rev());
        }
        vars
    }

    /// A copy of a pattern, with each variable replaced. `replace` is asked once for each.
    pub fn copy_pattern(
        &mut self,
        pattern: PatternId,
        mut replace: impl FnMut(&mut Terms, VarId) -> VarId,
    ) -> (PatternId, Vec<(VarId, VarId)>) {
        fn copy(terms: &mut Terms, id: PatternId, new: &FxHashMap<VarId, VarId>) -> PatternId {
            let mut pattern = terms.patterns[id].clone();
            if let Pattern::Var(var) | Pattern::As(var, _) = &mut pattern {
                // Only a forged file has alternatives that differ.
                *var = new.get(var).copied().unwrap_or(*var);
            }
            let parts = match &mut pattern {
                Pattern::Construct(_, parts) | Pattern::Or(parts) => parts,
                Pattern::As(_, inner) => std::slice::from_mut(inner),
                Pattern::Wildcard | Pattern::Var(_) | Pattern::Literal(_) => &mut [],
            };
            parts.iter_mut().for_each(|part| *part = crate::descend(|| copy(terms, *part, new)));
            terms.patterns.push(pattern)
        }
        let renamed: Vec<_> =
            self.pattern_vars(pattern).into_iter().map(|var| (var, replace(self, var))).collect();
        (copy(self, pattern, &renamed.iter().copied().collect()), renamed)
    }
}

impl Pattern {
    /// The patterns directly inside it.
    pub fn parts(&self) -> &[PatternId] {
        match self {
            Pattern::Construct(_, parts) | Pattern::Or(parts) => parts,
            Pattern::As(_, inner) => std::slice::from_ref(inner),
            Pattern::Wildcard | Pattern::Var(_) | Pattern::Literal(_) => &[],
        }
    }

    /// The variable that it binds to the whole value.
    pub fn var(&self) -> Option<VarId> {
        if let Pattern::Var(var) | Pattern::As(var, _) = *self { Some(var) } else { None }
    }
}
