//! The `Float`s and `Integer`s that fit in a word.
//!
//! A `Float` is *self-tagged*, after Melançon, Feeley and Serrano: a constant is added to its exponent
//! and the bits are rotated, which leaves the tag in the low three for every magnitude from 2⁻⁶³ to
//! 2⁶⁵, for zero, for the infinities and for `NaN`. So those take no room of their own in any
//! register, record or array, and polymorphic code needs to know nothing. The others are objects.

use super::{IMMEDIATE_SHIFT, Immediate, TAG_MASK, Value};

pub const FLOAT_TAG: u64 = 0b111;
pub const FLOAT_BIAS: u64 = (1 + 2 * FLOAT_TAG) << 58;
pub const FLOAT_ROTATION: u32 = 5;

impl Value {
    #[inline]
    pub(crate) fn small_float(number: f64) -> Option<Value> {
        let word = number.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION);
        (word & TAG_MASK == FLOAT_TAG).then_some(Value(word))
    }

    #[inline]
    pub(crate) fn as_small_float(self) -> Option<f64> {
        let bits = self.0.rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS);
        (self.0 & TAG_MASK == FLOAT_TAG).then_some(f64::from_bits(bits))
    }

    /// It has 56 bits, and a number that fits in those is never an object.
    #[inline]
    pub(crate) fn small_integer(number: i128) -> Option<Value> {
        let value = Value::immediate(Immediate::Integer, number as u64);
        (i128::from(value.word() >> IMMEDIATE_SHIFT) == number).then_some(value)
    }

    #[inline]
    pub(crate) fn as_small_integer(self) -> Option<i64> {
        self.payload(Immediate::Integer).map(|_| self.word() >> IMMEDIATE_SHIFT)
    }
}
