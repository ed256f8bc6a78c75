//! Functions, applications and built-in functions.

use super::{Unprovable, Walk, Walked};
use crate::primitive::Sort;
use crate::safety::flow::{Carrier, SetId, Trail};
use crate::safety::shape::{Part, ShapeId, Slot};
use crate::term::{Builtin, NameId, Term, TermId, VarId};
use crate::unit::Strategy;

impl Walk<'_> {
    pub(super) fn function(&mut self, id: TermId) -> Walked<ShapeId> {
        let mut parameters = Vec::new();
        self.lambda(id, id, &mut parameters)
    }

    /// One of the `λ`s in a row that starts with `outermost`.
    fn lambda(
        &mut self,
        id: TermId,
        outermost: TermId,
        parameters: &mut Vec<VarId>,
    ) -> Walked<ShapeId> {
        let Term::Lambda(var, body) = self.terms[id] else {
            let shape = self.term(id)?;
            let forces = parameters.iter().map(|&var| self.forced.contains(var)).collect();
            self.strictness.insert(outermost, forces);
            return Ok(shape);
        };
        parameters.push(var);
        let (mentions, value) = (self.shapes.set(), self.shape_for_variable(var));
        let thunk = if self.strategy == Strategy::Value { SetId::NONE } else { self.shapes.set() };
        let (result, _) =
            self.enclosed(mentions, self.carried_by(Carrier::Function, outermost), |this| {
                this.bind(var, Slot { thunk, value });
                crate::descend(|| this.lambda(body, outermost, parameters))
            })?;
        let function = self.shapes.mentioning(mentions);
        self.shapes.relate(function, Part::Argument, Slot { thunk, value })?;
        self.shapes.relate(function, Part::Result, result.into())?;
        Ok(function)
    }

    pub(super) fn application(&mut self, mut head: TermId) -> Walked<ShapeId> {
        let mut calls = Vec::new();
        while let Term::Apply(function, argument) = self.terms[head] {
            calls.push((head, argument));
            head = function;
        }
        let mut shape = match self.terms[head] {
            Term::Builtin(builtin, ref names) => self.builtin(head, builtin, names, calls.pop())?,
            _ => self.term(head)?,
        };
        let mut forces = Vec::new();
        for &(call, argument) in calls.iter().rev() {
            let ((slot, forced), result) = (self.by_strategy(argument)?, self.shape_for(call));
            self.shapes.relate(shape, Part::Argument, slot)?;
            self.shapes.relate(shape, Part::Result, result.into())?;
            forces.push(forced);
            shape = result;
        }
        let function = match self.terms[head] {
            Term::Def(def, _) => Some(self.terms.defs[def].body),
            Term::Var(var) => self.functions.get(&var).copied(),
            _ => Some(head),
        };
        let strictness =
            function.and_then(|it| self.strictness.get(&it)).filter(|it| it.len() <= forces.len());
        for (_, forced) in
            strictness.into_iter().flatten().zip(forces).filter(|(is_forced, _)| **is_forced)
        {
            self.forced.after_one_of([forced]);
        }
        Ok(shape)
    }

    /// A built-in function, or its result if there is a call. Only an array keeps anything that it is given.
    fn builtin(
        &mut self,
        id: TermId,
        builtin: Builtin,
        names: &[NameId],
        call: Option<(TermId, TermId)>,
    ) -> Walked<ShapeId> {
        let (sorts, result) = builtin.signature();
        let keeps_operands = matches!(result, Sort::Array | Sort::Element);
        let mention = |this: &mut Self| {
            names.iter().try_for_each(|&name| this.mention(name, this.terms.spans[id]).map(drop))
        };
        let Some((call, argument)) = call else {
            if keeps_operands {
                return Err(Unprovable::TooIntricate);
            }
            let mentions = self.shapes.set();
            self.enclosed(mentions, self.carried_by(Carrier::Function, id), mention)?;
            return Ok(self.shapes.mentioning(mentions));
        };
        mention(self)?;
        if !keeps_operands {
            self.term(argument)?;
            if builtin == Builtin::Error {
                self.forced.leave();
            }
            return Ok(self.shape_for(call));
        }
        let operands = match &self.terms[argument] {
            _ if sorts.len() == 1 => std::slice::from_ref(&argument),
            Term::Construct(_, operands) => operands,
            // The library writes each such call with its tuple.
            _ => return Err(Unprovable::TooIntricate),
        };
        let (array, element) = (self.shapes.fresh(), self.shapes.fresh());
        self.shapes.relate(array, Part::Element, element.into())?;
        let mentions = self.shapes.mentions(array);
        self.hold(element.into(), mentions, Trail::default());
        let of_sort = |sort| match sort {
            Sort::Array => array,
            Sort::Element => element,
            _ => ShapeId::PLAIN,
        };
        for (&operand, &sort) in operands.iter().zip(sorts) {
            let shape = self.term(operand)?;
            self.shapes.unify(of_sort(sort), shape)?;
        }
        Ok(of_sort(result))
    }
}
