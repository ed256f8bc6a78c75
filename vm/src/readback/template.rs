//! A closure or thunk as its source, with what it has captured in place of its free variables.
//!
//! No code runs while this is done, so an environment can hold values without their being roots.

use super::assemble::Form;
use super::{Reader, Task};
use crate::bytecode::{Pc, Template};
use crate::glimpse::UNFINISHED;
use crate::heap::View;
use crate::value::Value;
use ltry_frontend::term::{NameId, PatternId, Term, TermId, VarId};
use ltry_ir::origin::{Body, Mention};
use rustc_hash::FxHashMap;

/// For one copy of some source. Every binder in the copy is new.
#[derive(Default)]
pub(super) struct Environment {
    captured: FxHashMap<Mention, Value>,
    vars: FxHashMap<VarId, VarId>,
    names: FxHashMap<NameId, NameId>,
}

impl<'m> Reader<'_, 'm> {
    pub(super) fn template(&self, start: Pc) -> Option<&'m Template> {
        self.machine.executable().function_at(start).template.as_deref()
    }

    pub(super) fn template_of(&self, code: Value) -> Option<&'m Template> {
        match self.machine.heap.view(code) {
            View::Closure(start) | View::Thunk(start) => self.template(start),
            _ => None,
        }
    }

    pub(super) fn instantiate(&mut self, code: Value, binders: &[VarId]) {
        let Some(Template { origin, slots }) = self.template_of(code) else {
            return self.placeholder(UNFINISHED);
        };
        let captures = self.machine.heap.children(self.machine.heap.settled(code));
        let index = self.environments.len();
        self.environments.push(Environment {
            captured: origin
                .mentions
                .iter()
                .copied()
                .zip(slots.iter().map(|&slot| captures[slot as usize]))
                .collect(),
            vars: origin.binders.iter().copied().zip(binders.iter().copied()).collect(),
            names: FxHashMap::default(),
        });
        self.tasks.push(Task::LeaveEnvironment);
        match origin.body {
            Body::Term(body) => self.tasks.push(Task::Copy(body, index)),
            Body::Recursive(group, var) => {
                if let Term::LetRec(bindings, _) = self.terms[group].clone() {
                    let body = self.terms.add(Term::Var(var), self.terms.spans[group]);
                    self.copy_term(Term::LetRec(bindings, body), index);
                }
            }
        }
    }

    pub(super) fn copy(&mut self, source: TermId, environment: usize) {
        self.copy_term(self.terms[source].clone(), environment);
    }

    fn copy_term(&mut self, mut term: Term, environment: usize) {
        match &mut term {
            Term::Var(var) => {
                let Environment { captured, vars, .. } = &self.environments[environment];
                match (vars.get(var), captured.get(&Mention::Var(*var))) {
                    (Some(&renamed), _) => *var = renamed,
                    (None, Some(&value)) => return self.later(value),
                    (None, None) => {}
                }
            }
            Term::Lambda(var, _) | Term::Let(_, var, ..) | Term::Fix(var, _) => {
                self.rebind(var, environment)
            }
            Term::LetRec(bindings, _) => {
                bindings.iter_mut().for_each(|(var, _)| self.rebind(var, environment))
            }
            Term::Case(_, arms) => {
                for (pattern, _) in arms {
                    let renamed;
                    (*pattern, renamed) = self.copy_pattern(*pattern);
                    self.environments[environment].vars.extend(renamed);
                }
            }
            Term::Try(_, handlers) => {
                for handler in handlers {
                    let fresh = self.fresh_name(handler.name);
                    self.environments[environment]
                        .names
                        .insert(std::mem::replace(&mut handler.name, fresh), fresh);
                    self.rebind(&mut handler.payload, environment);
                }
            }
            Term::Def(_, names) | Term::Builtin(_, names) => {
                names.iter_mut().for_each(|name| self.resolve(name, environment))
            }
            Term::Throw(name, _) | Term::Binary(.., Some(name)) => self.resolve(name, environment),
            _ => {}
        }
        let assemble_at = self.tasks.len();
        term.for_each_child(|child| self.tasks.push(Task::Copy(child, environment)));
        self.tasks.push(Task::Assemble(Form::Like(term)));
        self.tasks[assemble_at..].reverse();
    }

    fn rebind(&mut self, var: &mut VarId, environment: usize) {
        let fresh = self.fresh_var(*var);
        self.environments[environment].vars.insert(std::mem::replace(var, fresh), fresh);
    }

    fn resolve(&mut self, name: &mut NameId, environment: usize) {
        let Environment { captured, names, .. } = &self.environments[environment];
        *name = match (names.get(name), captured.get(&Mention::Name(*name))) {
            (Some(&renamed), _) => renamed,
            (None, Some(&value)) => self.name(value, *name),
            (None, None) => *name,
        };
    }

    /// A copy with new variables, and each old variable with its new one.
    pub(super) fn copy_pattern(&mut self, pattern: PatternId) -> (PatternId, Vec<(VarId, VarId)>) {
        self.terms.copy_pattern(pattern, |terms, var| terms.vars.push(terms.vars[var].clone()))
    }
}
