//! Works out a function's demand, from its end to its start.
#![deny(clippy::wildcard_enum_match_arm)]

use super::applications::Applications;
use super::demand::{Demand, Live};
use super::hazards::{Hazards, Position};
use super::signature::Signature;
use crate::analysis::effects::Effects;
use crate::analysis::freshness::Freshness;
use crate::analysis::reentry::Reentry;
use crate::analysis::space::{Space, Weight};
use crate::analysis::thunks::Thunks;
use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use ltry_frontend::unit::Strategy;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

pub struct Analyses {
    pub effects: Effects,
    pub thunks: Thunks,
    pub space: Space,
    pub reentry: Reentry,
    pub freshness: Freshness,
    pub applications: Applications,
}

impl Analyses {
    /// The signature of what a call or an application runs, if that is known.
    pub fn callee<'s>(
        &self,
        caller: FunId,
        expr: &Expr,
        signatures: &'s Table<FunId, Signature>,
    ) -> Option<Cow<'s, Signature>> {
        if let Op::Call(callee) = expr.op {
            return Some(Cow::Borrowed(&signatures[callee]));
        }
        self.applications.signature(caller, expr, signatures).map(Cow::Owned)
    }
}

/// The thunks of a function that are sure to be forced.
#[derive(Clone, Default)]
pub struct Findings {
    /// These may run where they are made.
    pub demanded: FxHashSet<Var>,
    /// These are [`Demand::foremost`] there.
    pub foremost: FxHashSet<Var>,
}

pub struct Walk<'a> {
    program: &'a Program,
    function: FunId,
    analyses: &'a Analyses,
    hazards: Hazards<'a>,
    signatures: &'a Table<FunId, Signature>,
    /// What each label's target demands of its parameters, and of everything else.
    labels: FxHashMap<Var, (Signature, Demand)>,
    findings: Findings,
}

impl<'a> Walk<'a> {
    pub fn function(
        program: &'a Program,
        function: FunId,
        analyses: &'a Analyses,
        signatures: &'a Table<FunId, Signature>,
    ) -> (Signature, Findings) {
        let Analyses { space, reentry, freshness, .. } = analyses;
        let hazards = Hazards {
            space,
            reentry,
            freshness,
            function,
            group: reentry.group_of_function(function),
        };
        let (labels, findings) = Default::default();
        let mut walk = Walk { program, function, analyses, hazards, signatures, labels, findings };
        let (signature, _) =
            walk.target(&program.functions[function].body, Demand::default(), Position::Tail);
        (signature, walk.findings)
    }

    /// The steps of a block, whose parameters stay bound.
    fn steps(&mut self, block: &Block, after: Demand, position: Position) -> Demand {
        descend(|| {
            let last = self.expr(&block.tail, after, position);
            let bind = |after, Let { var, value }: &Let| self.binding(*var, value, after);
            block.lets.iter().rfold(last, bind)
        })
    }

    fn unbind(&self, vars: &[Var], demand: &mut Demand) {
        vars.iter().for_each(|&var| demand.unbind(var, self.hazards.place(var)));
    }

    /// A block that is given its parameters, and at once lets go of those that it does not use.
    fn target(&mut self, block: &Block, after: Demand, position: Position) -> (Signature, Demand) {
        let mut demand = self.steps(block, after, position);
        block
            .params
            .iter()
            .for_each(|&param| self.hazards.release(self.hazards.place(param), &mut demand));
        let signature = Signature::of(&block.params, &demand);
        self.unbind(&block.params, &mut demand);
        (signature, demand)
    }

    /// The body of a thunk that stays one.
    fn suspended(&mut self, var: Var, body: &Block) -> Demand {
        let group = self.analyses.reentry.group_of_thunk(self.function, var);
        let outer = std::mem::replace(&mut self.hazards.group, group);
        let demand = self.steps(body, Demand::default(), Position::Tail);
        self.hazards.group = outer;
        demand
    }

    fn binding(&mut self, var: Var, value: &Expr, mut after: Demand) -> Demand {
        let is_next = after.leading.first() == Some(&var);
        let (is_eventual, is_foremost) =
            (after.eventual.contains(&var), after.foremost == Some(var));
        if is_next && value.suspended().is_some() {
            after.leading.remove(0);
        }
        self.unbind(&[var], &mut after);
        if let Some(body) = value.suspended() {
            if is_next || is_eventual {
                self.findings.demanded.insert(var);
                // What it forces first is first only if it was itself.
                after.leading.retain(|_| is_next);
                let mut demand = self.steps(body, after, Position::Inner);
                demand.leading.retain(|_| is_next);
                return demand;
            }
            let inside = self.suspended(var, body);
            after.live.extend(&inside.live);
            if is_foremost {
                self.findings.foremost.insert(var);
                let weight = |var| self.analyses.space.of_value(self.function, var);
                after.foremost = inside.foremost.filter(|&first| weight(first) <= weight(var));
            }
            return after;
        }
        // If whatever is thrown inside a `try` is caught inside, what follows still happens.
        let is_sealed = value.op == Op::Try
            && !self.analyses.effects.of_trying(self.function, var)
            && !value.jumps_out();
        let survivors = is_sealed.then(|| self.past_all_steps(value, after.clone())).flatten();
        let mut demand = descend(|| self.expr(value, after, Position::Inner));
        if let Some(survivors) = survivors {
            survivors.eventual.iter().rev().for_each(|&var| demand.add_eventual(var));
            demand.diverges |= survivors.diverges;
        }
        demand
    }

    /// What is left of a demand after the hazards of every step in an expression, unless it is large.
    fn past_all_steps(&self, expr: &Expr, mut demand: Demand) -> Option<Demand> {
        const MAX_SIZE: usize = 100;
        let after = demand.live.clone();
        for block in &expr.blocks {
            block.is_within(MAX_SIZE, |_| true).then_some(())?;
            block.visit(&mut |step| {
                self.hazards.step(step, &mut demand);
                let used = std::mem::replace(&mut demand.live, after.clone());
                self.hazards.release_others(&used, None, &mut demand);
            });
        }
        Some(demand)
    }

    /// Goes back past the force of an atom, by the function itself or by a callee.
    fn force(&self, atom: Atom, position: Position, demand: &mut Demand) {
        if !self.analyses.thunks.may_be(self.function, atom) {
            return;
        }
        let has_effect = self.analyses.effects.of_forcing(self.function, atom);
        // One with effects may run once in place of at each use only if it would have run only once.
        let var = atom.var().filter(|&var| {
            (!has_effect || self.program.forces_once())
                && (self.program.strategy != Strategy::Name
                    || self.hazards.allow_by_name(var, position))
        });
        match var {
            Some(var) => demand.add_leading(var),
            None => demand.leading.clear(),
        }
        if has_effect {
            demand.before_effect();
            demand.foremost = var;
        } else if let Some(var) = var {
            demand.add_eventual(var);
        }
    }

    /// Goes back past the forces of a call's or a jump's arguments, which are not yet leading.
    fn pass_eventual(&self, signature: &Signature, arguments: &[Atom], demand: &mut Demand) {
        let leading = std::mem::take(&mut demand.leading);
        let positions = signature.foremost.iter().chain(signature.eventual.iter().rev());
        positions.for_each(|&index| self.force(arguments[index], Position::Inner, demand));
        demand.leading = leading;
    }

    /// The demand before a choice among some paths, each of which lets go of what only others need.
    fn choice(&self, paths: Vec<Demand>, matched: Option<Atom>) -> Demand {
        let mut live = Live::default();
        paths.iter().for_each(|path| live.extend(&path.live));
        let matched = matched.and_then(|atom| self.analyses.space.places.atom(self.function, atom));
        let settle = |mut path: Demand| {
            self.hazards.release_others(&live, matched, &mut path);
            path
        };
        paths.into_iter().map(settle).reduce(Demand::meet).unwrap_or_default()
    }

    /// An arm of a match lets go of the parts of the value that it does not use.
    fn arm(
        &mut self,
        value: Atom,
        arm: &Block,
        parts: &[Atom],
        after: Demand,
        position: Position,
    ) -> Demand {
        let mut demand = self.steps(arm, after, position);
        let place = |atom| self.analyses.space.places.atom(self.function, atom);
        if !place(value).is_some_and(|whole| demand.live.contains(whole)) {
            parts
                .iter()
                .filter_map(|&part| place(part))
                .for_each(|part| self.hazards.release(part, &mut demand));
        }
        self.unbind(&arm.params, &mut demand);
        demand
    }

    fn expr(&mut self, expr: &Expr, mut demand: Demand, position: Position) -> Demand {
        match expr.view() {
            View::Force(atom) => {
                self.hazards.step(expr, &mut demand);
                self.force(atom, position, &mut demand);
                return demand;
            }
            View::Jump { label, arguments } => {
                let (signature, target) = &self.labels[&label];
                demand = target.clone();
                self.pass_eventual(signature, arguments, &mut demand);
            }
            View::Join(scope) => {
                for (label, block) in scope.bindings() {
                    let target = self.target(block, demand.clone(), position);
                    self.labels.insert(label, target);
                }
                return self.steps(scope.body, demand, position);
            }
            // A handler runs only after an effect. What it needs is live until the body ends.
            View::Try(scope) => {
                let mut needed = Live::default();
                for handler in scope.targets {
                    needed.extend(&self.target(handler, demand.clone(), position).1.live);
                }
                self.hazards.release_others(&needed, None, &mut demand);
                demand.live.extend(&needed);
                return self.target(scope.body, demand, Position::Inner).1;
            }
            View::Recursive(scope) => {
                demand = self.steps(scope.body, demand, position);
                for (var, body) in
                    scope.bindings().filter_map(|(var, it)| Some((var, it.tail.suspended()?)))
                {
                    demand.live.extend(&self.suspended(var, body).live);
                }
                self.unbind(&scope.body.params, &mut demand);
            }
            View::Match { value, arms, default, .. } => {
                let mut paths: Vec<Demand> = arms
                    .iter()
                    .map(|arm| self.arm(value, arm, &atoms(&arm.params), demand.clone(), position))
                    .collect();
                paths.extend(
                    default.map(|default| self.arm(value, default, &[value], demand, position)),
                );
                demand = self.choice(paths, Some(value));
            }
            View::Block(block) => return self.steps(block, demand, position),
            View::If { .. } | View::Attempt { .. } | View::Peek { .. } => {
                let paths = expr
                    .blocks
                    .iter()
                    .map(|block| self.target(block, demand.clone(), position).1)
                    .collect();
                demand = self.choice(paths, None);
            }
            // Only speculation leaves a thunk that no `let` binds, so what it captures is not traced.
            View::Thunk { .. } => demand.live.unlisted = Weight::Lazy,
            View::Atom(_)
            | View::Arithmetic { .. }
            | View::Primitive { .. }
            | View::Construct { .. }
            | View::Cell { .. }
            | View::Fill { .. }
            | View::Closure { .. }
            | View::Suspend { .. }
            | View::Call { .. }
            | View::Apply { .. }
            | View::Throw { .. }
            | View::Fail { .. }
            | View::Delimit { .. }
            | View::Capture { .. }
            | View::Abort { .. }
            | View::Resume { .. }
            | View::Residual { .. }
            | View::Origin { .. } => return self.plain_step(expr, demand),
        }
        self.hazards.step(expr, &mut demand);
        demand
    }

    fn plain_step(&self, expr: &Expr, mut demand: Demand) -> Demand {
        if expr.op.leaves() {
            demand.live = Live::default();
        }
        if !expr.is_total(self.program.mode) {
            demand.leading.clear();
            if self.analyses.effects.of_running(self.function, expr) {
                demand.before_effect();
            } else if expr.op.leaves() {
                demand.before_divergence();
            }
        }
        self.hazards.step(expr, &mut demand);
        if let Some(callee) = self.analyses.callee(self.function, expr, self.signatures) {
            let arguments = expr.arguments();
            if callee.diverges {
                demand.before_divergence();
            }
            self.pass_eventual(&callee, arguments, &mut demand);
            // These are safe in their order. One may pass another only as it might in the callee.
            for argument in callee.leading.iter().rev().map(|&index| arguments[index]) {
                if self.analyses.thunks.may_be(self.function, argument) {
                    self.hazards.step(&Expr::force(argument, expr.span), &mut demand);
                }
                self.force(argument, Position::Inner, &mut demand);
            }
        }
        demand
    }
}
