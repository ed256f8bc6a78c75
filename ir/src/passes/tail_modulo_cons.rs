//! Recursion under a constructor becomes a loop: tail recursion modulo cons.
//!
//! ```text
//! f n = n :: f (n - 1)   ⇒   f n = let c = n :: _ in loop (n - 1) c; c
//!                            loop n last = let c = n :: _ in fill last c; loop (n - 1) c
//! ```
//!
//! The loop makes each cell before its last field is known, and fills that in on the next turn. Only
//! allocations change places with the call, and nothing can see a cell until it is whole, so answers
//! and time are kept. A cell holds what the frame that it replaces did. A continuation could resume
//! twice into one cell, so only programs, which have none, are transformed.

use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::unit::Mode;

/// The loop is a second copy of the function.
const MAX_SIZE: usize = 400;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    if !program.mode.is_typed() {
        return 0;
    }
    let (graph, before) = (cache.of(program), program.functions.len());
    for id in graph.bottom_up.iter().copied().filter(|&id| graph.uses[id].breaks_loop) {
        let looping = program.next_function(0);
        let function = &mut program.functions[id];
        let finder = Finder { function: id, uses: function.use_counts(), mode: program.mode };
        let exits = function.body.exits().unwrap_or_default();
        let Some((_, constructor)) = exits.iter().find_map(|exit| finder.find(exit)) else {
            continue;
        };
        // An endless recursion is best reported as one, by the stack's limit.
        let ends = exits.iter().any(|exit| finder.find(exit).is_none());
        if function.body.size() > MAX_SIZE || !ends {
            continue;
        }
        let mut copy =
            Function { name: format!("{}.loop", function.name).into(), ..function.clone() };
        let recursion = |exit: &Block| {
            finder.find(exit).filter(|&(_, found)| found == constructor).map(|(at, _)| at)
        };

        for exit in function.body.exits_mut().unwrap_or_default() {
            if let Some(at) = recursion(exit) {
                let (whole, rest) = open(exit, at, looping, &mut function.vars);
                exit.lets.push(Let { var: function.vars.unknown(), value: rest });
                exit.tail = Expr::atom(whole);
            }
        }

        let unfilled = copy.vars.fresh(Representation::Pointer);
        copy.body.params.push(unfilled);
        for exit in copy.body.exits_mut().unwrap_or_default() {
            if exit.tail.op == Op::Call(id) {
                exit.tail.op = Op::Call(looping);
                exit.tail.operands.push(unfilled.into());
                continue;
            }
            let (value, rest) = match recursion(exit) {
                Some(at) => open(exit, at, looping, &mut copy.vars),
                None => (exit.name_result(&mut copy.vars), Expr::atom(Atom::UNIT)),
            };
            let fill = Expr::new(Op::Fill(constructor), [unfilled.into(), value.into()], copy.span);
            exit.lets.push(Let { var: copy.vars.unknown(), value: fill });
            exit.tail = rest;
        }
        program.functions.push(copy);
    }
    program.functions.len() - before
}

struct Finder {
    function: FunId,
    uses: UseCounts,
    mode: Mode,
}

impl Finder {
    /// The index of a recursive call that only allocation follows, and the constructor whose last
    /// field alone uses its result.
    fn find(&self, exit: &Block) -> Option<(usize, ConId)> {
        let at = exit.lets.iter().rposition(|step| !step.value.is_total(self.mode))?;
        let Let { var, value } = &exit.lets[at];
        let is_candidate = value.op == Op::Call(self.function)
            && self.uses[*var] == 1
            && matches!(exit.tail.op, Op::Construct(_));
        let user = exit
            .exprs()
            .skip(at + 1)
            .find(|expr| is_candidate && expr.operands.last() == Some(&(*var).into()))?;
        // Any other user of the cell could be simplified to look inside it.
        let is_plain = exit.exprs().skip(at + 1).all(|expr| expr.blocks.is_empty());
        if let (&Op::Construct(constructor), true) = (&user.op, is_plain) {
            Some((at, constructor))
        } else {
            None
        }
    }
}

/// Takes the call out of a block, leaving its cell unfilled. Returns the block's value, and the call
/// of the loop that fills the cell.
fn open(exit: &mut Block, at: usize, looping: FunId, vars: &mut Vars) -> (Var, Expr) {
    let whole = exit.name_result(vars);
    let Let { var: result, value: mut call } = exit.lets.remove(at);
    for Let { var: cell, value } in &mut exit.lets[at..] {
        if let Op::Construct(constructor) = value.op
            && value.operands.pop_if(|last| *last == result.into()).is_some()
        {
            value.op = Op::Cell(constructor);
            call.op = Op::Call(looping);
            call.operands.push((*cell).into());
        }
    }
    (whole, call)
}
