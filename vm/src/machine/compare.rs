//! Structural comparison, with a work list in place of recursion.

use super::Machine;
use crate::failure::{Limit, Stop};
use crate::heap::{Contents, View};
use crate::value::Value;
use ltry_frontend::constructor::Field;
use ltry_frontend::primitive::UNORDERED;
use std::cmp::Ordering;

/// How many pairs are compared for one unit of fuel, between looks at the interrupt.
const PAIRS_PER_PAYMENT: usize = 1024;
const EQUAL: Value = Value::int(0);

/// Whether a `NaN` has no order, or comes last and equals itself.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ordered {
    Partially,
    Totally,
}

/// What remains to be compared of two values.
enum Pending<'h> {
    Fields(&'h [Value], &'h [Value]),
    Contents(Box<(Contents<'h>, Contents<'h>)>),
}

/// The next pair to compare, or else the order of the whole.
fn next_pair(pending: &mut Vec<Pending>) -> Result<(Value, Value), Ordering> {
    while let Some(last) = pending.last_mut() {
        match last {
            Pending::Fields(lefts, rights) => {
                let pair = lefts.split_off_first().copied().zip(rights.split_off_first().copied());
                // The last field leaves nothing behind, so a list takes no room.
                if lefts.is_empty() {
                    pending.pop();
                }
                return pair.ok_or(Ordering::Equal);
            }
            Pending::Contents(both) => match (both.0.next(), both.1.next()) {
                (Some(left), Some(right)) => return Ok((left, right)),
                (None, None) => _ = pending.pop(),
                (left, right) => return Err(left.is_some().cmp(&right.is_some())),
            },
        }
    }
    Err(Ordering::Equal)
}

impl Machine<'_> {
    /// Gives `()` if it meets a free variable, or a `~` field, which only compiled code can force.
    pub(super) fn compare(
        &self,
        mut left: Value,
        mut right: Value,
        ordered: Ordered,
    ) -> Result<Value, Stop> {
        let constructors = &self.executable().module().terms.constructors;
        let (mut pending, mut compared) = (Vec::new(), 0_usize);
        loop {
            match self.compare_heads(left, right, ordered)? {
                EQUAL => {}
                decided => return Ok(decided),
            }
            let inside = match (self.heap.view(left), self.heap.view(right)) {
                (View::Data(id, lefts @ [_, ..]), View::Data(_, rights))
                    if !constructors[id].holds_tree() =>
                {
                    if constructors[id].fields.contains(&Field::Lazy) {
                        return Ok(Value::UNIT);
                    }
                    Some(Pending::Fields(lefts, rights))
                }
                _ => self
                    .contents(left)
                    .zip(self.contents(right))
                    .map(Box::new)
                    .map(Pending::Contents),
            };
            pending.try_reserve(1).map_err(|_| Limit::HeapRefused)?;
            pending.extend(inside);
            (left, right) = match next_pair(&mut pending) {
                Ok(pair) => pair,
                Err(ordering) => return Ok(Value::int(ordering as i64)),
            };
            compared += 1;
            if compared.is_multiple_of(PAIRS_PER_PAYMENT) {
                self.pay(1)?;
                if pending.len() > self.heap.words_in_use() {
                    return Err(Limit::Heap.into());
                }
            }
        }
    }

    pub(super) fn compare_heads(
        &self,
        left: Value,
        right: Value,
        ordered: Ordered,
    ) -> Result<Value, Stop> {
        let constructors = &self.executable().module().terms.constructors;
        let ordering = match (self.heap.view(left), self.heap.view(right)) {
            (View::Float(left), View::Float(right)) => match left.partial_cmp(&right) {
                Some(ordering) => ordering,
                None if ordered == Ordered::Totally => left.is_nan().cmp(&right.is_nan()),
                None => return Ok(Value::int(UNORDERED)),
            },
            (View::Integer(left), View::Integer(right)) => left.compare(right),
            (View::Array(_), View::Array(_)) => Ordering::Equal,
            (View::Int(left), View::Int(right)) => left.cmp(&right),
            (View::Char(left), View::Char(right)) => left.cmp(&right),
            (View::String(left), View::String(right)) => left.compare(right),
            (View::Prompt(left), View::Prompt(right)) => left.cmp(&right),
            (View::Data(left, _), View::Data(right, _))
                if constructors[left].first == constructors[right].first =>
            {
                left.cmp(&right)
            }
            (View::FreeVariable(_) | View::Residual(..) | View::Thunk(_) | View::Running, _)
            | (_, View::FreeVariable(_) | View::Residual(..) | View::Thunk(_) | View::Running) => {
                return Ok(Value::UNIT);
            }
            // Each kind is named, so that a new one must be given its order above, or be listed here.
            (
                View::Int(_)
                | View::Float(_)
                | View::Integer(_)
                | View::Array(_)
                | View::Char(_)
                | View::String(_)
                | View::Prompt(_)
                | View::Data(..)
                | View::Closure(_)
                | View::Continuation
                | View::Name,
                _,
            ) => return Err(self.incomparable(left, right)),
        };
        Ok(Value::int(ordering as i64))
    }
}
