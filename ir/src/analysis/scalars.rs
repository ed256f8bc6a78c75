//! Which variables of a typed program only ever stand for an `Int` or a `Char`, followed across
//! calls, jumps, thunks and fields. Types cannot tell that inside a polymorphic function.

use super::call_graph::CallGraph;
use super::implications::{Claim, Implications, PerVar};
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use rustc_hash::FxHashMap;

/// Each claim is that a value may be something else.
pub struct Scalars {
    vars: PerVar,
    holds: Table<Claim, bool>,
}

impl Scalars {
    /// For a program whose constants have not been hoisted.
    pub fn of(program: &Program, graph: &CallGraph) -> Scalars {
        let mut rules = Implications::default();
        let mut flow = Flow {
            program,
            vars: rules.per_var(program, &graph.bottom_up),
            returns: rules.per_function(program),
            fields: FxHashMap::default(),
            targets: FxHashMap::default(),
            function: program.entry,
            rules,
        };
        for &id in &graph.bottom_up {
            flow.function = id;
            flow.unknown(graph.supplied_unseen(program, id));
            flow.block(&program.functions[id].body, flow.returns[id]);
        }
        Scalars { vars: flow.vars, holds: flow.rules.solve() }
    }

    pub fn include(&self, function: FunId, var: Var) -> bool {
        !self.holds[self.vars.at(function, var)]
    }
}

struct Flow<'a> {
    program: &'a Program,
    rules: Implications,
    vars: PerVar,
    returns: Table<FunId, Claim>,
    fields: FxHashMap<(ConId, usize), Claim>,
    targets: FxHashMap<Var, &'a Block>,
    function: FunId,
}

impl<'a> Flow<'a> {
    fn claim(&self, atom: Atom) -> Claim {
        match (atom, self.program.shared_definition(atom)) {
            (Atom::Var(var), _) => self.vars.at(self.function, var),
            (Atom::Constant(Constant::Int(_) | Constant::Char(_)), _) => Claim::NEVER,
            (_, Some(definition)) => self.returns[definition],
            _ => Claim::ALWAYS,
        }
    }

    fn field(&mut self, constructor: ConId, index: usize) -> Claim {
        *self.fields.entry((constructor, index)).or_insert_with(|| self.rules.claim())
    }

    fn store(&mut self, value: Claim, constructor: ConId, index: usize) {
        let field = self.field(constructor, index);
        self.rules.imply(value, field);
    }

    fn unknown(&mut self, vars: &[Var]) {
        vars.iter().for_each(|&var| self.rules.imply(Claim::ALWAYS, self.claim(var.into())));
    }

    fn block(&mut self, block: &'a Block, result: Claim) {
        for Let { var, value } in &block.lets {
            self.expr(value, self.claim((*var).into()));
        }
        self.expr(&block.tail, result);
    }

    fn expr(&mut self, expr: &'a Expr, result: Claim) {
        self.bind(expr);
        let own = match expr.op {
            Op::Atom | Op::Force => self.claim(expr.operands[0]),
            Op::Call(callee) => self.returns[callee],
            Op::Arithmetic(_) | Op::Primitive(Primitive::Ord | Primitive::Chr) => Claim::NEVER,
            Op::Thunk(_) | Op::Try | Op::Recursive => Claim::NEVER,
            ref op if op.branches() || op.leaves() => Claim::NEVER,
            _ => Claim::ALWAYS,
        };
        self.rules.imply(own, result);
        expr.blocks.iter().for_each(|block| descend(|| self.block(block, result)));
    }

    /// What an expression gives to parameters and fields.
    fn bind(&mut self, expr: &'a Expr) {
        for (callee, param, argument) in self.program.arguments(expr) {
            self.rules.imply(self.claim(argument), self.vars.at(callee, param));
        }
        match expr.op {
            Op::Construct(constructor) | Op::Cell(constructor) => {
                for (index, &atom) in expr.operands.iter().enumerate() {
                    self.store(self.claim(atom), constructor, index);
                }
            }
            Op::Fill(constructor) => {
                let last = self.program.constructors[constructor].fields.len() - 1;
                self.store(self.claim(expr.operands[1]), constructor, last);
            }
            Op::Primitive(Primitive::Chars) => self.store(Claim::ALWAYS, ConId::CONS, 1),
            Op::Primitive(Primitive::ReadFile) => self.store(Claim::ALWAYS, ConId::PAIR, 1),
            Op::Match(ref constructors) => {
                for (&constructor, arm) in constructors.iter().zip(&expr.blocks) {
                    for (index, &var) in arm.params.iter().enumerate() {
                        let field = self.field(constructor, index);
                        self.rules.imply(field, self.claim(var.into()));
                    }
                }
            }
            Op::Join => self.targets.extend(expr.targets()),
            Op::Jump => {
                let target = expr.operands[0].var().map(|label| self.targets[&label]);
                let params = target.iter().flat_map(|target| &target.params);
                for (&param, &argument) in params.zip(&expr.operands[1..]) {
                    self.rules.imply(self.claim(argument), self.claim(param.into()));
                }
            }
            _ => expr.blocks.iter().for_each(|block| self.unknown(&block.params)),
        }
    }
}
