//! HM+ to the optimiser's tree.
//!
//! A `case` that only passes `Thr` on becomes no code, one that tests names becomes [`Op::Try`],
//! and the test before `Stuck` becomes [`Test::Mentions`](crate::tree::Test).

mod builder;
mod builtin;
mod closed;
mod control;
mod functions;
mod matching;
mod numbers;
mod open;
mod open_fields;
mod operators;
mod runtime;

use crate::hm::{Hm, Node, OnThrow};
use crate::limits::{CaptureLimit, TooLarge};
use crate::origin::{Mention, Shape};
use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use ltry_frontend::source::Span;
use ltry_frontend::term::{
    Comparison, DefId, Handler, Literal, NameId, PatternId, Spelling, Term, TermId, VarId,
};
use ltry_frontend::unit::{Parameter, Strategy, Unit, World};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const EQUAL: Test = Test::Compare(Comparison::Equal);

/// What a source variable stands for.
#[derive(Clone)]
enum Binding {
    Value(Atom),
    /// Perhaps a thunk.
    Lazy(Atom),
    Known(Known),
    /// The arms after a guard.
    JoinPoint(Var),
}

/// A function with its leading arguments. If it takes no more, each mention calls it.
#[derive(Clone)]
struct Known {
    function: FunId,
    leading: Rc<[Atom]>,
    binders: Rc<[VarId]>,
}

/// The innermost HM+ `case`, while its branch for "not a throw" is lowered.
struct Ending<'a> {
    at: TermId,
    value: Atom,
    names: &'a [Atom],
    /// The closures of a term's handlers.
    handlers: &'a [Atom],
    catches: &'a [Handler],
}

struct Lowering<'a> {
    unit: &'a Unit,
    hm: &'a Hm<'a>,
    program: Program,
    /// Variables are unique across functions until the end, so that lifting renames nothing.
    vars: Vars,
    /// The block under construction.
    lets: Vec<Let>,
    bindings: Table<VarId, Option<Binding>>,
    is_mentioned: Table<VarId, bool>,
    forces_field: Table<PatternId, bool>,
    /// Whether some `try` tests its result for names.
    may_get_stuck: bool,
    names: Table<NameId, Option<Atom>>,
    definitions: FxHashMap<DefId, FunId>,
    pending: Vec<(DefId, FunId)>,
    /// The definition being lowered, to name its `λ`s after.
    owner: Spelling,
    /// The budget of that definition.
    budget: BudgetId,
    statics: FxHashMap<Static, StaticId>,
    runtime: runtime::Runtime,
    /// For each closure or thunk of a term under construction, what it has mentioned.
    mentions: Vec<open::Mentions>,
    /// How many of those were open when each variable or name was bound.
    depths: FxHashMap<Mention, usize>,
    /// The variables of a term that its patterns bind to `~` fields.
    lazy_binders: FxHashSet<VarId>,
    captures: CaptureLimit,
}

/// Lowers the definitions that the root reaches.
pub fn lower(unit: &Unit, hm: &Hm, prelude: Span) -> Result<Program, TooLarge> {
    let (mut is_mentioned, mut may_get_stuck) =
        (Table::filled(unit.terms.vars.len(), false), unit.facts.world == World::Open);
    for (id, term) in unit.terms.nodes.iter() {
        match *term {
            Term::Var(var) => is_mentioned[var] = true,
            Term::Try(..) => may_get_stuck |= !unit.facts.unstuck_tries.contains(&id),
            _ => {}
        }
    }
    let mut lowering = Lowering {
        unit,
        hm,
        program: Program {
            functions: Table::default(),
            entry: FunId(0),
            statics: Table::default(),
            constructors: unit.terms.constructors.clone(),
            origins: Table::default(),
            shapes: Table::from_iter([Shape::Apply]),
            budgets: Table::from_iter([Budget::OF_EMPTY_DEFINITION]),
            parameters: unit.parameters.clone(),
            generic: Vec::new(),
            raised_arities: FxHashMap::default(),
            lasting: Vec::new(),
            named_constants: Vec::new(),
            world: unit.facts.world,
            mode: unit.mode,
            strategy: unit.strategy,
            prelude,
        },
        vars: Vars::default(),
        lets: Vec::new(),
        bindings: Table::filled(unit.terms.vars.len(), None),
        is_mentioned,
        forces_field: matching::patterns_that_force(&unit.terms),
        may_get_stuck,
        names: Table::filled(unit.terms.names.len(), None),
        definitions: FxHashMap::default(),
        pending: Vec::new(),
        owner: "term".into(),
        budget: BudgetId(0),
        statics: FxHashMap::default(),
        runtime: runtime::Runtime::for_unit(unit),
        mentions: Vec::new(),
        depths: FxHashMap::default(),
        lazy_binders: FxHashSet::default(),
        captures: CaptureLimit::default(),
    };
    lowering.entry();
    while let Some((definition, function)) = lowering.pending.pop() {
        lowering.define(definition, function);
    }
    lowering.captures.check()?;
    let mut program = lowering.program;
    let lasting = unit.facts.lasting.iter().filter_map(|definition| {
        let thunk = Static::Thunk(*lowering.definitions.get(definition)?);
        Some((unit.terms.defs[*definition].span, *lowering.statics.get(&thunk)?))
    });
    program.lasting = lasting.collect();
    for function in program.functions.values_mut() {
        program.budgets[function.budget].allow_for(function.body.size());
        let body = function.body.take();
        *function = function.with_body(body, &lowering.vars);
    }
    Ok(program)
}

impl<'a> Lowering<'a> {
    fn entry(&mut self) {
        let root = self.unit.root;
        let entry = self.declare("start".into(), self.span(root));
        let representation = |parameter: &Parameter| match parameter {
            Parameter::Int => Representation::Word,
            Parameter::Float => Representation::Float,
            Parameter::Integer => Representation::Integer,
            Parameter::String | Parameter::Strings => Representation::Pointer,
        };
        let required = &self.unit.parameters[..self.unit.required_parameters];
        let params: Vec<Var> =
            required.iter().map(|it| self.vars.fresh(representation(it))).collect();
        self.program.functions[entry].body = self.block(params.clone(), |this| {
            if params.is_empty() {
                return this.tail(root);
            }
            let main = this.value(root);
            Expr::apply(main, &atoms(&params), this.span(root))
        });
    }

    fn is_term(&self) -> bool {
        self.unit.mode.is_open()
    }

    fn is_typed(&self) -> bool {
        self.unit.mode.is_typed()
    }

    fn by_value(&self) -> bool {
        self.unit.strategy == Strategy::Value
    }

    /// The sharing of an argument or a `let`.
    fn sharing(&self) -> Sharing {
        if self.unit.strategy == Strategy::Name { Sharing::Repeated } else { Sharing::Shared }
    }

    fn span(&self, id: TermId) -> Span {
        self.unit.terms.spans[id]
    }

    /// Emits the code that evaluates a term, but for its last step, which it returns.
    fn tail(&mut self, id: TermId) -> Expr {
        descend(|| match self.hm.node(id) {
            Node::Case { thrown: OnThrow::Pass, .. } if self.is_term() => self.open_application(id),
            Node::Case { thrown: OnThrow::Pass, .. } => self.application(id),
            Node::Case { scrutinee, thrown: OnThrow::Lookup(catches), ended } => {
                self.attempt(id, scrutinee, catches, ended)
            }
            Node::Thr(payload, name) => self.throw(id, payload, name),
            Node::Shared(term) if self.is_term() => self.open_form(id, term),
            Node::Shared(term) => self.closed_form(id, term),
            Node::Ended | Node::Apply(_) | Node::IfMentioned { .. } | Node::Stuck => {
                unreachable!("only the branch of a case refers to its scrutinee")
            }
        })
    }

    /// Evaluates a term.
    fn value(&mut self, id: TermId) -> Atom {
        let expr = self.tail(id);
        self.emit_term(id, expr)
    }

    /// Names the value of a term, or its thunk, and keeps what the term's type says of it.
    fn emit_term(&mut self, id: TermId, expr: Expr) -> Atom {
        let atom = self.emit(expr);
        self.vars.refine(atom, self.unit.facts.terms.of(id));
        atom
    }

    /// A term as the strategy passes it to a function or binds it in a `let`.
    fn argument(&mut self, id: TermId) -> Atom {
        if self.by_value() { self.value(id) } else { self.delay(id, self.sharing()) }
    }

    /// A term, unevaluated.
    fn delay(&mut self, id: TermId, sharing: Sharing) -> Atom {
        if self.is_value(id) {
            return self.value(id);
        }
        if let Node::Shared(&Term::Var(var)) = self.hm.node(id)
            && let Binding::Lazy(atom) = self.binding(var)
        {
            return atom;
        }
        let thunk = self.thunk(id, sharing);
        self.emit_term(id, thunk)
    }

    fn thunk(&mut self, id: TermId, sharing: Sharing) -> Expr {
        let body = self.block([], |this| this.remembering(&[], id, |this| this.tail(id)));
        Expr::nest(Op::Thunk(sharing), [body], self.span(id))
    }

    /// Whether evaluating a term does nothing but perhaps allocate it.
    fn is_value(&self, id: TermId) -> bool {
        match self.hm.node(id) {
            Node::Shared(Term::Literal(_) | Term::Lambda(..) | Term::Builtin(..)) => true,
            Node::Shared(Term::Construct(_, fields)) => fields.is_empty(),
            Node::Shared(&Term::Var(var)) => match &self.bindings[var] {
                None | Some(Binding::Value(_)) => true,
                Some(Binding::Lazy(_) | Binding::JoinPoint(_)) => false,
                Some(Binding::Known(known)) => !known.binders.is_empty(),
            },
            Node::Shared(&Term::Def(definition, _)) => self.takes_arguments(definition),
            _ => false,
        }
    }

    fn bind(&mut self, var: VarId, binding: Binding) {
        if let Binding::Value(atom) | Binding::Lazy(atom) = binding {
            self.vars.refine(atom, self.unit.facts.vars.of(var));
        }
        self.bindings[var] = Some(binding);
        self.record_binder(Mention::Var(var));
    }

    /// Binds a parameter, a payload or a `let` to what [`Self::argument`] made.
    fn bind_argument(&mut self, var: VarId, atom: Atom) {
        self.bind(var, if self.by_value() { Binding::Value(atom) } else { Binding::Lazy(atom) });
    }

    fn binding(&mut self, var: VarId) -> Binding {
        self.record_mention(Mention::Var(var));
        let free = Binding::Value(Atom::Constant(Constant::FreeVariable(var)));
        self.bindings[var].clone().unwrap_or(free)
    }

    fn bind_names(&mut self, names: impl IntoIterator<Item = NameId>) -> Vec<Var> {
        let bind = |name| {
            let var = self.fresh();
            self.names[name] = Some(var.into());
            self.record_binder(Mention::Name(name));
            var
        };
        names.into_iter().map(bind).collect()
    }

    fn name(&mut self, name: NameId) -> Atom {
        self.record_mention(Mention::Name(name));
        self.names[name].unwrap_or(Atom::Constant(Constant::FreeName(name)))
    }

    fn variable(&mut self, var: VarId, span: Span) -> Expr {
        match self.binding(var) {
            Binding::Value(atom) => Expr::atom(atom),
            Binding::Lazy(atom) => Expr::force(atom, span),
            Binding::Known(known) => self.applied(&known, &[], span),
            Binding::JoinPoint(_) => unreachable!("the arms after a guard are only ever called"),
        }
    }

    fn literal(&mut self, literal: &Literal) -> Atom {
        match literal {
            &Literal::Int(value) => Atom::int(value),
            &Literal::Char(value) => Atom::Constant(Constant::Char(value)),
            &Literal::Float(number) => self.intern(Static::Float(number)),
            Literal::Integer(digits) => self.intern(Static::Integer(digits.clone())),
            Literal::String(text) => self.intern(Static::String(text.clone())),
        }
    }

    fn intern(&mut self, object: Static) -> Atom {
        let statics = &mut self.program.statics;
        let id =
            self.statics.entry(object).or_insert_with_key(|object| statics.push(object.clone()));
        Atom::Constant(Constant::Static(*id))
    }

    fn throw(&mut self, id: TermId, payload: TermId, name: NameId) -> Expr {
        let (span, target) = (self.span(id), self.name(name));
        let may_wait = self.is_term() && self.by_value() && !self.is_value(payload);
        let payload = self.argument(payload);
        let throw = Expr::new(Op::Throw(name), [target, payload], span);
        if !may_wait {
            return throw;
        }
        let residual = self.residual(Shape::Throw(name), [payload, target]);
        branch(Test::Is(Class::Waiting), [payload], residual, throw)
    }

    fn attempt(&mut self, id: TermId, body: TermId, catches: &[Handler], ended: TermId) -> Expr {
        // A stuck `try` keeps its handlers, so a term needs them as values.
        let handlers: Vec<Atom> = if self.is_term() {
            catches.iter().map(|catch| self.abstraction(&[catch.payload], catch.body)).collect()
        } else {
            Vec::new()
        };
        let names = self.bind_names(catches.iter().map(|catch| catch.name));
        let mut blocks = vec![self.block(names.clone(), |this| {
            let (value, names) = (this.value(body), atoms(&names));
            this.ending(
                ended,
                &Ending { at: id, value, names: &names, handlers: &handlers, catches },
            )
        })];
        for (index, catch) in catches.iter().enumerate() {
            let payload = self.fresh();
            blocks.push(self.block([payload], |this| match handlers.get(index) {
                Some(&handler) => Expr::new(Op::Apply, [handler, payload.into()], this.span(id)),
                None => {
                    this.bind_argument(catch.payload, payload.into());
                    this.tail(catch.body)
                }
            }));
        }
        Expr::nest(Op::Try, blocks, self.span(id))
    }

    fn ending(&mut self, branch_id: TermId, case: &Ending) -> Expr {
        match self.hm.node(branch_id) {
            Node::Ended => Expr::atom(case.value),
            Node::IfMentioned { otherwise, .. }
                if self.unit.facts.unstuck_tries.contains(&case.at) =>
            {
                self.ending(otherwise, case)
            }
            Node::IfMentioned { then, otherwise } => {
                let (then, otherwise) = (self.ending(then, case), self.ending(otherwise, case));
                let test =
                    branch(Test::Mentions, [&[case.value], case.names].concat(), then, otherwise);
                Expr { span: self.span(case.at), ..test }
            }
            Node::Stuck if self.is_term() => {
                let shape = Shape::Try(case.catches.iter().map(|catch| catch.name).collect());
                self.residual(shape, [&[case.value], case.handlers, case.names].concat())
            }
            Node::Stuck => Expr::new(Op::Fail(Fault::Stuck), [case.value], self.span(case.at)),
            _ => self.tail(branch_id),
        }
    }

    /// The variables and names that are free in some terms and bound around them.
    fn free_mentions(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<Mention> {
        let (mut seen, mut free) = (FxHashSet::default(), Vec::new());
        for id in roots.into_iter().flat_map(|root| self.unit.terms.subterms(root)) {
            let term = &self.unit.terms[id];
            // Binders inside the roots are not lowered yet, so whatever is bound is outside.
            let names = term.mentioned_names();
            let names = names.iter().filter(|&&name| self.names[name].is_some());
            let var = match *term {
                Term::Var(var) if self.bindings[var].is_some() => Some(Mention::Var(var)),
                _ => None,
            };
            let mentions = names.map(|&name| Mention::Name(name)).chain(var);
            free.extend(mentions.filter(|&mention| seen.insert(mention)));
        }
        free
    }
}

fn branch(test: Test, operands: impl Into<Vec<Atom>>, then: Expr, otherwise: Expr) -> Expr {
    Expr::new(Op::If(test), operands, Span::NOWHERE).with([Block::of(then), Block::of(otherwise)])
}
