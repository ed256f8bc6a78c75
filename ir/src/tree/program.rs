//! Functions, their budgets, and the whole program.

use super::atom::{Atom, Constant, FunId, Static, StaticId, Var, Vars, atoms};
use super::expr::{Block, Expr};
use super::op::Op;
use super::view::View;
use crate::origin::{Origin, OriginId, Shape, ShapeId};
use ltry_frontend::constructor::{ConId, Constructors, Field};
use ltry_frontend::ids;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::source::Span;
use ltry_frontend::term::Spelling;
use ltry_frontend::unit::{Mode, Parameter, Strategy, World};
use rustc_hash::FxHashMap;

ids! {
    BudgetId;
}

/// How many more expressions the optimiser may copy for one definition of the source.
///
/// A definition's `λ`s share its budget, and so do the copies that it pays for. So a program grows
/// only in proportion to its source, and no definition can use up what another needs.
#[derive(Clone, Copy, Debug)]
pub struct Budget(usize);

impl Budget {
    pub const OF_EMPTY_DEFINITION: Budget = Budget(2_000);

    /// Adds the allowance for a function of the source that has so many expressions.
    pub fn allow_for(&mut self, size: usize) {
        self.0 += 2 * size;
    }

    /// Answers whether there was enough.
    pub fn spend(&mut self, size: usize) -> bool {
        self.0.checked_sub(size).map(|left| self.0 = left).is_some()
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Spelling,
    pub span: Span,
    pub body: Block,
    pub vars: Vars,
    pub budget: BudgetId,
    /// How many specialisations, one of another, went into making it.
    pub generation: u8,
    /// A fingerprint of it and its callees, taken when the simplifier last found nothing to do.
    pub settled: Option<u64>,
    /// The constructor of its result, if it is worth asking for the fields of that.
    pub builds: Option<ConId>,
}

impl Function {
    pub fn new(name: Spelling, span: Span, budget: BudgetId) -> Function {
        let body = Block::of(Expr::atom(Atom::UNIT));
        Function {
            name,
            span,
            body,
            vars: Vars::default(),
            budget,
            generation: 0,
            settled: None,
            builds: None,
        }
    }

    /// Whether it only returns a constant, as a function does that has been discarded.
    pub fn is_empty(&self) -> bool {
        self.var_count() == 0 && matches!(self.body.tail.op, Op::Atom)
    }

    pub fn arity(&self) -> usize {
        self.body.params.len()
    }

    /// Every variable of the body has an index below this.
    pub fn var_count(&self) -> usize {
        self.vars.count()
    }

    /// A function like this one, whose body is a closed block with variables from `vars`. They are
    /// numbered anew, from zero and without gaps.
    pub fn with_body(&self, mut body: Block, vars: &Vars) -> Function {
        let (mut numbers, mut own) = (FxHashMap::default(), Vars::default());
        body.rename(&mut |var| {
            *numbers.entry(var).or_insert_with(|| own.fresh(vars.representation(var)))
        });
        Function { name: self.name.clone(), body, vars: own, settled: None, ..*self }
    }

    /// A function that only passes its arguments on to this one, whose id is given.
    pub fn forwarder(&self, id: FunId) -> Function {
        let params = &self.body.params;
        let body = Block::of(Expr::call(id, atoms(params), self.span)).with_params(params.clone());
        self.with_body(body, &self.vars)
    }

    /// A copy that another budget pays for.
    pub fn copy_for(&self, budget: BudgetId) -> Function {
        Function { budget, ..self.clone() }
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    pub functions: Table<FunId, Function>,
    /// Takes the command line's arguments.
    pub entry: FunId,
    /// Those of the entry, and then those that its result may be applied to.
    pub parameters: Vec<Parameter>,
    /// The functions of the run-time system that take apart values of any type. None is inlined.
    pub generic: Vec<FunId>,
    pub statics: Table<StaticId, Static>,
    pub constructors: Constructors,
    pub origins: Table<OriginId, Origin>,
    pub shapes: Table<ShapeId, Shape>,
    pub budgets: Table<BudgetId, Budget>,
    /// The copies that `raise-arity` has made, by the original and how many more arguments it takes.
    pub raised_arities: FxHashMap<(FunId, usize), FunId>,
    /// The definitions whose values other programs use too, each with the place of its name.
    pub lasting: Vec<(Span, StaticId)>,
    /// The definitions of a plain type that take only names, until `share-constants` has seen them.
    pub named_constants: Vec<FunId>,
    pub world: World,
    pub mode: Mode,
    pub strategy: Strategy,
    /// The prelude's part of the sources.
    pub prelude: Span,
}

impl Program {
    /// Whether data or closures have been made static, which is the last thing that a schedule does.
    pub fn has_hoisted_statics(&self) -> bool {
        let is_hoisted = |it: &Static| matches!(it, Static::Construct(..) | Static::Closure(..));
        self.statics.values().iter().any(is_hoisted)
    }

    /// Whether a thunk that has been forced is sure to give the same value again, and do nothing
    /// more. It is not by name, nor where a continuation can be captured inside a thunk.
    pub fn forces_once(&self) -> bool {
        self.strategy != Strategy::Name && self.mode.is_typed()
    }

    /// Whether its values have [flow types](crate::analysis::flow_types), for which it must be
    /// typed, and have every closure and every application in sight.
    pub fn has_flow_types(&self) -> bool {
        self.mode.is_typed() && self.world == World::Closed
    }

    /// The id that a function will get, if so many others are added first.
    pub fn next_function(&self, others: usize) -> FunId {
        FunId::from_index(self.functions.len() + others)
    }

    /// The variables that the arms of a match bind, each with the kind of its field.
    pub fn fields<'a>(&'a self, expr: &'a Expr) -> impl Iterator<Item = (Var, Field)> + 'a {
        let (constructors, arms) = if let View::Match { constructors, arms, .. } = expr.view() {
            (constructors, arms)
        } else {
            Default::default()
        };
        constructors.iter().zip(arms).flat_map(|(&constructor, arm)| {
            arm.params.iter().copied().zip(self.constructors[constructor].fields.iter().copied())
        })
    }

    /// What a call or closure passes, each with the function and the parameter that receive it.
    pub fn arguments<'a>(
        &'a self,
        expr: &'a Expr,
    ) -> impl Iterator<Item = (FunId, Var, Atom)> + 'a {
        expr.op.function().into_iter().flat_map(move |callee| {
            let params = self.functions[callee].body.params.iter();
            params.zip(&expr.operands).map(move |(&param, &argument)| (callee, param, argument))
        })
    }

    /// The function of the shared definition that an atom is the thunk of.
    pub fn shared_definition(&self, atom: Atom) -> Option<FunId> {
        let Atom::Constant(Constant::Static(id)) = atom else { return None };
        if let Static::Thunk(function) = self.statics[id] { Some(function) } else { None }
    }
}
