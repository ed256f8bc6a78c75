//! Marks the functions that end in building a tuple or a record, so that they can return its fields.
//!
//! ```text
//! f n = … (a, b)                        ReturnFields a b
//! match f 9 of (x, y) -> …      ⇒       Call x ← f 9; Receive y
//! ```
//!
//! Code generation gives such a function a second entry, for the callers that only take the object
//! apart. Every other caller has the first.
//!
//! Data has no identity, so answers are kept. A return takes at most a few more steps, and the fields
//! hold no more than their object did. A tail call stays one if its callee is marked too. Any other
//! callee leads back to none that is, so a chain of tail calls gains one frame at most.

use crate::analysis::call_graph::GraphCache;
use crate::analysis::solver::summarise;
use crate::tree::*;
use ltry_frontend::constructor::ConId;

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

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    // Otherwise a force, too, has to stay a tail call.
    if !program.forces_once() {
        return 0;
    }
    let built = |constructor: ConId| {
        let declared = &program.constructors[constructor];
        let fits = declared.is_alone() && declared.fields.len() <= MAX_RESULTS;
        if fits { Returns::New(constructor) } else { Returns::Whole }
    };
    let graph = cache.of(program);
    let returns = summarise(graph, Returns::Never, |id, known| {
        let of_exit = |block: &Block| match (returned(block), &block.tail.op) {
            (&Op::Construct(constructor), _) => built(constructor),
            (_, &Op::Call(callee)) => known[callee],
            (_, Op::Apply) => Returns::Whole,
            (_, op) if op.leaves() => Returns::Never,
            _ => Returns::Old,
        };
        program.functions[id].body.last_blocks().map(of_exit).fold(Returns::Never, Returns::or)
    });
    let mut marked = 0;
    for (id, &returns) in returns.iter().filter(|&(id, _)| graph.uses[id].calls > 0) {
        if let Returns::New(constructor) = returns {
            (program.functions[id].builds, marked) = (Some(constructor), marked + 1);
        }
    }
    marked
}

/// The operator that gives a block its value, if that is in its last `let` or its tail.
fn returned(block: &Block) -> &Op {
    match (block.lets.last(), block.tail.view()) {
        (Some(last), View::Atom(atom)) if atom == last.var.into() => &last.value.op,
        _ => &block.tail.op,
    }
}
