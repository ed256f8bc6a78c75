//! The last few numbers and tests on the path to the current point, so that none is worked out twice.
//!
//! A number is used again only while no call lies between, since keeping it across one would cost more
//! than computing it.

use crate::tree::*;
use ltry_frontend::term::Comparison;

/// How far back anything is looked for.
const REACH: usize = 24;

enum Event {
    Computed(Op, Vec<Atom>, Var),
    Tested(Comparison, [Atom; 2], bool),
    /// Other code may have run here, or what follows runs at another time.
    Call,
}

#[derive(Default)]
pub(super) struct Recent(Vec<Event>);

/// Whether it gives a word that depends on its operands alone. If it fails, the first time does.
fn is_repeatable(expr: &Expr) -> bool {
    matches!(
        expr.op,
        Op::Arithmetic(_) | Op::Primitive(Primitive::ArrayLength | Primitive::ComparePlain)
    )
}

impl Recent {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    pub fn note_call(&mut self) {
        self.0.push(Event::Call);
    }

    pub fn note_step(&mut self, var: Var, value: &Expr, is_total: bool) {
        if is_repeatable(value) {
            self.0.push(Event::Computed(value.op.clone(), value.operands.clone(), var));
        } else if !is_total {
            self.note_call();
        }
    }

    pub fn note_test(&mut self, comparison: Comparison, operands: [Atom; 2], outcome: bool) {
        self.0.push(Event::Tested(comparison, operands, outcome));
    }

    pub fn result_of(&self, expr: &Expr) -> Option<Var> {
        let reach = if is_repeatable(expr) { REACH } else { 0 };
        let mut events =
            self.0.iter().rev().take(reach).take_while(|it| !matches!(it, Event::Call));
        events.find_map(|event| {
            let Event::Computed(op, operands, var) = event else { return None };
            (*op == expr.op && *operands == expr.operands).then_some(*var)
        })
    }

    /// The result of the same comparison with its operands exchanged, which is this one's negated.
    pub fn mirror_of(&self, expr: &Expr) -> Option<Var> {
        let View::Primitive { primitive: Primitive::ComparePlain, operands: &[left, right] } =
            expr.view()
        else {
            return None;
        };
        self.result_of(&Expr::new(expr.op.clone(), [right, left], expr.span))
    }

    pub fn outcome_of(&self, comparison: Comparison, operands: [Atom; 2]) -> Option<bool> {
        self.0.iter().rev().take(REACH).find_map(|event| {
            let &Event::Tested(earlier, tested, outcome) = event else { return None };
            let is_same = earlier == comparison;
            (tested == operands && (is_same || earlier == comparison.negated()))
                .then_some(outcome == is_same)
        })
    }
}
