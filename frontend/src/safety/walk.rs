//! One walk over each definition, which gives its terms their shapes and its `try`s their obligations.

mod calls;
mod forms;

use super::Subject;
use super::flow::{Carrier, Exhausted, Flow, Level, Meaning, SetId, Trail};
use super::forced::{Forced, Forces};
use super::scheme::{Obligation, Scheme};
use super::shape::{ShapeId, Shapes, Slot};
use crate::graph::components;
use crate::index::Table;
use crate::limits::{SAFETY_STEPS, SAFETY_STEPS_PER_TERM};
use crate::primitive::{Effect, Sort};
use crate::print::Symbol;
use crate::source::Span;
use crate::term::{Builtin, DefId, NameId, Term, TermId, Terms, VarId};
use crate::unit::{Facts, Strategy};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::rc::Rc;

/// A way for a name to get out of its `try`.
pub struct Escape {
    pub at: TermId,
    pub name: NameId,
    pub used_at: Option<Span>,
    pub trail: Trail,
}

pub enum Unprovable {
    TooIntricate,
    FreeVariable(TermId),
}

impl From<Exhausted> for Unprovable {
    fn from(_: Exhausted) -> Self {
        Unprovable::TooIntricate
    }
}

type Walked<T = ()> = Result<T, Unprovable>;

/// A variable in scope.
#[derive(Clone)]
struct Variable {
    slot: Slot,
    /// How many enclosures are outside its binder.
    depth: usize,
    scheme: Option<Rc<Scheme>>,
}

/// A name in scope, which may stand for several.
#[derive(Clone, Copy)]
struct Name {
    set: SetId,
    /// Its thunk's set has all that a payload mentions, evaluated or not.
    payload: Slot,
    depth: usize,
}

enum Definition {
    /// Its own group is being walked.
    Open(Vec<Slot>),
    /// With the obligations of its group. It is generalised when it is first used.
    Closed(Vec<Slot>, Range<usize>),
    General(Rc<Scheme>),
}

struct Walk<'a> {
    terms: &'a Terms,
    facts: &'a Facts,
    strategy: Strategy,
    /// Whether a term that has given a value will give it again, which it need not if it can read.
    is_repeatable: bool,
    prelude: Span,
    shapes: Shapes,
    variables: Table<VarId, Option<Variable>>,
    names: Table<NameId, Option<Name>>,
    definitions: Table<DefId, Option<Definition>>,
    /// The functions, delayed terms and bodies of `try`s around this point, each with the set of what
    /// it mentions, and the trail of an edge into that.
    enclosures: Vec<(SetId, Trail)>,
    /// Which sets of which symbols each enclosure has already.
    captured: FxHashSet<(Symbol, SetId, Meaning, SetId)>,
    obligations: Vec<Obligation>,
    forced: Forced,
    /// For a function, by its outermost `λ`, which arguments a full call forces.
    strictness: FxHashMap<TermId, Vec<bool>>,
    /// The `λ` that each local function is.
    functions: FxHashMap<VarId, TermId>,
}

fn depends_on_world(term: &Term) -> bool {
    let Term::Builtin(Builtin::Primitive(primitive), names) = term else { return false };
    primitive.row().effect == Effect::World
        && (primitive.row().result != Sort::Unit || !names.is_empty())
}

pub fn escapes(
    Subject { terms, facts, strategy, prelude }: Subject,
    root: Option<TermId>,
) -> Walked<Vec<Escape>> {
    let mut walk = Walk {
        terms,
        facts,
        strategy,
        is_repeatable: !terms.nodes.values().iter().any(depends_on_world),
        prelude,
        shapes: Shapes::new(Flow::new(SAFETY_STEPS + SAFETY_STEPS_PER_TERM * terms.nodes.len())),
        variables: Table::filled(terms.vars.len(), None),
        names: Table::filled(terms.names.len(), None),
        definitions: terms.defs.ids().map(|_| None).collect(),
        enclosures: Vec::new(),
        captured: FxHashSet::default(),
        obligations: Vec::new(),
        forced: Forced::new(terms.vars.len()),
        strictness: FxHashMap::default(),
        functions: FxHashMap::default(),
    };
    // The top is one level in, so that a local function there has something outside it.
    walk.shapes.level = Level(1);
    let mentioned = |body| {
        terms
            .subterms(body)
            .filter_map(|id| if let Term::Def(def, _) = terms[id] { Some(def) } else { None })
    };
    let edges: Table<DefId, Vec<_>> =
        terms.defs.values().iter().map(|def| mentioned(def.body).collect()).collect();
    let (mut can_run, mut pending) = (
        Table::filled(terms.defs.len(), root.is_none()),
        Vec::from_iter(root.into_iter().flat_map(mentioned)),
    );
    while let Some(def) = pending.pop() {
        if !std::mem::replace(&mut can_run[def], true) {
            pending.extend(&edges[def]);
        }
    }
    for group in components(&edges).into_iter().filter(|group| can_run[group[0]]) {
        walk.group(&group)?;
    }
    root.map(|root| walk.term(root)).transpose()?;
    let (mut escapes, mut reported) = (Vec::new(), FxHashSet::default());
    for obligation @ Obligation { at, name, used_at, .. } in walk.obligations {
        let breaches = obligation.breaches(&mut walk.shapes)?.into_iter();
        let new = breaches.filter(|trail| reported.insert((at, name, trail.is_in_payload())));
        escapes.extend(new.map(|trail| Escape { at, name, used_at, trail }));
    }
    Ok(escapes)
}

impl Walk<'_> {
    /// The roots of a definition are its value, and then the set and the payload of each of its names.
    fn group(&mut self, group: &[DefId]) -> Walked {
        let first = self.obligations.len();
        let mut all = Vec::new();
        for &def in group {
            let mut roots = vec![self.shape_for(self.terms.defs[def].body).into()];
            for &name in &self.terms.defs[def].names {
                let Name { set, payload, .. } = self.name(name);
                roots.extend([Slot { thunk: set, value: ShapeId::PLAIN }, payload]);
            }
            self.definitions[def] = Some(Definition::Open(roots.clone()));
            all.push((def, roots));
        }
        for (def, roots) in &all {
            let (shape, _) = self.perhaps(|this| this.term(this.terms.defs[*def].body))?;
            self.shapes.unify(roots[0].value, shape)?;
        }
        for (def, roots) in all {
            self.definitions[def] = Some(Definition::Closed(roots, first..self.obligations.len()));
        }
        self.captured = FxHashSet::default();
        Ok(())
    }

    fn definition(&mut self, def: DefId, names: &[NameId], span: Span) -> Walked<ShapeId> {
        if let Some(Definition::Closed(roots, own)) = &self.definitions[def] {
            let scheme = Scheme::new(
                &mut self.shapes,
                Level(0),
                roots.clone(),
                &self.obligations[own.clone()],
            )?;
            self.definitions[def] = Some(Definition::General(scheme.into()));
        }
        let place = self.place(span);
        let roots = match &self.definitions[def] {
            Some(Definition::General(scheme)) => {
                scheme.instantiate(&mut self.shapes, place, &mut self.obligations)?
            }
            Some(Definition::Open(roots)) => roots.clone(),
            Some(Definition::Closed(..)) | None => {
                unreachable!("a group comes after those that it mentions")
            }
        };
        for (&name, formal) in names.iter().zip(roots[1..].chunks(2)) {
            let Name { set, payload, .. } = self.mention(name, span)?;
            self.shapes.flow.include(
                set,
                formal[0].thunk,
                Trail { mention: place, ..Trail::default() },
            );
            self.shapes.flow.equate(payload.thunk, formal[1].thunk);
            self.shapes.unify(payload.value, formal[1].value)?;
        }
        Ok(roots[0].value)
    }

    fn place(&self, span: Span) -> Option<Span> {
        (!self.prelude.contains(span)).then_some(span)
    }

    fn carried_by(&self, carrier: Carrier, id: TermId) -> Trail {
        Trail { carrier: Some((carrier, self.place(self.terms.spans[id]))), ..Trail::default() }
    }

    fn shape_for(&mut self, id: TermId) -> ShapeId {
        if self.facts.plain.has_term(id) { ShapeId::PLAIN } else { self.shapes.fresh() }
    }

    fn shape_for_variable(&mut self, var: VarId) -> ShapeId {
        if self.facts.plain.has_variable(var) { ShapeId::PLAIN } else { self.shapes.fresh() }
    }

    fn bind(&mut self, var: VarId, slot: Slot) {
        let value = if self.facts.plain.has_variable(var) { ShapeId::PLAIN } else { slot.value };
        self.variables[var] = Some(Variable {
            slot: Slot { value, ..slot },
            depth: self.enclosures.len(),
            scheme: None,
        });
    }

    fn bind_name(&mut self, name: NameId, level: Level, depth: usize) -> Name {
        let inner = std::mem::replace(&mut self.shapes.level, level);
        let (set, payload) =
            (self.shapes.set(), Slot { thunk: self.shapes.set(), value: self.shapes.fresh() });
        self.shapes.level = inner;
        *self.names[name].insert(Name { set, payload, depth })
    }

    /// One that no `try` binds is outside everything.
    fn name(&mut self, name: NameId) -> Name {
        self.names[name].unwrap_or_else(|| self.bind_name(name, Level(1), 0))
    }

    fn mention(&mut self, name: NameId, span: Span) -> Walked<Name> {
        let bound = self.name(name);
        let trail = Trail { mention: self.place(span), ..Trail::default() };
        self.capture(Symbol::Name(name), bound.set, bound.depth, trail)?;
        Ok(bound)
    }

    /// Adds a set to each enclosure between here and the binder of its symbol.
    fn capture(&mut self, symbol: Symbol, set: SetId, depth: usize, trail: Trail) -> Walked {
        /// An edge takes memory, which a step of a search does not.
        const STEPS_PER_EDGE: usize = 8;
        for &(enclosure, into) in self.enclosures[depth..].iter().rev() {
            if set == SetId::NONE || !self.captured.insert((symbol, set, trail.meaning, enclosure))
            {
                break;
            }
            self.shapes.flow.spend(STEPS_PER_EDGE)?;
            let trail = trail.then(into).expect("no payload lies between a term and its enclosure");
            self.shapes.flow.include(set, enclosure, trail);
        }
        Ok(())
    }

    fn variable(&mut self, var: VarId, id: TermId) -> Walked<ShapeId> {
        let Variable { slot, depth, scheme } =
            self.variables[var].clone().ok_or(Unprovable::FreeVariable(id))?;
        if slot.thunk != SetId::NONE && !self.forced.contains(var) {
            self.capture(Symbol::Var(var), slot.thunk, depth, Trail::default())?;
            if self.strategy != Strategy::Name || self.is_repeatable {
                self.forced.force(var);
            }
        } else if self.strategy == Strategy::Name {
            let spent = Trail { meaning: Meaning::Spent, ..Trail::default() };
            self.capture(Symbol::Var(var), slot.thunk, depth, spent)?;
        }
        let mentions = self.shapes.mentions(slot.value);
        self.capture(Symbol::Var(var), mentions, depth, Trail::default())?;
        let Some(scheme) = scheme else { return Ok(slot.value) };
        let place = self.place(self.terms.spans[id]);
        Ok(scheme.instantiate(&mut self.shapes, place, &mut self.obligations)?[0].value)
    }

    /// Walks what may not be evaluated here, and tells what it forces if it is.
    fn perhaps<T>(&mut self, inside: impl FnOnce(&mut Self) -> Walked<T>) -> Walked<(T, Forces)> {
        let point = self.forced.point();
        let result = inside(self)?;
        Ok((result, self.forced.back_to(point)))
    }

    /// The same, with all that it mentions from outside put in a set.
    fn enclosed<T>(
        &mut self,
        set: SetId,
        trail: Trail,
        inside: impl FnOnce(&mut Self) -> Walked<T>,
    ) -> Walked<(T, Forces)> {
        self.enclosures.push((set, trail));
        let result = self.perhaps(inside);
        self.enclosures.pop();
        result
    }

    fn delayed(&mut self, id: TermId, trail: Trail) -> Walked<(Slot, Forces)> {
        if let Term::Lambda(..) | Term::Literal(_) = self.terms[id] {
            return Ok((self.term(id)?.into(), Some(Vec::new())));
        }
        let thunk = self.shapes.set();
        let (value, forces) = self.enclosed(thunk, trail, |this| this.term(id))?;
        Ok((Slot { thunk, value }, forces))
    }

    /// An argument, the term of a `let`, or a payload.
    fn by_strategy(&mut self, id: TermId) -> Walked<(Slot, Forces)> {
        if self.strategy == Strategy::Value {
            return Ok((self.term(id)?.into(), Some(Vec::new())));
        }
        self.delayed(id, Trail { delayed: self.place(self.terms.spans[id]), ..Trail::default() })
    }

    /// Evaluates a term.
    fn term(&mut self, id: TermId) -> Walked<ShapeId> {
        let shape = crate::descend(|| self.form(id))?;
        Ok(if self.facts.plain.has_term(id) { ShapeId::PLAIN } else { shape })
    }

    /// Puts all that a slot mentions in a set.
    fn hold(&mut self, slot: Slot, set: SetId, trail: Trail) {
        for part in [slot.thunk, self.shapes.mentions(slot.value)] {
            self.shapes.flow.include(part, set, trail);
        }
    }
}
