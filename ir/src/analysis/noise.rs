//! Which code may be *noisy*: throw to a handler, read, write or move a continuation.
//!
//! Names are lexical, so code can only throw to one that it is given, directly or inside a closure,
//! thunk or data. Everything else is quiet: it can only finish, fail or diverge, and has no order
//! to keep. A throw to a name that no `try` binds ends the run, so it counts as a failure.

use super::call_graph::CallGraph;
use super::implications::{Claim, Implications, PerVar};
use crate::tree::*;
use ltry_frontend::constructor::Field;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use rustc_hash::FxHashMap;

/// A variable used under more thunks and tries than this makes the outer ones noisy unexamined.
const TRACKED_NESTING: usize = 64;

struct Claims {
    /// Forcing the variable is noisy.
    latent: PerVar,
    /// Its value is or holds a name, or code that has effects.
    carries: PerVar,
    /// The `try` that computes it is noisy as a whole.
    noisy_try: PerVar,
    /// The function has effects of its own, or refers to one that has.
    effects: Table<FunId, Claim>,
    /// Of any payload at all.
    payload: Taint,
}

pub struct Noise {
    claims: Claims,
    definitions: Table<StaticId, Option<FunId>>,
    holds: Table<Claim, bool>,
}

impl Noise {
    pub fn of(program: &Program, graph: &CallGraph) -> Noise {
        let mut rules = Implications::default();
        let claims = Claims {
            latent: rules.per_var(program, &graph.bottom_up),
            carries: rules.per_var(program, &graph.bottom_up),
            noisy_try: rules.per_var(program, &graph.bottom_up),
            effects: rules.per_function(program),
            payload: [rules.claim(), rules.claim()],
        };
        let definitions = program
            .statics
            .ids()
            .map(|id| program.shared_definition(Atom::Constant(Constant::Static(id))));
        let mut flow = Flow {
            program,
            claims: &claims,
            returns: rules.per_function(program),
            unknown_argument: [rules.claim(), rules.claim()],
            filled: rules.claim(),
            rules,
            function: program.entry,
            regions: Vec::new(),
            last_seen: Table::default(),
            clock: 0,
            targets: FxHashMap::default(),
        };
        graph.bottom_up.iter().for_each(|&id| flow.function(id, graph));
        Noise { holds: flow.rules.solve(), claims, definitions: definitions.collect() }
    }

    fn atom_holds(&self, vars: &PerVar, function: FunId, atom: Atom) -> bool {
        match atom {
            Atom::Var(var) => self.holds[vars.at(function, var)],
            Atom::Constant(Constant::Static(id)) => self.definitions[id]
                .is_some_and(|definition| self.holds[self.claims.effects[definition]]),
            Atom::Constant(_) => false,
        }
    }

    pub fn forcing(&self, function: FunId, atom: Atom) -> bool {
        self.atom_holds(&self.claims.latent, function, atom)
    }

    pub fn carries(&self, function: FunId, atom: Atom) -> bool {
        self.atom_holds(&self.claims.carries, function, atom)
    }

    /// For the `try` that a `let` binds to this variable.
    pub fn trying(&self, function: FunId, var: Var) -> bool {
        self.holds[self.claims.noisy_try.at(function, var)]
    }

    pub fn payloads_carry(&self) -> bool {
        self.claims.payload.iter().any(|&claim| self.holds[claim])
    }

    /// Whether an expression, apart from its blocks and its variables, can lead to input or output.
    pub fn has_effects(&self, function: FunId, expr: &Expr) -> bool {
        let is_noisy = |atom: &Atom| atom.var().is_none() && self.forcing(function, *atom);
        has_effect(&expr.op)
            || expr.op.function().is_some_and(|callee| self.holds[self.claims.effects[callee]])
            || expr.operands.iter().any(is_noisy)
    }

    /// For an expression without blocks.
    pub fn running(&self, function: FunId, expr: &Expr) -> bool {
        let given = |atom: &Atom| self.forcing(function, *atom) || self.carries(function, *atom);
        match expr.op {
            Op::Force => self.forcing(function, expr.operands[0]),
            Op::Call(callee) => {
                self.holds[self.claims.effects[callee]] || expr.operands.iter().any(given)
            }
            Op::Apply => expr.operands.iter().any(given),
            Op::Throw(_) => given(&expr.operands[0]),
            ref op => has_effect(op),
        }
    }
}

fn has_effect(op: &Op) -> bool {
    match op {
        Op::Primitive(primitive) => {
            primitive.row().effect == ltry_frontend::primitive::Effect::World
        }
        op => matches!(op, Op::Delimit | Op::Capture | Op::Abort | Op::Resume),
    }
}

/// A thunk or a `try`: noisy if it has effects, or is given something from outside that carries.
struct Region {
    opened_at: u32,
    noisy: Claim,
    effects: Claim,
}

/// The claims that forcing something is noisy, and that its value carries.
type Taint = [Claim; 2];

struct Flow<'a> {
    program: &'a Program,
    claims: &'a Claims,
    rules: Implications,
    returns: Table<FunId, Claim>,
    unknown_argument: Taint,
    /// Some cell is filled with a value that carries.
    filled: Claim,
    function: FunId,
    regions: Vec<Region>,
    /// When each variable was bound or last used: the regions opened before that know of it.
    last_seen: Table<Var, u32>,
    clock: u32,
    targets: FxHashMap<Var, &'a Block>,
}

impl<'a> Flow<'a> {
    fn function(&mut self, id: FunId, graph: &CallGraph) {
        let function = &self.program.functions[id];
        self.function = id;
        self.last_seen = Table::filled(function.var_count as usize, 0);
        for &param in graph.supplied_unseen(self.program, id) {
            self.pass(self.unknown_argument, self.taint(param.into()));
        }
        self.block(&function.body, self.returns[id]);
    }

    fn taint_in(&self, function: FunId, var: Var) -> Taint {
        [self.claims.latent.at(function, var), self.claims.carries.at(function, var)]
    }

    fn taint(&self, atom: Atom) -> Taint {
        match (atom, self.program.shared_definition(atom)) {
            (Atom::Var(var), _) => self.taint_in(self.function, var),
            (_, Some(definition)) => [self.claims.effects[definition]; 2],
            _ => [Claim::NEVER; 2],
        }
    }

    fn pass(&mut self, from: Taint, to: Taint) {
        self.rules.imply(from[0], to[0]);
        self.rules.imply(from[1], to[1]);
    }

    fn any_taint(&mut self, atoms: &[Atom], conclusion: Claim) {
        atoms.iter().for_each(|&atom| self.pass(self.taint(atom), [conclusion; 2]));
    }

    fn effect(&mut self, premise: Claim) {
        let innermost = self.regions.last().map(|region| region.effects);
        self.rules.imply(premise, innermost.unwrap_or(self.claims.effects[self.function]));
    }

    fn region(&mut self, noisy: Claim, inside: impl FnOnce(&mut Self)) {
        let effects = self.rules.claim();
        self.effect(effects);
        self.rules.imply(effects, noisy);
        self.clock += 1;
        self.regions.push(Region { opened_at: self.clock, noisy, effects });
        inside(self);
        self.regions.pop();
    }

    fn mention(&mut self, atom: Atom) {
        let taint = self.taint(atom);
        let Atom::Var(var) = atom else { return self.effect(taint[0]) };
        let seen = std::mem::replace(&mut self.last_seen[var], self.clock);
        let unaware = self.regions.iter().rev().take_while(|region| region.opened_at > seen);
        for (depth, region) in unaware.enumerate().take(TRACKED_NESTING + 1) {
            let conclusion = if depth < TRACKED_NESTING { region.noisy } else { region.effects };
            taint.iter().for_each(|&premise| self.rules.imply(premise, conclusion));
        }
    }

    fn block(&mut self, block: &'a Block, result: Claim) {
        block.params.iter().for_each(|&param| self.last_seen[param] = self.clock);
        for Let { var, value } in &block.lets {
            let taint = self.taint((*var).into());
            if value.op == Op::Try {
                self.region(self.claims.noisy_try.at(self.function, *var), |this| {
                    this.expr(value, taint)
                });
            } else {
                self.expr(value, taint);
            }
            self.last_seen[*var] = self.clock;
        }
        self.expr(&block.tail, [Claim::NEVER, result]);
    }

    fn expr(&mut self, expr: &'a Expr, [latent, carries]: Taint) {
        let operands = &expr.operands[..];
        operands.iter().for_each(|&atom| self.mention(atom));
        if has_effect(&expr.op) {
            self.effect(Claim::ALWAYS);
        }
        for (callee, param, argument) in self.program.arguments(expr) {
            self.pass(self.taint(argument), self.taint_in(callee, param));
        }
        match expr.op {
            Op::Atom => self.pass(self.taint(operands[0]), [latent, carries]),
            Op::Force => self.rules.imply(self.taint(operands[0])[1], carries),
            Op::Construct(_) | Op::Primitive(Primitive::Append | Primitive::WithField) => {
                self.any_taint(operands, carries);
            }
            Op::Primitive(Primitive::Field) => {
                self.pass([self.taint(operands[0])[1]; 2], [latent, carries])
            }
            Op::Cell(_) => {
                self.any_taint(operands, carries);
                self.rules.imply(self.filled, carries);
            }
            Op::Fill(_) => self.any_taint(&operands[1..], self.filled),
            Op::Closure(callee) => self.reach(callee, operands, carries),
            Op::Call(callee) => {
                let noisy = self.rules.claim();
                self.reach(callee, operands, noisy);
                self.rules.imply_together([noisy, self.returns[callee]], carries);
            }
            Op::Apply => {
                self.any_taint(operands, carries);
                operands[1..]
                    .iter()
                    .for_each(|&atom| self.pass(self.taint(atom), self.unknown_argument));
            }
            Op::Delimit | Op::Capture | Op::Abort | Op::Resume => {
                self.pass([Claim::NEVER, Claim::ALWAYS], self.unknown_argument);
                self.rules.imply(Claim::ALWAYS, carries);
            }
            Op::Throw(_) => self.pass(self.taint(operands[1]), self.claims.payload),
            Op::Jump => {
                let target = operands[0].var().map(|label| self.targets[&label]);
                for (&param, &argument) in
                    target.iter().flat_map(|target| &target.params).zip(&operands[1..])
                {
                    self.pass(self.taint(argument), self.taint(param.into()));
                }
            }
            Op::Join => self.targets.extend(expr.targets()),
            Op::Try => {
                for (name, handler) in expr.targets() {
                    self.rules.imply(Claim::ALWAYS, self.taint(name.into())[1]);
                    self.pass(self.claims.payload, self.taint(handler.params[0].into()));
                }
            }
            Op::Match(_) => {
                let whole = self.taint(operands[0])[1];
                for (field, kind) in self.program.fields(expr) {
                    let latent = if kind == Field::Lazy { whole } else { Claim::NEVER };
                    self.pass([latent, whole], self.taint(field.into()));
                }
            }
            Op::Thunk(_) => {
                return self
                    .region(latent, |this| descend(|| this.block(&expr.blocks[0], carries)));
            }
            Op::Recursive => {
                descend(|| self.block(&expr.blocks[0], carries));
                return expr
                    .targets()
                    .for_each(|(var, thunk)| self.expr(&thunk.tail, self.taint(var.into())));
            }
            _ => {}
        }
        expr.blocks.iter().for_each(|block| descend(|| self.block(block, carries)));
    }

    /// Concludes that a function has effects, or is given something that carries.
    fn reach(&mut self, callee: FunId, operands: &[Atom], conclusion: Claim) {
        self.effect(self.claims.effects[callee]);
        self.rules.imply(self.claims.effects[callee], conclusion);
        self.any_taint(operands, conclusion);
    }
}
