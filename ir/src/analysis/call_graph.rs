//! Which functions the entry reaches, and how.

use crate::tree::*;
use ltry_frontend::index::Table;

#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub calls: u32,
    /// Closures and thunks that are made of it.
    pub allocations: u32,
    /// The fewest arguments that one of its closures holds. The rest come from unknown callers.
    pub fewest_captured: Option<usize>,
    /// Every cycle of references has a function so marked, which is never inlined.
    pub breaks_loop: bool,
}

pub struct CallGraph {
    /// The reachable functions, each after those that it refers to, cycles apart.
    pub bottom_up: Vec<FunId>,
    pub uses: Table<FunId, Uses>,
    /// Which of the operations that call for an analysis the reachable code has.
    pub has_application: bool,
    pub has_escape_check: bool,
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
            has_application: false,
            has_escape_check: false,
        };
        let mut visits = Table::filled(count, Visit::Unseen);
        let mut expanded = Table::filled(program.statics.len(), false);
        let mut steps = vec![Step::Enter(program.entry)];
        graph.uses[program.entry].fewest_captured = Some(0);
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
                        graph.record(program, expr, &mut expanded, &mut steps);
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
        expr: &Expr,
        expanded: &mut Table<StaticId, bool>,
        steps: &mut Vec<Step>,
    ) {
        let mut allocate = |id: FunId, captured: usize| {
            let uses = &mut self.uses[id];
            uses.allocations += 1;
            uses.fewest_captured = Some(uses.fewest_captured.map_or(captured, |n| n.min(captured)));
            steps.push(Step::Enter(id));
        };
        let mut constants = Vec::new();
        for operand in &expr.operands {
            if let &Atom::Constant(constant @ Constant::Static(_)) = operand {
                constants.push(constant);
            }
        }
        while let Some(constant) = constants.pop() {
            let Constant::Static(id) = constant else { continue };
            let first = !std::mem::replace(&mut expanded[id], true);
            match &program.statics[id] {
                &Static::Thunk(function) => allocate(function, 0),
                Static::Closure(function, captured) if first => {
                    allocate(*function, captured.len());
                    constants.extend(captured);
                }
                Static::Construct(_, fields) if first => constants.extend(fields),
                _ => {}
            }
        }
        match expr.op {
            Op::Closure(id) | Op::Suspend(id, _) => allocate(id, expr.operands.len()),
            Op::Call(id) => {
                self.uses[id].calls += 1;
                steps.push(Step::Enter(id));
            }
            Op::Apply => self.has_application = true,
            Op::If(Test::Mentions) => self.has_escape_check = true,
            _ => {}
        }
    }

    /// Empties the functions that nothing reaches, so that no pass spends time on them.
    pub fn discard_unreachable(&self, program: &mut Program) {
        for (id, uses) in self.uses.iter().filter(|&(id, _)| id != program.entry) {
            let function = &mut program.functions[id];
            if uses.calls + uses.allocations == 0 && function.var_count > 0 {
                (function.body, function.var_count) = (Block::of(Expr::atom(Atom::UNIT)), 0);
            }
        }
    }

    /// The parameters of a function that no call or closure in the program is seen to supply.
    pub fn supplied_unseen<'a>(&self, program: &'a Program, id: FunId) -> &'a [Var] {
        let params = &program.functions[id].body.params;
        self.uses[id].fewest_captured.map_or(&[], |captured| &params[captured..])
    }
}
