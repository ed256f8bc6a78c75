//! Making a term of its finished parts, and the parts of a normal form that waits.

use super::{Reader, Task};
use crate::heap::View;
use crate::value::Value;
use ltry_frontend::constructor::ConId;
use ltry_frontend::index::Id;
use ltry_frontend::term::{Handler, Term, TermId, VarId};
use ltry_ir::origin::{Shape, ShapeId};

#[derive(Clone)]
pub(super) enum Form {
    Apply,
    Construct(ConId),
    /// Of so many elements.
    List(usize),
    /// This term, with the finished ones in place of its children.
    Like(Term),
}

/// Stands for a child that is not read yet.
const UNREAD: TermId = TermId(0);

impl Reader<'_, '_> {
    pub(super) fn assemble(&mut self, form: Form) {
        let term = match form {
            Form::Apply => {
                let [argument, function] =
                    [(); 2].map(|()| self.finished.pop().expect("both are read"));
                Term::Apply(function, argument)
            }
            Form::Construct(constructor) => {
                let first = self.finished.len() - self.terms.constructors[constructor].fields.len();
                Term::Construct(constructor, self.finished.drain(first..).collect())
            }
            Form::List(length) => {
                let list = self.terms.add_list(self.finished.drain(self.finished.len() - length..));
                return self.finished.push(list);
            }
            Form::Like(term) => {
                let mut count = 0;
                term.for_each_child(|_| count += 1);
                let mut children = self.finished.drain(self.finished.len() - count..);
                term.map_children(|hole| children.next().unwrap_or(hole))
            }
        };
        self.finish(term);
    }

    /// A new variable, spelt as the first binder of a closure is.
    fn binder_of(&mut self, closure: Value) -> VarId {
        let binder = self.template_of(closure).and_then(|template| template.origin.binders.first());
        match binder {
            Some(&binder) => self.fresh_var(binder),
            None => self.terms.vars.push("x".into()),
        }
    }

    /// Starts to read an application that waits, if the value is one. Large normal forms are mostly these.
    #[inline]
    pub(super) fn application(&mut self, value: Value) -> bool {
        let View::Residual(shape, &[function, argument]) = self.machine.heap.view(value) else {
            return false;
        };
        if !matches!(self.machine.executable().module().shapes[shape], Shape::Apply) {
            return false;
        }
        self.tasks.push(Task::Assemble(Form::Apply));
        self.later(argument);
        match self.machine.heap.view(function) {
            View::FreeVariable(var) if var.index() < self.terms.vars.len() => {
                self.finish(Term::Var(var))
            }
            _ => self.later(function),
        }
        true
    }

    pub(super) fn residual(&mut self, shape: ShapeId, parts: &[Value]) {
        let shape = &self.machine.executable().module().shapes[shape];
        let (parts, names) = parts.split_at(parts.len() - shape.names().len());
        // What binds each part, where something does.
        let mut binders: Vec<Vec<VarId>> = Vec::new();
        let term = match *shape {
            Shape::Apply => Term::Apply(UNREAD, UNREAD),
            Shape::If => Term::If(UNREAD, UNREAD, UNREAD),
            Shape::Negate => Term::Negate(UNREAD),
            Shape::Construct(constructor) => {
                Term::Construct(constructor, vec![UNREAD; parts.len()].into())
            }
            Shape::Binary(operator, name) => {
                Term::Binary(operator, UNREAD, UNREAD, name.map(|name| self.name(names[0], name)))
            }
            Shape::Throw(name) => Term::Throw(self.name(names[0], name), UNREAD),
            Shape::Let(demand) => {
                let var = self.binder_of(parts[1]);
                binders = vec![Vec::new(), vec![var]];
                Term::Let(demand, var, UNREAD, UNREAD)
            }
            Shape::Case(ref patterns) => {
                binders.push(Vec::new());
                let arm = |&pattern| {
                    let (pattern, mut renamed) = self.copy_pattern(pattern);
                    renamed.sort_unstable();
                    binders.push(renamed.into_iter().map(|(_, new)| new).collect());
                    (pattern, UNREAD)
                };
                Term::Case(UNREAD, patterns.iter().map(arm).collect())
            }
            Shape::Try(ref spellings) => {
                binders.push(Vec::new());
                let (mut handlers, mut shadowed) = (Vec::new(), Vec::new());
                for ((&spelling, &value), &closure) in spellings.iter().zip(names).zip(&parts[1..])
                {
                    let (name, payload) = (self.fresh_name(spelling), self.binder_of(closure));
                    shadowed.push((value, self.names.insert(value, name)));
                    binders.push(vec![payload]);
                    handlers.push(Handler { name, payload, body: UNREAD });
                }
                self.tasks.push(Task::Unbind(shadowed));
                Term::Try(UNREAD, handlers.into())
            }
        };
        self.tasks.push(Task::Assemble(Form::Like(term)));
        binders.resize(parts.len(), Vec::new());
        for (&part, binders) in parts.iter().zip(binders).rev() {
            self.machine.roots.push(part);
            self.tasks.push(if binders.is_empty() {
                Task::Read { nesting: self.nesting }
            } else {
                Task::ReadUnder(binders)
            });
        }
    }
}
