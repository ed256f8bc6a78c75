//! The lists of a [`Flow`], and the one walk that makes them.

use crate::analysis::call_graph::CallGraph;
use crate::analysis::flow_types::FlowTypes;
use crate::analysis::places::{Place, Places};
use crate::analysis::solver::{Claims, Implications};
use crate::tree::*;
use ltry_frontend::index::Table;
use ltry_frontend::{descend, ids};
use rustc_hash::FxHashMap;

/// A variable is traced through at most so many thunks and tries, to keep the lists linear in size.
const TRACED_NESTING: usize = 64;

ids! {
    RegionId;
}

#[derive(Clone, Copy, PartialEq)]
pub enum RegionKind {
    Function,
    /// A function that runs as the thunk of a shared definition.
    Definition,
    Thunk,
    Try,
}

/// Code that is given some values from outside, and can reach no others.
pub struct Region {
    pub kind: RegionKind,
    pub function: FunId,
    pub parent: Option<RegionId>,
    /// The function's code, or where the thunk or the value of the `try` goes.
    pub holder: Place,
    /// Where the value of its body goes.
    pub result: Place,
    /// The holder of the function or thunk that is running when its code does.
    pub activation: Place,
    /// Whether [`Flow::captures`] lacks some of what it is given.
    pub is_untraced: bool,
}

/// An expression that does not just pass a value on, and where its own value goes.
pub struct Step<'a> {
    pub expr: &'a Expr,
    pub function: FunId,
    pub region: RegionId,
    pub target: Place,
}

pub struct Flow<'a> {
    pub program: &'a Program,
    pub graph: &'a CallGraph,
    pub places: Places,
    /// What one place holds, value or thunk, goes unchanged to another. Fields are not followed.
    pub moves: Vec<(Place, Place)>,
    /// Likewise for the static objects that are no thunks.
    pub static_moves: Vec<(StaticId, Place)>,
    pub regions: Table<RegionId, Region>,
    /// What each thunk and `try` uses from outside it.
    pub captures: Vec<(RegionId, Place)>,
    /// The code of each function and shared definition that a region refers to.
    pub mentions: Vec<(RegionId, Place)>,
    pub steps: Vec<Step<'a>>,
    /// They are inferred only for a typed program, and only if something needs them.
    pub types: Option<FlowTypes>,
    /// For each [outcome](Places::outcome), the functions that an application may reach, each with
    /// the position of the parameter that its first argument goes to.
    pub callees: FxHashMap<Place, Vec<(FunId, usize)>>,
    /// Each outcome, with that of applying its results in turn.
    pub further_outcomes: Vec<(Place, Place)>,
}

impl<'a> Flow<'a> {
    /// Without what passes through applications.
    pub fn of_known_calls(program: &'a Program, graph: &'a CallGraph) -> Flow<'a> {
        let mut flow = Flow {
            program,
            graph,
            places: Places::of(program, graph),
            moves: Vec::new(),
            static_moves: Vec::new(),
            regions: Table::default(),
            captures: Vec::new(),
            mentions: Vec::new(),
            steps: Vec::new(),
            types: None,
            callees: FxHashMap::default(),
            further_outcomes: Vec::new(),
        };
        for &function in &graph.bottom_up {
            let vars = &program.functions[function].vars;
            let (known_to, targets) = (vars.table(RegionId(0)), vars.table(None));
            Walk { flow: &mut flow, function, open: Vec::new(), known_to, targets }.function();
        }
        flow
    }

    /// A claim for each place, which goes with a value wherever it moves.
    pub fn moving_claims(&self, rules: &mut Implications) -> Claims<Place> {
        let claims = rules.claims(self.places.count());
        self.moves.iter().for_each(|&(from, to)| rules.imply(claims.of(from), claims.of(to)));
        claims
    }

    /// Which places are variables that have one of some representations.
    pub fn represented_as(&self, wanted: &[Representation]) -> Table<Place, bool> {
        let mut is_wanted = Table::filled(self.places.count(), false);
        for &id in &self.graph.bottom_up {
            let vars = &self.program.functions[id].vars;
            vars.all().for_each(|var| {
                is_wanted[self.places.var(id, var)] = wanted.contains(&vars.representation(var))
            });
        }
        is_wanted
    }

    pub fn place(&self, step: &Step, atom: impl Into<Atom>) -> Option<Place> {
        self.places.atom(step.function, atom.into())
    }

    pub fn operands<'s>(&'s self, step: &'s Step) -> impl Iterator<Item = Place> + 's {
        step.expr.operands.iter().filter_map(|&atom| self.place(step, atom))
    }
}

struct Walk<'a, 'f> {
    flow: &'f mut Flow<'a>,
    function: FunId,
    /// The regions around the current point, the innermost last.
    open: Vec<RegionId>,
    /// The open regions up to this id have bound each variable, or are known to capture it.
    known_to: Table<Var, RegionId>,
    targets: Table<Var, Option<&'a Block>>,
}

impl<'a> Walk<'a, '_> {
    fn function(mut self) {
        let Flow { program, graph, ref places, .. } = *self.flow;
        let (id, uses) = (self.function, graph.uses[self.function]);
        let (code, result) = (places.code(id), places.result(id));
        let kind = if uses.is_definition { RegionKind::Definition } else { RegionKind::Function };
        self.region(kind, code, result, |this| this.block(&program.functions[id].body, result));
    }

    fn var(&self, var: Var) -> Place {
        self.flow.places.var(self.function, var)
    }

    fn innermost(&self) -> RegionId {
        *self.open.last().expect("a function is a region")
    }

    fn region(
        &mut self,
        kind: RegionKind,
        holder: Place,
        result: Place,
        inside: impl FnOnce(&mut Self),
    ) {
        let (parent, regions) = (self.open.last().copied(), &mut self.flow.regions);
        let outer = parent.filter(|_| kind == RegionKind::Try);
        let activation = outer.map_or(holder, |outer| regions[outer].activation);
        self.open.push(regions.push(Region {
            kind,
            function: self.function,
            parent,
            holder,
            result,
            activation,
            is_untraced: false,
        }));
        inside(self);
        self.open.pop();
    }

    fn block(&mut self, block: &'a Block, target: Place) {
        block.params.iter().for_each(|&param| self.known_to[param] = self.innermost());
        for Let { var, value } in &block.lets {
            self.expr(value, self.var(*var));
            self.known_to[*var] = self.innermost();
        }
        self.expr(&block.tail, target);
    }

    fn pass(&mut self, atom: Atom, to: Place) {
        match (self.flow.places.atom(self.function, atom), atom.constant()) {
            (Some(from), _) => self.flow.moves.push((from, to)),
            (None, Some(Constant::Static(id))) => self.flow.static_moves.push((id, to)),
            (None, _) => {}
        }
    }

    fn mention(&mut self, atom: Atom) {
        let Some(place) = self.flow.places.atom(self.function, atom) else { return };
        let innermost = self.innermost();
        let Atom::Var(var) = atom else { return self.flow.mentions.push((innermost, place)) };
        if self.known_to[var] >= innermost {
            return;
        }
        let known = std::mem::replace(&mut self.known_to[var], innermost);
        let mut unaware = self.open.iter().rev().copied().take_while(|&region| region > known);
        self.flow
            .captures
            .extend(unaware.by_ref().take(TRACED_NESTING).map(|region| (region, place)));
        if unaware.next().is_some() {
            // Marking all the way out means that the next marking can stop at the first mark.
            for &region in self.open[1..].iter().rev().skip(TRACED_NESTING) {
                if std::mem::replace(&mut self.flow.regions[region].is_untraced, true) {
                    break;
                }
            }
        }
    }

    fn blocks(&mut self, blocks: &'a [Block], target: Place) {
        blocks.iter().for_each(|block| descend(|| self.block(block, target)));
    }

    fn expr(&mut self, expr: &'a Expr, target: Place) {
        expr.operands.iter().for_each(|&atom| self.mention(atom));
        let step = Step { expr, function: self.function, region: self.innermost(), target };
        let code = expr.op.function().map(|callee| (step.region, self.flow.places.code(callee)));
        self.flow.mentions.extend(code);
        for (callee, param, argument) in self.flow.program.arguments(expr) {
            self.pass(argument, self.flow.places.var(callee, param));
        }
        match expr.view() {
            View::Atom(atom) => return self.pass(atom, target),
            View::Jump { label, arguments } => {
                let params =
                    &self.targets[label].expect("a label is bound around its jumps").params;
                let pairs = params.iter().zip(arguments);
                return pairs.for_each(|(&param, &argument)| self.pass(argument, self.var(param)));
            }
            View::Join(scope) => {
                scope.bindings().for_each(|(label, block)| self.targets[label] = Some(block));
                return self.blocks(&expr.blocks, target);
            }
            View::Block(_) | View::If { .. } => return self.blocks(&expr.blocks, target),
            View::Match { .. } | View::Attempt { .. } | View::Peek { .. } => {
                self.blocks(&expr.blocks, target)
            }
            View::Thunk { body, .. } => {
                let result = self.flow.places.add();
                self.region(RegionKind::Thunk, target, result, |this| {
                    descend(|| this.block(body, result))
                });
            }
            View::Try(scope) => {
                for &payload in scope.targets.iter().flat_map(|handler| &handler.params) {
                    self.flow.moves.push((Place::PAYLOAD, self.var(payload)));
                }
                self.region(RegionKind::Try, target, target, |this| {
                    this.blocks(&expr.blocks, target)
                });
            }
            View::Recursive(scope) => {
                descend(|| self.block(scope.body, target));
                scope.bindings().for_each(|(var, thunk)| self.expr(&thunk.tail, self.var(var)));
            }
            View::Throw { payload, .. } => self.pass(payload, Place::PAYLOAD),
            View::Force(_)
            | View::Arithmetic { .. }
            | View::Primitive { .. }
            | View::Construct { .. }
            | View::Cell { .. }
            | View::Fill { .. }
            | View::Closure { .. }
            | View::Suspend { .. }
            | View::Call { .. }
            | View::Apply { .. }
            | View::Fail { .. }
            | View::Delimit { .. }
            | View::Capture { .. }
            | View::Abort { .. }
            | View::Resume { .. }
            | View::Residual { .. }
            | View::Origin { .. } => {}
        }
        self.flow.steps.push(step);
    }
}
