//! Works out a function's demand from its end to its start, and can act on it along the way.

use super::Signature;
use super::demand::Demand;
use crate::analysis::laziness::Laziness;
use crate::analysis::noise::Noise;
use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use ltry_frontend::unit::{Mode, Strategy};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Task {
    Analyse,
    /// Run the thunks that are sure to be forced where they are made.
    Rewrite,
    /// List those that are [`Demand::foremost`] there.
    Survey,
}

pub(super) struct Walk<'a> {
    pub task: Task,
    pub function: FunId,
    pub mode: Mode,
    pub strategy: Strategy,
    pub noise: &'a Noise,
    pub laziness: &'a Laziness,
    pub signatures: &'a Table<FunId, Signature>,
    /// The parameters of each label, and what its target demands.
    pub labels: FxHashMap<Var, (Vec<Var>, Demand)>,
    pub foremost_thunks: Vec<Var>,
}

impl Walk<'_> {
    pub fn block(&mut self, block: &mut Block, after: Demand) -> Demand {
        let mut demand = descend(|| self.expr(&mut block.tail, after));
        for Let { var, value } in block.lets.iter_mut().rev() {
            demand = self.binding(*var, value, demand);
        }
        demand
    }

    fn closed_block(&mut self, block: &mut Block, after: Demand) -> Demand {
        let mut demand = self.block(block, after);
        block.params.iter().for_each(|&param| demand.unbind(param));
        demand
    }

    fn binding(&mut self, var: Var, value: &mut Expr, mut after: Demand) -> Demand {
        let is_next = after.leading.first() == Some(&var);
        let (is_eventual, is_foremost) =
            (after.eventual.contains(&var), after.foremost == Some(var));
        if is_next && matches!(value.op, Op::Thunk(_)) {
            after.leading.remove(0);
        }
        after.unbind(var);
        match value.op {
            Op::Thunk(_) if is_foremost && !is_next => {
                self.foremost_thunks.push(var);
                let foremost = self.block(&mut value.blocks[0], Demand::default()).foremost;
                Demand { foremost, ..after }
            }
            Op::Thunk(_) if is_next || is_eventual => {
                if self.task == Task::Rewrite {
                    value.op = Op::Block;
                }
                if is_next {
                    return self.block(&mut value.blocks[0], after);
                }
                after.leading.clear();
                Demand { leading: Vec::new(), ..self.block(&mut value.blocks[0], after) }
            }
            // Whatever is thrown inside is caught inside, so what follows still happens.
            Op::Try if !self.noise.trying(self.function, var) && !jumps_out(value) => {
                let mut demand = self.expr(value, after.clone());
                after.eventual.iter().for_each(|&var| demand.add_eventual(var));
                demand.doomed |= after.doomed;
                demand
            }
            _ => descend(|| self.expr(value, after)),
        }
    }

    fn force(&self, atom: Atom, demand: &mut Demand) {
        let is_noisy = self.noise.forcing(self.function, atom);
        match atom {
            Atom::Var(var) if !self.laziness.may_be_thunk(self.function, var) => return,
            // By name it would run at each use, so only a quiet one may be run once instead.
            Atom::Var(var) if !is_noisy || self.strategy != Strategy::Name => {
                demand.add_leading(var)
            }
            Atom::Var(_) | Atom::Constant(Constant::Static(_)) => demand.leading.clear(),
            Atom::Constant(_) => return,
        }
        match atom {
            _ if is_noisy => {
                demand.before_noise();
                demand.foremost = atom.var();
            }
            Atom::Var(var) => demand.add_eventual(var),
            Atom::Constant(_) => {}
        }
    }

    /// Goes back past a call or jump that forces some of its arguments.
    fn pass(&self, signature: &Signature, arguments: &[Atom], demand: &mut Demand) {
        let leading = std::mem::take(&mut demand.leading);
        signature.foremost.iter().for_each(|&index| self.force(arguments[index], demand));
        signature.eventual.iter().rev().for_each(|&index| self.force(arguments[index], demand));
        demand.leading = leading;
        signature.leading.iter().rev().for_each(|&index| self.force(arguments[index], demand));
    }

    fn expr(&mut self, expr: &mut Expr, mut demand: Demand) -> Demand {
        match expr.op {
            Op::Force => self.force(expr.operands[0], &mut demand),
            Op::Thunk(_) if self.task != Task::Analyse => {
                self.block(&mut expr.blocks[0], Demand::default());
            }
            Op::Jump => {
                let (params, target) =
                    &self.labels[&expr.operands[0].var().expect("a label is a variable")];
                demand = target.clone();
                params.iter().for_each(|&param| demand.unbind(param));
                let mut signature = Signature::of(params, target);
                signature.leading.clear();
                self.pass(&signature, &expr.operands[1..], &mut demand);
            }
            Op::Join => {
                for index in 1..expr.blocks.len() {
                    let target = self.block(&mut expr.blocks[index], demand.clone());
                    self.labels.insert(
                        expr.blocks[0].params[index - 1],
                        (expr.blocks[index].params.clone(), target),
                    );
                }
                return self.block(&mut expr.blocks[0], demand);
            }
            // A handler runs only after noise, and a recursive thunk only when it is forced.
            Op::Try | Op::Recursive => {
                if self.task != Task::Analyse {
                    for block in &mut expr.blocks[1..] {
                        self.block(block, demand.clone());
                    }
                }
                return self.closed_block(&mut expr.blocks[0], demand);
            }
            ref op if op.branches() => {
                let branches =
                    expr.blocks.iter_mut().map(|block| self.closed_block(block, demand.clone()));
                return branches.reduce(Demand::meet).unwrap_or_default();
            }
            _ if expr.is_total(self.mode) => {}
            _ => {
                demand.leading.clear();
                if self.noise.running(self.function, expr) {
                    demand.before_noise();
                } else if expr.op.leaves() {
                    demand = Demand::doomed();
                }
                if let Op::Call(callee) = expr.op {
                    let signature = &self.signatures[callee];
                    if signature.doomed {
                        demand = Demand::doomed();
                    }
                    self.pass(signature, &expr.operands, &mut demand);
                }
            }
        }
        demand
    }
}

/// Whether an expression may jump to a label outside it. A large one is taken to.
fn jumps_out(expr: &Expr) -> bool {
    const SEARCH_LIMIT: usize = 100;
    let (mut inner_labels, mut pending) = (Vec::<Var>::new(), vec![expr]);
    for _ in 0..SEARCH_LIMIT {
        let Some(expr) = pending.pop() else { return false };
        match expr.op {
            Op::Join => inner_labels.extend(&expr.blocks[0].params),
            Op::Jump
                if expr.operands[0].var().is_some_and(|label| !inner_labels.contains(&label)) =>
            {
                return true;
            }
            _ => {}
        }
        pending.extend(expr.blocks.iter().flat_map(Block::exprs).take(SEARCH_LIMIT));
    }
    true
}
