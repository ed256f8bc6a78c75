//! Which functions the entry reaches, and how.

use crate::tree::*;
use ltry_frontend::index::Table;
use std::cell::OnceCell;

#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub calls: u32,
    /// Closures and thunks that are made of it.
    pub allocations: u32,
    /// The fewest arguments that one of its closures holds. The rest come from unknown callers.
    pub fewest_captured: Option<usize>,
    /// Every cycle of references has a function so marked, which is never inlined.
    pub breaks_loop: bool,
    /// It is the body of a shared definition's thunk.
    pub is_definition: bool,
}

#[derive(Clone, Copy)]
pub struct Call {
    pub caller: FunId,
    pub callee: FunId,
}

pub struct CallGraph {
    /// The reachable functions, each after those that it refers to, cycles apart.
    pub bottom_up: Vec<FunId>,
    pub uses: Table<FunId, Uses>,
    pub calls: Vec<Call>,
    /// Which of the operations that call for an analysis the reachable code has.
    pub has_application: bool,
    pub has_comparison: bool,
    pub has_array_update: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unseen,
    Open,
    Done,
}

enum Step {
    Enter(FunId),
    Leave(FunId),
}

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        let count = program.functions.len();
        let mut graph = CallGraph {
            bottom_up: Vec::new(),
            uses: Table::filled(count, Uses::default()),
            calls: Vec::new(),
            has_application: false,
            has_comparison: false,
            has_array_update: false,
        };
        let mut visits = Table::filled(count, Visit::Unseen);
        let mut expanded = Table::filled(program.statics.len(), false);
        let mut steps = vec![Step::Enter(program.entry)];
        graph.uses[program.entry].fewest_captured = Some(0);
        program.generic.iter().for_each(|&id| graph.uses[id].breaks_loop = true);
        while let Some(step) = steps.pop() {
            match step {
                Step::Leave(id) => {
                    visits[id] = Visit::Done;
                    graph.bottom_up.push(id);
                }
                Step::Enter(id) if visits[id] == Visit::Unseen => {
                    visits[id] = Visit::Open;
                    steps.push(Step::Leave(id));
                    program.functions[id].body.visit(&mut |expr| {
                        graph.record(program, id, expr, &mut expanded, &mut steps);
                    });
                }
                Step::Enter(id) => graph.uses[id].breaks_loop |= visits[id] == Visit::Open,
            }
        }
        graph
    }

    fn record(
        &mut self,
        program: &Program,
        caller: FunId,
        expr: &Expr,
        expanded: &mut Table<StaticId, bool>,
        steps: &mut Vec<Step>,
    ) {
        let is_static = |constant: &Constant| matches!(constant, Constant::Static(_));
        let mut constants: Vec<Constant> =
            expr.operands.iter().filter_map(|atom| atom.constant().filter(is_static)).collect();
        while let Some(constant) = constants.pop() {
            let Constant::Static(id) = constant else { continue };
            let first = !std::mem::replace(&mut expanded[id], true);
            match &program.statics[id] {
                &Static::Thunk(function) => {
                    self.uses[function].is_definition = true;
                    self.allocate(function, 0, steps);
                }
                Static::Closure(function, captured) if first => {
                    self.allocate(*function, captured.len(), steps);
                    constants.extend(captured);
                }
                Static::Construct(_, fields) if first => constants.extend(fields),
                Static::Closure(..) | Static::Construct(..) => {}
                Static::String(_) | Static::Float(_) | Static::Integer(_) => {}
            }
        }
        if let Op::Call(callee) = expr.op {
            self.uses[callee].calls += 1;
            self.calls.push(Call { caller, callee });
            steps.push(Step::Enter(callee));
        } else if let Some(function) = expr.op.function() {
            self.allocate(function, expr.operands.len(), steps);
        }
        self.has_application |= matches!(expr.op, Op::Apply);
        self.has_comparison |= matches!(
            expr.op,
            Op::If(Test::AreWords(_)) | Op::Primitive(Primitive::Compare | Primitive::Order)
        );
        self.has_array_update |= expr.op == Op::Primitive(Primitive::ArraySet);
    }

    fn allocate(&mut self, function: FunId, captured: usize, steps: &mut Vec<Step>) {
        let uses = &mut self.uses[function];
        uses.allocations += 1;
        uses.fewest_captured = Some(uses.fewest_captured.map_or(captured, |n| n.min(captured)));
        steps.push(Step::Enter(function));
    }

    pub fn is_reachable(&self, function: FunId) -> bool {
        let uses = self.uses[function];
        uses.calls > 0 || uses.fewest_captured.is_some()
    }

    /// Empties the functions that nothing reaches, so that no pass spends time on them.
    pub fn discard_unreachable(&self, program: &mut Program) {
        for id in program.functions.ids().filter(|&id| !self.is_reachable(id)) {
            let function = &mut program.functions[id];
            if !function.is_empty() {
                *function = Function::new(function.name.clone(), function.span, function.budget);
            }
        }
    }

    /// The parameters of a function that no call or closure in the program is seen to supply.
    pub fn supplied_unseen<'a>(&self, program: &'a Program, id: FunId) -> &'a [Var] {
        let params = &program.functions[id].body.params;
        self.uses[id].fewest_captured.map_or(&[], |captured| &params[captured..])
    }
}

/// The call graph of a program, made when it is first asked for. It is dropped when a pass rewrites
/// something, so that those that rewrite nothing can share it.
#[derive(Default)]
pub struct GraphCache(OnceCell<CallGraph>);

impl GraphCache {
    pub fn of(&self, program: &Program) -> &CallGraph {
        self.0.get_or_init(|| CallGraph::of(program))
    }
}
