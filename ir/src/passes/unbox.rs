//! Drops a constructor that is alone in its type and has one strict field.
//!
//! ```text
//! m = State f; match m of State g -> apply g s   ⇒   m = f; g = m; apply g s
//! ```
//!
//! A monad's actions are then plain closures, which the other passes know what to do with.
//!
//! It assumes that every caller is in sight, and keeps a constructor whose values may be shown or
//! compared. Nothing else can tell such a box from its content, so answers are kept, and only work and
//! objects go.

use super::each_function;
use crate::analysis::call_graph::GraphCache;
use crate::analysis::flow::Flow;
use crate::analysis::flow_types::Trait;
use crate::tree::*;
use ltry_frontend::constructor::{ConId, Constructor, Field};
use rustc_hash::FxHashSet;

pub fn run(program: &mut Program, cache: &GraphCache) -> usize {
    let boxes = unobserved_boxes(program, cache);
    if boxes.is_empty() {
        return 0;
    }
    each_function(program, |function| {
        let mut rewrites = 0;
        function.body.rewrite(&mut |expr| {
            match expr.view() {
                View::Construct { constructor, .. } if boxes.contains(&constructor) => {
                    expr.op = Op::Atom
                }
                View::Match { value, constructors: [constructor], arms: [arm], .. }
                    if boxes.contains(constructor) =>
                {
                    let content = Let { var: arm.params[0], value: Expr::atom(value) };
                    let mut arm = expr.blocks[0].take().with_params([]);
                    arm.lets.insert(0, content);
                    *expr = Expr::block(arm, expr.span);
                }
                _ => return,
            }
            rewrites += 1;
        });
        rewrites
    })
}

fn is_box(constructor: &Constructor) -> bool {
    constructor.is_alone() && *constructor.fields == [Field::Strict]
}

fn unobserved_boxes(program: &Program, cache: &GraphCache) -> FxHashSet<ConId> {
    let (mut boxes, mut observed) = (FxHashSet::default(), FxHashSet::default());
    if !program.has_flow_types() || !program.constructors.values().iter().any(is_box) {
        return boxes;
    }
    let graph = cache.of(program);
    let flow = Flow::with_types(program, graph);
    let types = flow.types.as_ref().expect("a typed program has flow types");
    for step in &flow.steps {
        let (constructor, whole) = match step.expr.view() {
            View::Construct { constructor, .. } => (constructor, types.of_place(step.target)),
            View::Match { value, constructors: &[constructor], .. } => {
                (constructor, types.of_atom(&flow.places, step.function, value))
            }
            _ => continue,
        };
        if is_box(&program.constructors[constructor]) {
            boxes.insert(constructor);
            let is_seen = types.has(whole, Trait::Observed) || types.has(whole, Trait::Opaque);
            observed.extend(is_seen.then_some(constructor));
        }
    }
    &boxes - &observed
}
