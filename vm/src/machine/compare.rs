//! Structural comparison, with a work list in place of recursion.

use super::Machine;
use crate::failure::{Limit, Stop};
use crate::heap::View;
use crate::value::Value;
use ltry_frontend::constructor::Field;
use std::cmp::Ordering;

/// How many pairs are compared for one unit of fuel, between looks at the interrupt.
const PAIRS_PER_PAYMENT: usize = 1024;

impl Machine<'_> {
    /// `None` if it meets a free variable, or a `~` field, which only compiled code can force.
    pub(super) fn compare(
        &self,
        mut left: Value,
        mut right: Value,
    ) -> Result<Option<Ordering>, Stop> {
        let constructors = &self.executable().module().terms.constructors;
        let mut pending: Vec<(&[Value], &[Value])> = Vec::new();
        for compared in 1.. {
            match self.compare_heads(left, right)? {
                Some(Ordering::Equal) => {}
                decided => return Ok(decided),
            }
            if let (View::Data(constructor, lefts @ [_, ..]), View::Data(_, rights)) =
                (self.heap.view(left), self.heap.view(right))
            {
                if constructors[constructor].fields.contains(&Field::Lazy) {
                    return Ok(None);
                }
                pending.try_reserve(1).map_err(|_| Limit::HeapRefused)?;
                pending.push((lefts, rights));
            }
            let Some(([next_left, lefts @ ..], [next_right, rights @ ..])) = pending.pop() else {
                break;
            };
            (left, right) = (*next_left, *next_right);
            if !lefts.is_empty() {
                pending.push((lefts, rights));
            }
            if compared % PAIRS_PER_PAYMENT == 0 {
                self.pay(1)?;
                if pending.len() > self.heap.words_in_use() {
                    return Err(Limit::Heap.into());
                }
            }
        }
        Ok(Some(Ordering::Equal))
    }

    pub(super) fn compare_heads(
        &self,
        left: Value,
        right: Value,
    ) -> Result<Option<Ordering>, Stop> {
        let constructors = &self.executable().module().terms.constructors;
        Ok(Some(match (self.heap.view(left), self.heap.view(right)) {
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
                return Ok(None);
            }
            // Each kind is named, so that a new one must be given its order above, or be listed here.
            (
                View::Int(_)
                | View::Char(_)
                | View::String(_)
                | View::Prompt(_)
                | View::Data(..)
                | View::Closure(_)
                | View::Continuation
                | View::Name,
                _,
            ) => return Err(self.incomparable(left, right)),
        }))
    }
}
