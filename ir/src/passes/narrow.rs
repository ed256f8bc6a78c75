//! Narrows polymorphic code to the [types that its values are seen to have](crate::analysis::flow_types).
//!
//! ```text
//! if words a b then a < b else %Compare a b   ⇒   a < b              where only numbers get there
//! if words a b then a < b else %Compare a b   ⇒   %Compare a b       where plain objects do
//! %Compare a b                                ⇒   %ComparePlain a b  where no function or thunk does
//! ```
//!
//! A variable that only words reach gets that representation, which the other passes then use. The
//! second rule lets the simplifier see that `a < b` and `a > b` need only one comparison.
//!
//! It assumes that every caller is in sight. Each comparison gives the same answer in at most a few more
//! steps, and no step moves.

use crate::analysis::call_graph::GraphCache;
use crate::analysis::flow::Flow;
use crate::analysis::flow_types::Trait;
use crate::tree::*;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let graph = cache.of(program);
    if !program.has_flow_types() || !graph.has_comparison {
        return 0;
    }
    let Flow { places, types, .. } = Flow::with_types(program, graph);
    let (types, mut rewrites) = (types.expect("a typed program has flow types"), 0);
    for &id in &graph.bottom_up {
        let Function { body, vars, .. } = &mut program.functions[id];
        let has = |atom: Atom, wanted| types.has(types.of_atom(&places, id, atom), wanted);
        for var in vars.all().filter(|&var| !has(var.into(), Trait::Object)) {
            vars.refine(var.into(), Representation::Word);
        }
        body.rewrite(&mut |expr| {
            match expr.view() {
                View::If { condition: Condition::AreWords { left, right, .. }, .. }
                    if vars.is_word(left) && vars.is_word(right) =>
                {
                    expr.decide(true)
                }
                View::If { condition: Condition::AreWords { left, right, .. }, .. }
                    if [left, right]
                        .iter()
                        .all(|&it| has(it, Trait::Object) && !has(it, Trait::Impure)) =>
                {
                    expr.decide(false)
                }
                View::Primitive { primitive: Primitive::Compare | Primitive::Order, operands }
                    if !operands.iter().any(|&operand| has(operand, Trait::Impure)) =>
                {
                    expr.op = Op::Primitive(Primitive::ComparePlain)
                }
                _ => return,
            }
            rewrites += 1;
        });
    }
    rewrites
}
