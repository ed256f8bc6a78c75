//! Comparison of small values, which both engines call directly.
//!
//! Invariant: that of [`super::object`]. Nothing here allocates, so no object moves.

use super::object::field_count;
use crate::value::{Header, Immediate, ObjectKind, Order, Value, WORD};

/// How many objects it looks at before it gives up, and how deep it recurses.
const BUDGET: u32 = 8192;
const DEPTH: u32 = 256;

/// What is known of two values that are compared. A forged file can lie, and get a wrong order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparands {
    /// Nothing, so different constructors may have no order.
    Any,
    OfOneType,
    /// They also hold no function, `~` field, `Float` or container, so an object is equal to itself.
    Plain,
}

/// Gives -1, 0 or 1, or `()` for the general comparison to take over.
///
/// # Safety
/// Both are values of a running machine.
pub type QuickComparison = unsafe extern "C" fn(Value, Value) -> Value;

impl Comparands {
    pub fn comparison(self) -> QuickComparison {
        match self {
            Comparands::Any => compare_quickly::<{ Comparands::Any as u8 }>,
            Comparands::OfOneType => compare_quickly::<{ Comparands::OfOneType as u8 }>,
            Comparands::Plain => compare_quickly::<{ Comparands::Plain as u8 }>,
        }
    }
}

const EQUAL: Value = Value::int(0);
const UNDECIDED: Value = Value::UNIT;

fn order<T: Ord>(left: T, right: T) -> Value {
    Value::int(left.cmp(&right) as i64)
}

/// # Safety
/// As for a [`QuickComparison`].
unsafe extern "C" fn compare_quickly<const KNOWN: u8>(left: Value, right: Value) -> Value {
    // SAFETY: as the caller promises.
    unsafe { compare::<KNOWN>(left, right, DEPTH, &mut { BUDGET }) }
}

/// # Safety
/// As above.
#[inline(never)]
unsafe fn compare_field<const KNOWN: u8>(
    left: Value,
    right: Value,
    depth: u32,
    budget: &mut u32,
) -> Value {
    let Some(depth) = depth.checked_sub(1) else { return UNDECIDED };
    // SAFETY: as the caller promises.
    unsafe { compare::<KNOWN>(left, right, depth, budget) }
}

/// # Safety
/// As above.
#[inline(always)]
unsafe fn compare<const KNOWN: u8>(
    mut left: Value,
    mut right: Value,
    depth: u32,
    budget: &mut u32,
) -> Value {
    let is_same =
        |left: Value, right| left == right && (KNOWN == Comparands::Plain as u8 || left.is_int());
    // SAFETY: only a value with an object's tag is followed, and only within its fields.
    unsafe {
        while !is_same(left, right) {
            if !(left.is_object() && right.is_object()) {
                return compare_heads::<KNOWN>(left, right);
            }
            let (mut ours, mut theirs) = (left.address(), right.address());
            let headers = [Header(*ours), Header(*theirs)];
            // The low half of a header has the kind and the constructor.
            let [our_half, their_half] = headers.map(|header| header.bits() as u32);
            match headers[0].order() {
                Order::Structural
                    if KNOWN != Comparands::Plain as u8 && headers[0].has(Header::HOLDS_TREE) =>
                {
                    return UNDECIDED;
                }
                Order::Structural if our_half == their_half => {}
                Order::Bytes if our_half as u8 == their_half as u8 => {
                    return compare_strings(ours, theirs);
                }
                Order::Structural | Order::Bytes | Order::Numeric | Order::General => {
                    return compare_heads::<KNOWN>(left, right);
                }
            }
            let Some(rest) = budget.checked_sub(1) else { return UNDECIDED };
            *budget = rest;
            let last = ours.add(field_count(ours, headers[0]));
            loop {
                (ours, theirs) = (ours.add(1), theirs.add(1));
                (left, right) = (Value(*ours), Value(*theirs));
                if ours >= last {
                    break;
                } else if is_same(left, right) {
                    continue;
                } else if left.is_int() && right.is_int() {
                    return order(left.word(), right.word());
                }
                let is_string = |value: Value| {
                    value.is_object() && Header(*value.address()).is(ObjectKind::String)
                };
                let order = match is_string(left) && is_string(right) {
                    true => compare_strings(left.address(), right.address()),
                    false => compare_field::<KNOWN>(left, right, depth, budget),
                };
                match order {
                    EQUAL => {}
                    decided => return decided,
                }
            }
        }
    }
    EQUAL
}

/// For two values that are not objects of one constructor.
///
/// # Safety
/// As above.
#[inline(always)]
unsafe fn compare_heads<const KNOWN: u8>(left: Value, right: Value) -> Value {
    let are = |kind| left.payload(kind).is_some() && right.payload(kind).is_some();
    if left.is_int() && right.is_int() || are(Immediate::Char) {
        return order(left.word(), right.word());
    }
    // SAFETY: an object has a header.
    let constructor =
        |value: Value| match value.is_object().then(|| Header(unsafe { *value.address() })) {
            Some(header) => header.is(ObjectKind::Data).then(|| header.id().into()),
            None => value.payload(Immediate::Nullary),
        };
    match (constructor(left), constructor(right)) {
        (Some(left), Some(right)) if left == right || KNOWN != Comparands::Any as u8 => {
            order(left, right)
        }
        // SAFETY: as the caller promises.
        _ => unsafe { compare_numbers(left, right) },
    }
}

/// What a `NaN` gives depends on which order is asked for, so that is left undecided.
///
/// # Safety
/// As above.
#[inline(never)]
unsafe fn compare_numbers(left: Value, right: Value) -> Value {
    // SAFETY: as the caller promises, and nothing is collected meanwhile.
    let (floats, integers) = unsafe {
        (left.as_float().zip(right.as_float()), left.as_integer().zip(right.as_integer()))
    };
    let ordering = floats.and_then(|(left, right)| left.partial_cmp(&right));
    let ordering = ordering.or(integers.map(|(left, right)| left.compare(right)));
    ordering.map_or(UNDECIDED, |ordering| Value::int(ordering as i64))
}

/// A word at a time: most strings differ early, where calling `memcmp` costs more than it saves.
///
/// # Safety
/// Both are the addresses of strings.
#[inline(always)]
unsafe fn compare_strings(left: *const u64, right: *const u64) -> Value {
    // SAFETY: a string has its length, and then its bytes in whole words.
    unsafe {
        let lengths = [left, right].map(|string| *string.add(1) as usize >> 1);
        for index in 2..2 + lengths[0].min(lengths[1]).div_ceil(WORD) {
            let words = [left, right].map(|string| *string.add(index));
            if words[0] != words[1] {
                return order(u64::from_be(words[0]), u64::from_be(words[1]));
            }
        }
        order(lengths[0], lengths[1])
    }
}
