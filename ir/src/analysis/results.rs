//! Which functions end in building a tuple or a record, and which variables are only taken apart.
//!
//! Code generation then returns the fields in place of the object. Thunks must have been lifted.

use super::call_graph::CallGraph;
use super::solver::summarise;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::index::Table;

/// The most fields that a function returns at once.
pub const MAX_RESULTS: usize = 8;

/// What a function returns, on all its paths together.
#[derive(Clone, Copy, PartialEq)]
enum Returns {
    Never,
    /// Only objects that it has not built.
    Old,
    /// On some path, a new object of the only constructor of its type.
    New(ConId),
    /// Something else that is new, or the result of an application, which must stay a tail call.
    Whole,
}

impl Returns {
    fn or(self, other: Returns) -> Returns {
        match (self, other) {
            (Returns::Never, any) | (any, Returns::Never) => any,
            (Returns::Old, any) | (any, Returns::Old) => any,
            _ if self == other => self,
            _ => Returns::Whole,
        }
    }
}

pub struct Results(Table<FunId, Returns>);

impl Results {
    pub fn of(program: &Program, graph: &CallGraph) -> Results {
        // Otherwise a force, too, has to stay a tail call.
        if !program.forces_once() {
            return Results(Table::filled(program.functions.len(), Returns::Whole));
        }
        let built = |constructor: ConId| {
            let declared = &program.constructors[constructor];
            let fits = declared.siblings == 1 && declared.fields.len() <= MAX_RESULTS;
            if fits { Returns::New(constructor) } else { Returns::Whole }
        };
        Results(summarise(graph, Returns::Never, |id, known| {
            let of_exit = |block: &Block| match (returned(block), &block.tail.op) {
                (&Op::Construct(constructor), _) => built(constructor),
                (_, &Op::Call(callee)) => known[callee],
                (_, Op::Apply) => Returns::Whole,
                (_, op) if op.leaves() => Returns::Never,
                _ => Returns::Old,
            };
            exits(&program.functions[id].body).map(of_exit).fold(Returns::Never, Returns::or)
        }))
    }

    /// The constructor whose fields a function is worth asking for.
    pub fn built_by(&self, function: FunId) -> Option<ConId> {
        if let Returns::New(constructor) = self.0[function] { Some(constructor) } else { None }
    }
}

/// The operator that gives a block its value, if that is in its last `let` or its tail.
fn returned(block: &Block) -> &Op {
    match (block.lets.last(), block.tail.view()) {
        (Some(last), View::Atom(atom)) if atom == last.var.into() => &last.value.op,
        _ => &block.tail.op,
    }
}

/// The blocks whose tails give a function its result.
fn exits(body: &Block) -> impl Iterator<Item = &Block> {
    let mut pending = vec![body];
    std::iter::from_fn(move || {
        loop {
            let block = pending.pop()?;
            let Expr { op, blocks, .. } = &block.tail;
            if blocks.is_empty() {
                return Some(block);
            }
            pending.extend(if *op == Op::Recursive { &blocks[..1] } else { blocks });
        }
    })
}

/// For each variable, whether it is only ever matched, or else returned by a function that gives fields.
pub fn needed_in_parts(function: &Function, gives_fields: bool) -> Table<Var, bool> {
    let mut whole_uses = function.use_counts();
    function.body.visit(&mut |expr| {
        if let View::Match { constructors: [_], default: None, .. } = expr.view() {
            expr.vars().for_each(|var| whole_uses[var] -= 1);
        }
    });
    for exit in exits(&function.body).filter(|it| gives_fields && it.tail.op == Op::Atom) {
        exit.tail.vars().for_each(|var| whole_uses[var] -= 1);
    }
    whole_uses.values().iter().map(|&uses| uses == 0).collect()
}
