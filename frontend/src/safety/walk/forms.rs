//! The rule for each form of term.

use super::{Name, Unprovable, Walk, Walked};
use crate::constructor::{ConId, Field};
use crate::safety::flow::{Carrier, Meaning, SetId, Trail};
use crate::safety::scheme::{Obligation, Scheme};
use crate::safety::shape::{Part, ShapeId, Slot};
use crate::term::{Demand, Handler, Operator, Pattern, PatternId, Term, TermId, VarId};
use crate::unit::Strategy;
use rustc_hash::FxHashMap;

impl Walk<'_> {
    pub(super) fn form(&mut self, id: TermId) -> Walked<ShapeId> {
        let span = self.terms.spans[id];
        match self.terms[id] {
            Term::Var(var) => self.variable(var, id),
            Term::Def(def, ref names) => self.definition(def, names, span),
            Term::Literal(_) => Ok(ShapeId::PLAIN),
            Term::Lambda(..) => self.function(id),
            Term::Apply(..) | Term::Builtin(..) => self.application(id),
            Term::Let(demand, var, bound, body) => {
                self.binding(demand, var, bound)?;
                self.term(body)
            }
            Term::LetRec(ref bindings, body) => {
                self.recursive_bindings(bindings)?;
                self.term(body)
            }
            Term::Fix(var, body) => {
                self.recursive_bindings(&[(var, body)])?;
                self.variable(var, id)
            }
            Term::If(test, yes, no) => {
                self.term(test)?;
                self.branches([yes, no], |this, branch| this.term(branch))
            }
            Term::Case(scrutinee, ref arms) => {
                let value = self.term(scrutinee)?;
                self.branches(arms, |this, &(pattern, body)| {
                    this.pattern(pattern, value)?;
                    this.term(body)
                })
            }
            Term::Construct(constructor, ref fields) => self.construct(id, constructor, fields),
            Term::Binary(operator, left, right, name) => {
                name.map(|name| self.mention(name, span)).transpose()?;
                let left = self.term(left)?;
                match operator {
                    Operator::Then => self.term(right),
                    Operator::And | Operator::Or => Ok(self.perhaps(|this| this.term(right))?.0),
                    Operator::Append => {
                        let right = self.term(right)?;
                        Ok(self.shapes.unify(left, right)?)
                    }
                    Operator::Compare(_) | Operator::Concat | Operator::Arithmetic(_) => {
                        self.term(right).map(|_| ShapeId::PLAIN)
                    }
                }
            }
            Term::Negate(operand) => self.term(operand).map(|_| ShapeId::PLAIN),
            Term::Throw(name, payload) => {
                let (Name { payload: all, .. }, (slot, _)) =
                    (self.mention(name, span)?, self.by_strategy(payload)?);
                self.hold(slot, all.thunk, self.carried_by(Carrier::Payload, payload));
                self.shapes.unify(all.value, slot.value)?;
                self.forced.leave();
                Ok(ShapeId::PLAIN)
            }
            Term::Try(body, ref handlers) => self.try_catch(id, body, handlers),
            Term::Control(_) => Err(Unprovable::TooIntricate),
        }
    }

    fn branches<T>(
        &mut self,
        all: impl IntoIterator<Item = T>,
        mut walk: impl FnMut(&mut Self, T) -> Walked<ShapeId>,
    ) -> Walked<ShapeId> {
        let (mut result, mut forces) = (ShapeId::PLAIN, Vec::new());
        for branch in all {
            let (shape, forced) = self.perhaps(|this| walk(this, branch))?;
            result = self.shapes.unify(result, shape)?;
            forces.push(forced);
        }
        self.forced.after_one_of(forces);
        Ok(result)
    }

    fn binding(&mut self, demand: Demand, var: VarId, bound: TermId) -> Walked {
        if matches!(self.terms[bound], Term::Lambda(..)) && !self.facts.later_arms.contains(&var) {
            return self.polymorphic(&[(var, bound)], |this| {
                let shape = this.term(bound)?;
                this.bind(var, shape.into());
                Ok(())
            });
        }
        let (slot, forces) = match demand {
            Demand::Now => (self.term(bound)?.into(), None),
            Demand::ByStrategy => self.by_strategy(bound)?,
        };
        self.forced.imply(var, forces);
        self.bind(var, slot);
        Ok(())
    }

    /// Generalises the functions that `bind` binds.
    fn polymorphic(
        &mut self,
        bindings: &[(VarId, TermId)],
        bind: impl FnOnce(&mut Self) -> Walked,
    ) -> Walked {
        let (level, first) = (self.shapes.level, self.obligations.len());
        self.shapes.level.0 += 1;
        bind(self)?;
        self.shapes.level = level;
        for &(var, function) in bindings {
            let variable = self.variables[var].as_mut().expect("it has been bound");
            let roots = vec![variable.slot.value.into()];
            variable.scheme = Some(
                Scheme::new(&mut self.shapes, level, roots, &self.obligations[first..])?.into(),
            );
            self.functions.insert(var, function);
        }
        Ok(())
    }

    /// Until it is evaluated, each variable stands for the whole group.
    fn recursive_bindings(&mut self, bindings: &[(VarId, TermId)]) -> Walked {
        /// Each scheme is found by a search of the whole group.
        const MOST_POLYMORPHIC: usize = 16;
        let group = self.shapes.set();
        let bind = |this: &mut Self| {
            let mut shapes = Vec::new();
            for &(var, _) in bindings {
                shapes.push(this.shape_for_variable(var));
                this.bind(var, Slot { thunk: group, value: shapes[shapes.len() - 1] });
            }
            for (&(_, bound), shape) in bindings.iter().zip(shapes) {
                let delayed = this
                    .place(this.terms.spans[bound])
                    .filter(|_| !matches!(this.terms[bound], Term::Lambda(..)));
                let (found, _) =
                    this.enclosed(group, Trail { delayed, ..Trail::default() }, |this| {
                        this.term(bound)
                    })?;
                this.shapes.unify(shape, found)?;
            }
            Ok(())
        };
        let are_functions =
            bindings.iter().all(|&(_, bound)| matches!(self.terms[bound], Term::Lambda(..)));
        if are_functions && bindings.len() <= MOST_POLYMORPHIC {
            self.polymorphic(bindings, bind)
        } else {
            bind(self)
        }
    }

    /// A field of a type's own type has the shape of the whole, which keeps a list or a tree finite.
    fn field(&mut self, whole: ShapeId, constructor: ConId, index: usize, slot: Slot) -> Walked {
        if (constructor, index) == (ConId::CONS, 1)
            || self.facts.plain.recursive_fields.contains(&(constructor, index))
        {
            self.shapes.unify(whole, slot.value)?;
        }
        Ok(self.shapes.relate(whole, Part::Field(constructor, index), slot)?)
    }

    fn construct(&mut self, id: TermId, constructor: ConId, fields: &[TermId]) -> Walked<ShapeId> {
        let whole = self.shape_for(id);
        for (index, &field) in fields.iter().enumerate() {
            let slot = match self.terms.constructors[constructor].fields[index] {
                Field::Strict => self.term(field)?.into(),
                Field::Lazy => self.delayed(field, self.carried_by(Carrier::LazyField, field))?.0,
            };
            let mentions = self.shapes.mentions(whole);
            self.hold(slot, mentions, Trail::default());
            self.field(whole, constructor, index, slot)?;
        }
        Ok(whole)
    }

    fn pattern(&mut self, pattern: PatternId, value: ShapeId) -> Walked {
        let (mut pending, mut bound) = (vec![(pattern, Slot::from(value))], FxHashMap::default());
        while let Some((pattern, slot)) = pending.pop() {
            let pattern = &self.terms.patterns[pattern];
            if let Some(var) = pattern.var() {
                // Each alternative binds the variable anew.
                let known: &mut Slot = bound.entry(var).or_insert(slot);
                known.thunk = self.shapes.flow.equate(known.thunk, slot.thunk);
                known.value = self.shapes.unify(known.value, slot.value)?;
            }
            let Pattern::Construct(constructor, fields) = pattern else {
                pending.extend(pattern.parts().iter().map(|&part| (part, slot)));
                continue;
            };
            for (index, &field) in fields.iter().enumerate() {
                let mut part = Slot::from(ShapeId::PLAIN);
                if slot.value != ShapeId::PLAIN && self.terms.patterns[field] != Pattern::Wildcard {
                    let is_lazy =
                        self.terms.constructors[*constructor].fields[index] == Field::Lazy;
                    part = Slot {
                        thunk: if is_lazy { self.shapes.set() } else { SetId::NONE },
                        value: self.shapes.fresh(),
                    };
                    self.field(slot.value, *constructor, index, part)?;
                }
                pending.push((field, part));
            }
        }
        bound.into_iter().for_each(|(var, slot)| self.bind(var, slot));
        Ok(())
    }

    fn try_catch(&mut self, at: TermId, body: TermId, handlers: &[Handler]) -> Walked<ShapeId> {
        let (level, depth) = (self.shapes.level, self.enclosures.len());
        let names: Vec<Name> =
            handlers.iter().map(|it| self.bind_name(it.name, level, depth)).collect();
        let mentioned = self.shapes.set();
        let (value, forces) = self.enclosed(mentioned, Trail::default(), |this| this.term(body))?;
        let (mut result, mut all_forces) = (value, vec![forces]);
        for (handler, Name { set, payload, .. }) in handlers.iter().zip(names) {
            let [source, in_result, in_body] = [(); 3].map(|()| self.shapes.set());
            let mentions = self.shapes.mentions(value);
            for (part, whole) in [(source, set), (mentions, in_result), (mentioned, in_body)] {
                self.shapes.flow.include(part, whole, Trail::default());
            }
            self.shapes.flow.include(
                payload.thunk,
                set,
                Trail { meaning: Meaning::InPayload, ..Trail::default() },
            );
            self.obligations.push(Obligation {
                at,
                name: handler.name,
                used_at: None,
                source,
                result: in_result,
                body: in_body,
            });

            let is_evaluated = self.strategy == Strategy::Value;
            self.bind(handler.payload, if is_evaluated { payload.value.into() } else { payload });
            let (shape, forces) = self.perhaps(|this| this.term(handler.body))?;
            result = self.shapes.unify(result, shape)?;
            all_forces.push(forces);
        }
        self.forced.after_one_of(all_forces);
        Ok(result)
    }
}
