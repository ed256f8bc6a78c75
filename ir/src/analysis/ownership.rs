//! Which updates are of an array that nothing will look at again.
//!
//! A variable is *shared* if code that has yet to run may reach its value in another way too. A value
//! becomes so when it is passed on while a variable that *overlaps* it is live: itself, a whole that it
//! was taken from, or a part that was taken from it. A call whose parameter does not *escape* only
//! borrows the value. Then that parameter is shared, and the caller's variable stays as it was.
//!
//! Sharing follows moves, and the fields of each [flow type](super::flow_types). What comes from a
//! closure, an array, a handler or a top-level value is always shared. So is the result of updating a
//! shared array, since the old version is kept as its difference from the new one.

mod paths;

use super::flow::Flow;
use super::flow_types::{FlowType, FlowTypes, Trait};
use super::places::Place;
use super::solver::{Claim, Claims, Implications};
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::descend;
use paths::Paths;
use rustc_hash::{FxHashMap, FxHashSet};

/// For each step of the program, how many live variables may be looked at on average. Past that,
/// nothing is found.
const WORK_PER_STEP: usize = 1000;

/// The variables that are live, of those that may hold an array.
type Live = FxHashSet<Var>;

/// The updates of an array that is not shared, by their addresses in the tree.
pub fn exclusive_updates(flow: &Flow) -> FxHashSet<*const Expr> {
    let mut rules = Implications::default();
    let (shared, escapes) = (rules.claims(flow.places.count()), rules.claims(flow.places.count()));
    let mut walk = Walk {
        flow,
        types: flow.types.as_ref().expect("a program with arrays is typed"),
        unknown: rules.claim(),
        rules,
        shared,
        escapes,
        fields: FxHashMap::default(),
        updates: Vec::new(),
        work_left: WORK_PER_STEP * flow.steps.len(),
        function: flow.program.entry,
        paths: Paths::default(),
        labels: FxHashMap::default(),
        in_handlers: Live::default(),
    };
    flow.graph.bottom_up.iter().for_each(|&function| walk.function(function));
    let (holds, is_whole) = (walk.rules.solve(), walk.work_left > 0);
    let exclusive =
        walk.updates.into_iter().filter(|&(_, is_shared)| is_whole && !holds[is_shared]);
    exclusive.map(|(expr, _)| expr).collect()
}

/// Where a value is passed to.
#[derive(Clone, Copy)]
struct Receiver {
    is_shared: Claim,
    /// Whether the value outlives the current function's call there.
    escapes: Claim,
    /// Whether it is still held there when the next step runs.
    keeps: Claim,
}

impl Receiver {
    fn keeping(is_shared: Claim) -> Receiver {
        Receiver { is_shared, escapes: Claim::ALWAYS, keeps: Claim::ALWAYS }
    }
}

/// It goes backwards through each function, with what is live after the current point.
struct Walk<'a> {
    flow: &'a Flow<'a>,
    types: &'a FlowTypes,
    rules: Implications,
    shared: Claims<Place>,
    escapes: Claims<Place>,
    /// The sharing of a place that is not followed, which nothing asks about.
    unknown: Claim,
    /// Whether a field may be given a shared value.
    fields: FxHashMap<(Option<FlowType>, ConId, usize), Claim>,
    /// Each update, with the claim that its array is shared.
    updates: Vec<(*const Expr, Claim)>,
    work_left: usize,
    function: FunId,
    paths: Paths,
    /// The parameters of each join point, and what else is live there.
    labels: FxHashMap<Var, (&'a [Var], Live)>,
    /// What the handlers round the current point need.
    in_handlers: Live,
}

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
struct Target {
    place: Place,
    receiver: Receiver,
}

impl<'a> Walk<'a> {
    fn function(&mut self, function: FunId) {
        let Function { body, vars, .. } = &self.flow.program.functions[function];
        (self.function, self.paths) = (function, Paths::of(body, vars));
        self.labels.clear();
        if self.flow.graph.uses[function].allocations > 0 {
            body.params.iter().for_each(|&param| self.rules.assume(self.is_shared(param)));
        }
        let place = self.flow.places.result(function);
        let target = Target { place, receiver: Receiver::keeping(self.shared.of(place)) };
        self.block(body, target, &Live::default());
    }

    fn place(&self, var: Var) -> Place {
        self.flow.places.var(self.function, var)
    }

    fn is_shared(&self, var: Var) -> Claim {
        self.shared.of(self.place(var))
    }

    fn local(&self, var: Var) -> Target {
        let (place, is_shared) = (self.place(var), self.is_shared(var));
        let receiver =
            Receiver { is_shared, escapes: self.escapes.of(place), keeps: Claim::ALWAYS };
        Target { place, receiver }
    }

    fn field(&mut self, whole: Option<Place>, constructor: ConId, index: usize) -> Claim {
        let key = (whole.and_then(|whole| self.types.of_place(whole)), constructor, index);
        *self.fields.entry(key).or_insert_with(|| self.rules.claim())
    }

    fn tracked(&self, atom: Atom) -> Option<Var> {
        atom.var()
            .filter(|&var| self.types.has(self.types.of_place(self.place(var)), Trait::HoldsArray))
    }

    fn copy(&mut self, live: &Live) -> Live {
        self.work_left = self.work_left.saturating_sub(live.len());
        if self.work_left == 0 { Live::default() } else { live.clone() }
    }

    /// Says that one variable is another, or a part of it.
    fn derive(&mut self, part: Var, whole: Atom) {
        let Atom::Var(whole) = whole else { return self.rules.assume(self.is_shared(part)) };
        self.rules.imply(self.is_shared(whole), self.is_shared(part));
        self.rules.imply(self.escapes.of(self.place(part)), self.escapes.of(self.place(whole)));
    }

    /// Passes some operands at once, so each counts as live for the others.
    fn pass(&mut self, all: impl IntoIterator<Item = (Atom, Receiver)>, live: &mut Live) {
        let mut passed = Vec::new();
        for (atom, receiver) in all {
            passed.extend(self.tracked(atom).map(|var| (var, receiver)));
            if self.flow.program.shared_definition(atom).is_some() {
                self.rules.assume(receiver.is_shared);
            }
        }
        for (index, &(var, receiver)) in passed.iter().enumerate() {
            self.rules.imply(self.is_shared(var), receiver.is_shared);
            self.rules.imply(receiver.escapes, self.escapes.of(self.place(var)));
            let companions = passed.iter().enumerate().filter(|&(at, _)| at != index);
            for other in companions.map(|(_, &(other, _))| other).chain(live.iter().copied()) {
                if self.work_left > 0 && self.paths.overlap(var, other, &mut self.work_left) {
                    self.rules.assume(receiver.is_shared);
                    self.rules.imply(receiver.keeps, self.is_shared(other));
                }
            }
        }
        live.extend(passed.into_iter().map(|(var, _)| var));
    }

    /// Gives what is live before a block, without its parameters.
    fn block(&mut self, block: &'a Block, target: Target, after: &Live) -> Live {
        let mut live = self.copy(after);
        descend(|| {
            self.expr(&block.tail, target, &mut live);
            for Let { var, value } in block.lets.iter().rev() {
                live.remove(var);
                if let View::Atom(whole) | View::Force(whole) = value.view() {
                    self.derive(*var, whole);
                    live.extend(self.tracked(whole));
                } else {
                    self.expr(value, self.local(*var), &mut live);
                }
            }
        });
        block.params.iter().for_each(|param| _ = live.remove(param));
        live
    }

    fn branches(&mut self, blocks: &'a [Block], target: Target, live: &mut Live) {
        let after = std::mem::take(live);
        blocks.iter().for_each(|block| live.extend(self.block(block, target, &after)));
    }

    /// A thunk takes over what it captures. One that may run again must leave that as it is.
    fn thunk(&mut self, body: &'a Block, sharing: Sharing, target: Target, live: &mut Live) {
        let outer = std::mem::take(&mut self.in_handlers);
        let receiver = Receiver::keeping(target.receiver.is_shared);
        let captured = self.block(body, Target { receiver, ..target }, &Live::default());
        self.in_handlers = outer;
        let after = self.copy(live);
        for var in captured {
            if sharing == Sharing::Repeated {
                self.rules.assume(self.is_shared(var));
            }
            let mut others = self.copy(&after);
            self.pass([(var.into(), Receiver::keeping(self.is_shared(var)))], &mut others);
            live.insert(var);
        }
    }

    fn expr(&mut self, expr: &'a Expr, target: Target, live: &mut Live) {
        let (result, places) = (target.receiver.is_shared, &self.flow.places);
        let kept = |atom: &Atom| (*atom, Receiver::keeping(self.unknown));
        let all_kept: Vec<_> = expr.operands.iter().map(kept).collect();
        if expr.op.leaves() {
            live.clear();
        }
        live.extend(&self.in_handlers);
        match expr.view() {
            View::Atom(atom) | View::Force(atom) => self.pass([(atom, target.receiver)], live),
            View::Construct { constructor, fields } | View::Cell { constructor, fields } => {
                let field = |(index, &atom)| {
                    (atom, Receiver::keeping(self.field(Some(target.place), constructor, index)))
                };
                let fields: Vec<_> = fields.iter().enumerate().map(field).collect();
                self.pass(fields, live)
            }
            View::Fill { constructor, cell, value } => {
                let last = self.flow.program.constructors[constructor].fields.len() - 1;
                let field = self.field(places.atom(self.function, cell), constructor, last);
                self.pass([(value, Receiver::keeping(field))], live)
            }
            View::Match { value, constructors, arms, .. } => {
                for (&constructor, arm) in constructors.iter().zip(arms) {
                    for (index, &part) in arm.params.iter().enumerate() {
                        let field =
                            self.field(places.atom(self.function, value), constructor, index);
                        self.rules.imply(field, self.is_shared(part));
                        self.derive(part, value);
                    }
                }
                self.branches(&expr.blocks, target, live)
            }
            View::Peek { subject, finished, .. } => {
                self.derive(finished.params[0], subject);
                self.branches(&expr.blocks, target, live)
            }
            View::Block(_) | View::If { .. } | View::Attempt { .. } => {
                self.branches(&expr.blocks, target, live)
            }
            View::Join(scope) => {
                for (label, block) in scope.bindings().rev() {
                    let needed = self.block(block, target, live);
                    self.labels.insert(label, (&block.params, needed));
                }
                *live = self.block(scope.body, target, live);
            }
            View::Jump { label, arguments } => {
                let (params, needed) = self.labels[&label].clone();
                live.extend(self.copy(&needed));
                let receivers: Vec<_> = params.iter().map(|&it| self.local(it).receiver).collect();
                self.pass(arguments.iter().copied().zip(receivers), live)
            }
            View::Try(scope) => {
                let payloads = scope.targets.iter().flat_map(|handler| &handler.params);
                payloads.for_each(|&payload| self.rules.assume(self.is_shared(payload)));
                let mut needed = self.copy(live);
                self.branches(scope.targets, target, &mut needed);
                needed.extend(&self.in_handlers);
                let outer = std::mem::replace(&mut self.in_handlers, needed);
                *live = self.block(scope.body, target, live);
                self.in_handlers = outer;
            }
            View::Thunk { sharing, body } => self.thunk(body, sharing, target, live),
            View::Recursive(scope) => {
                *live = self.block(scope.body, target, live);
                for (var, thunk) in scope.bindings() {
                    self.rules.assume(self.is_shared(var));
                    let body = thunk.tail.suspended().expect("thunks are lifted last");
                    self.thunk(body, Sharing::Repeated, self.local(var), live);
                }
                scope.body.params.iter().for_each(|var| _ = live.remove(var));
            }
            View::Call { function, .. } => {
                self.rules.imply(self.shared.of(places.result(function)), result);
                let lent = self.flow.program.arguments(expr).map(|(callee, param, argument)| {
                    let param = places.var(callee, param);
                    let escapes = self.escapes.of(param);
                    (
                        argument,
                        Receiver { is_shared: self.shared.of(param), escapes, keeps: escapes },
                    )
                });
                self.pass(lent.collect::<Vec<_>>(), live)
            }
            View::Primitive { primitive: Primitive::ArraySet, operands: &[_, element, array] } => {
                let is_shared = self.rules.claim();
                self.rules.imply(is_shared, result);
                self.updates.push((expr, is_shared));
                self.pass(
                    [
                        (element, Receiver::keeping(self.unknown)),
                        (array, Receiver::keeping(is_shared)),
                    ],
                    live,
                )
            }
            View::Primitive { primitive: Primitive::NewArray | Primitive::EmptyArray, .. } => {
                self.pass(all_kept, live)
            }
            View::Primitive { primitive, .. }
                if primitive == Primitive::ArrayGet || !primitive.row().result.may_share() =>
            {
                self.rules.assume(result)
            }
            View::Arithmetic { .. } | View::Fail { .. } | View::Origin { .. } => {}
            View::Throw { .. } | View::Abort { .. } => self.pass(all_kept, live),
            View::Primitive { .. }
            | View::Closure { .. }
            | View::Suspend { .. }
            | View::Apply { .. }
            | View::Delimit { .. }
            | View::Capture { .. }
            | View::Resume { .. }
            | View::Residual { .. } => {
                self.rules.assume(result);
                self.pass(all_kept, live)
            }
        }
        live.extend(expr.operands.iter().filter_map(|&atom| self.tracked(atom)));
    }
}
