//! Comparison of small values, which both engines call directly.
//!
//! Invariant: that of [`super::object`]. Nothing here allocates, so no object moves.
//!
//! It never takes one object to be equal to itself unread, for a function or a NaN is not.

use super::object::field_count;
use crate::bytecode::Trust;
use crate::value::{Header, Immediate, ObjectKind, Order, Value, WORD};
use std::cmp::Ordering;

/// How many objects it looks at before it gives up, which also bounds its recursion.
const BUDGET: u32 = 256;

/// Gives -1, 0 or 1, or `()` for the general comparison to take over.
///
/// # Safety
/// Both are values of a running machine.
pub unsafe extern "C" fn compare_quickly(left: Value, right: Value, trust: Trust) -> Value {
    // SAFETY: as the caller promises.
    unsafe { compare(left, right, trust, &mut { BUDGET }) }
        .map_or(Value::UNIT, |order| Value::int(order as i64))
}

/// # Safety
/// As above.
#[inline(never)]
unsafe fn compare_field(
    left: Value,
    right: Value,
    trust: Trust,
    budget: &mut u32,
) -> Option<Ordering> {
    // SAFETY: as the caller promises.
    unsafe { compare(left, right, trust, budget) }
}

/// # Safety
/// As above.
#[inline(always)]
unsafe fn compare(
    mut left: Value,
    mut right: Value,
    trust: Trust,
    budget: &mut u32,
) -> Option<Ordering> {
    // SAFETY: only a value with an object's tag is followed, and only within its fields.
    unsafe {
        while left.is_object() && right.is_object() {
            *budget = budget.checked_sub(1)?;
            let headers = [Header(*left.address()), Header(*right.address())];
            if headers[0].bits() as u8 != headers[1].bits() as u8 {
                return None;
            }
            match headers[0].order() {
                Order::Structural if headers[0].id() == headers[1].id() => {}
                Order::Structural => break,
                Order::Bytes => return Some(compare_strings(left.address(), right.address())),
                Order::General => return None,
            }
            let last = field_count(left.address(), headers[0]);
            let pair =
                |index| (Value(*left.address().add(index)), Value(*right.address().add(index)));
            for (left, right) in (1..last).map(pair) {
                match compare_ints(left, right)
                    .or_else(|| compare_field(left, right, trust, budget))?
                {
                    Ordering::Equal => {}
                    decided => return Some(decided),
                }
            }
            (left, right) = pair(last);
        }
        compare_ints(left, right).or_else(|| {
            if let (Some(left), Some(right)) =
                (left.payload(Immediate::Char), right.payload(Immediate::Char))
            {
                return Some(left.cmp(&right));
            }
            let constructor =
                |value: Value| match value.is_object().then(|| Header(*value.address())) {
                    Some(header) => header.is(ObjectKind::Data).then(|| header.id().into()),
                    None => value.payload(Immediate::Nullary),
                };
            // Different constructors can be ordered only if they are of one type.
            Some(constructor(left)?.cmp(&constructor(right)?))
                .filter(|order| order.is_eq() || trust == Trust::WellTyped)
        })
    }
}

#[inline]
fn compare_ints(left: Value, right: Value) -> Option<Ordering> {
    Some(left.as_int()?.cmp(&right.as_int()?))
}

/// A word at a time: most strings differ early, where calling `memcmp` costs more than it saves.
///
/// # Safety
/// Both are the addresses of strings.
#[inline]
unsafe fn compare_strings(left: *const u64, right: *const u64) -> Ordering {
    // SAFETY: a string has its length, and then its bytes in whole words.
    unsafe {
        let lengths = [left, right].map(|string| *string.add(1) as usize >> 1);
        for index in 2..2 + lengths[0].min(lengths[1]).div_ceil(WORD) {
            let words = [left, right].map(|string| u64::from_be(*string.add(index)));
            if words[0] != words[1] {
                return words[0].cmp(&words[1]);
            }
        }
        lengths[0].cmp(&lengths[1])
    }
}
