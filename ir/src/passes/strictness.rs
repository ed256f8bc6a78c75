//! Evaluates early what is sure to be evaluated, with a worker and a wrapper.
//!
//! ```text
//! f n t = if force n == 0 then force t        ⇒   f n t = if n == 0 then t
//!         else f (thunk n - 1) (thunk t + n)              else f (n - 1) (t + n)
//! ```
//!
//! A caller forces the arguments that the callee would, or that all the callees of an application
//! would, and a closure of the callee gets a wrapper
//! that does the same. The simplifier then runs their thunks in place, and `cheap-eagerness` drops the
//! callee's own forces once every caller is seen to pass values.
//!
//! **Answers.** A thunk moves past a step only if both are pure, or the step is total. **Time.** It
//! would have run anyway, unless the run fails or diverges. **Space.** Its demand is forgotten at any
//! step that it is not safe to pass; `hazards.rs` has the three kinds, and what more is refused by name.

mod applications;
mod demand;
mod hazards;
mod signature;
mod walk;

use crate::analysis::call_graph::GraphCache;
use crate::analysis::effects::Effects;
use crate::analysis::flow::Flow;
use crate::analysis::freshness::Freshness;
use crate::analysis::reentry::Reentry;
use crate::analysis::solver::summarise_with;
use crate::analysis::space::Space;
use crate::analysis::thunks::{CheapThunks, Thunks};
use crate::tree::*;
use applications::Applications;
use ltry_frontend::index::Table;
use rustc_hash::{FxHashMap, FxHashSet};
use signature::Signature;
use walk::{Analyses, Findings, Walk};

pub(super) struct Analysis {
    analyses: Analyses,
    signatures: Table<FunId, Signature>,
    findings: Table<FunId, Findings>,
}

impl Analysis {
    pub fn of(flow: &Flow) -> Analysis {
        let thunks = Thunks::of(flow, CheapThunks::Kept);
        Analysis::given(flow, Space::of(flow, &thunks), thunks)
    }

    /// What is sure to be forced, even where it would not be safe for space to force it sooner.
    pub fn heedless_of_space(flow: &Flow) -> Analysis {
        Analysis::given(flow, Space::weightless(flow), Thunks::of(flow, CheapThunks::Kept))
    }

    fn given(flow: &Flow, space: Space, thunks: Thunks) -> Analysis {
        let reentry = Reentry::of(flow, &thunks);
        let (effects, applications) = (Effects::of(flow), Applications::of(flow));
        let freshness = Freshness::of(flow, &thunks, &reentry);
        let analyses = Analyses { effects, thunks, space, reentry, freshness, applications };
        let mut findings = Table::filled(flow.program.functions.len(), Findings::default());
        // The last walk of each function sees the final signatures of its callees.
        let signatures = summarise_with(
            flow.graph,
            &analyses.applications.calls,
            Signature::DIVERGES,
            |id, signatures| {
                let found;
                (found, findings[id]) = Walk::function(flow.program, id, &analyses, signatures);
                signatures[id].refined(found)
            },
        );
        Analysis { analyses, signatures, findings }
    }

    pub fn effects(&self) -> &Effects {
        &self.analyses.effects
    }

    /// The thunks that may run where they are made.
    pub fn demanded_thunks(&self, function: FunId) -> &FxHashSet<Var> {
        &self.findings[function].demanded
    }

    /// The thunks with effects that are forced before any other effect, unless the run fails or
    /// diverges first.
    pub fn foremost_thunks(&self, function: FunId) -> &FxHashSet<Var> {
        &self.findings[function].foremost
    }
}

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let graph = cache.of(program);
    let Analysis { analyses, signatures, findings } = Analysis::of(&Flow::of(program, graph));
    let mut wrappers = FxHashMap::default();
    for &id in &graph.bottom_up {
        let uses = graph.uses[id];
        if uses.calls > 0 && uses.allocations > 0 && signatures[id].forced().next().is_some() {
            let mut wrapper = program.functions[id].forwarder(id);
            force_arguments(&mut wrapper.body.tail, &signatures[id], &mut wrapper.vars, |_| true);
            wrappers.insert(id, program.functions.push(wrapper));
        }
    }
    let mut rewrites = wrappers.len();
    for &id in &graph.bottom_up {
        let (Function { body, vars, .. }, demanded) =
            (&mut program.functions[id], &findings[id].demanded);
        rewrites += demanded.len();
        let is_lazy = |atom: Atom| {
            analyses.thunks.may_be(id, atom)
                && !atom.var().is_some_and(|var| demanded.contains(&var))
        };
        body.rewrite_blocks(&mut |block| {
            for step in block.lets.iter_mut().filter(|step| demanded.contains(&step.var)) {
                step.value.op = Op::Block;
            }
            for expr in block.exprs_mut() {
                if let Op::Closure(callee) = &mut expr.op {
                    *callee = *wrappers.get(callee).unwrap_or(callee);
                } else if let Some(callee) = analyses.callee(id, expr, &signatures) {
                    rewrites += force_arguments(expr, &callee, vars, is_lazy);
                }
            }
        });
    }
    rewrites
}

/// Makes a call force the arguments that its callee would. Answers how many.
fn force_arguments(
    call: &mut Expr,
    callee: &Signature,
    vars: &mut Vars,
    is_lazy: impl Fn(Atom) -> bool,
) -> usize {
    let (mut forces, span) = (Vec::new(), call.span);
    for position in callee.forced() {
        let argument = &mut call.arguments_mut()[position];
        if is_lazy(*argument) {
            let var = vars.fresh(vars.representation(*argument));
            forces.push(Let {
                var,
                value: Expr::force(std::mem::replace(argument, var.into()), span),
            });
        }
    }
    let count = forces.len();
    if count > 0 {
        *call = Expr::block(Block::new([], forces, call.take()), span);
    }
    count
}
