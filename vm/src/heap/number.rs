//! `Float`s and `Integer`s, whether they are [words](crate::value) or objects.
//!
//! Invariant: that of [`super::object`].

use super::Room;
use super::object::field_count;
use crate::value::{Header, ObjectKind, Value, WORD, words};
use dashu_int::{IBig, Sign, UBig};
use ltry_frontend::term::Arithmetic;
use std::cmp::Ordering;

/// The most that [`Room::float`] takes.
pub(crate) const FLOAT_WORDS: usize = words(1);

/// An `Integer`.
#[derive(Clone, Copy)]
pub(crate) enum Integer<'h> {
    Small(i64),
    /// Its magnitude, least significant word first, of which the last is not zero.
    Large(Sign, &'h [u64]),
}

impl Value {
    /// # Safety
    /// It is a value of a running machine.
    #[inline]
    pub(super) unsafe fn as_float(self) -> Option<f64> {
        // SAFETY: an object has a header, and that of a `Float` is followed by its bits.
        let boxed = || unsafe {
            (self.is_object() && Header(*self.address()).is(ObjectKind::Float))
                .then(|| f64::from_bits(*self.address().add(1)))
        };
        self.as_small_float().or_else(boxed)
    }

    /// # Safety
    /// It is a value of a running machine, and the result is not used after a collection.
    #[inline]
    pub(super) unsafe fn as_integer<'h>(self) -> Option<Integer<'h>> {
        if let Some(number) = self.as_small_integer() {
            return Some(Integer::Small(number));
        }
        // SAFETY: an object has a header, and as many words after it as that says.
        unsafe {
            let header = self.is_object().then(|| Header(*self.address()));
            let header = header.filter(|header| header.is(ObjectKind::Integer))?;
            let (address, sign) = (self.address(), Sign::from(header.id() == 1));
            Some(Integer::Large(
                sign,
                std::slice::from_raw_parts(address.add(1), field_count(address, header)),
            ))
        }
    }
}

impl Integer<'_> {
    pub fn len(self) -> usize {
        if let Integer::Large(_, magnitude) = self { magnitude.len() } else { 1 }
    }

    /// Its value, if the magnitude takes one word.
    #[inline]
    pub fn as_short(self) -> Option<i128> {
        match self {
            Integer::Small(number) => Some(number.into()),
            Integer::Large(Sign::Positive, &[word]) => Some(word.into()),
            Integer::Large(Sign::Negative, &[word]) => Some(-i128::from(word)),
            Integer::Large(..) => None,
        }
    }

    /// `word` holds that of a small one.
    pub(super) fn magnitude<'a>(&'a self, word: &'a mut u64) -> &'a [u64] {
        match self {
            Integer::Small(number) => {
                *word = number.unsigned_abs();
                std::slice::from_ref(word)
            }
            Integer::Large(_, magnitude) => magnitude,
        }
    }

    pub fn is_negative(self) -> bool {
        matches!(self, Integer::Small(..0) | Integer::Large(Sign::Negative, _))
    }

    pub fn to_big(self) -> IBig {
        match self {
            Integer::Small(number) => number.into(),
            Integer::Large(sign, magnitude) => IBig::from_parts(sign, magnitude_of(magnitude)),
        }
    }

    /// The nearest one.
    pub fn to_float(self) -> f64 {
        match self {
            Integer::Small(number) => number as f64,
            Integer::Large(sign, magnitude) if magnitude.len() > 17 => sign * f64::INFINITY,
            Integer::Large(..) => self.to_big().to_f64().value(),
        }
    }

    pub fn compare(self, other: Integer) -> Ordering {
        let by_magnitude = match (self, other) {
            (Integer::Small(left), Integer::Small(right)) => return left.cmp(&right),
            _ if self.is_negative() != other.is_negative() => Ordering::Greater,
            (Integer::Large(..), Integer::Small(_)) => Ordering::Greater,
            (Integer::Small(_), Integer::Large(..)) => Ordering::Less,
            (Integer::Large(_, left), Integer::Large(_, right)) => {
                left.len().cmp(&right.len()).then_with(|| left.iter().rev().cmp(right.iter().rev()))
            }
        };
        if self.is_negative() { by_magnitude.reverse() } else { by_magnitude }
    }

    /// The most words that the result of some arithmetic takes.
    pub fn words_for(self, arithmetic: Arithmetic, other: Integer) -> usize {
        words(match arithmetic {
            Arithmetic::Add | Arithmetic::Subtract => self.len().max(other.len()) + 1,
            Arithmetic::Multiply => self.len() + other.len(),
            Arithmetic::Divide => (self.len() + 1).saturating_sub(other.len()),
            Arithmetic::Remainder => other.len(),
        })
    }
}

#[cfg(target_pointer_width = "64")]
pub(super) fn magnitude_of(words: &[u64]) -> UBig {
    UBig::from_words(words)
}

#[cfg(not(target_pointer_width = "64"))]
pub(super) fn magnitude_of(words: &[u64]) -> UBig {
    UBig::from_le_bytes(&words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>())
}

/// The fields of the object for a number.
pub(crate) fn integer_fields(number: &IBig) -> usize {
    size_of_val(number.as_sign_words().1).div_ceil(WORD)
}

impl Room<'_> {
    #[inline]
    pub fn float(&mut self, number: f64) -> Value {
        Value::small_float(number).unwrap_or_else(|| self.boxed_float(number))
    }

    pub fn boxed_float(&mut self, number: f64) -> Value {
        self.object(Header::FLOAT, 1, [Value(number.to_bits())])
    }

    /// It takes at most `words(2)`.
    #[inline]
    pub fn short_integer(&mut self, number: i128) -> Value {
        Value::small_integer(number).unwrap_or_else(|| {
            let magnitude = number.unsigned_abs();
            let parts = [magnitude as u64, (magnitude >> u64::BITS) as u64].map(Value);
            let count = if parts[1].0 == 0 { 1 } else { 2 };
            self.object(Header::new(ObjectKind::Integer, (number < 0).into(), count), count, parts)
        })
    }

    pub fn integer(&mut self, number: &IBig) -> Value {
        let small = i128::try_from(number).ok().and_then(Value::small_integer);
        small.unwrap_or_else(|| self.boxed_integer(number))
    }

    pub fn boxed_integer(&mut self, number: &IBig) -> Value {
        let ((sign, magnitude), count) = (number.as_sign_words(), integer_fields(number));
        let header = Header::new(ObjectKind::Integer, (sign == Sign::Negative).into(), count);
        // SAFETY: the fields are at least as long as the magnitude, and all of them are written.
        unsafe {
            let (object, fields) = self.unwritten(header, count);
            count.checked_sub(1).into_iter().for_each(|last| *fields.add(last) = 0);
            std::ptr::copy_nonoverlapping(magnitude.as_ptr(), fields.cast(), magnitude.len());
            object
        }
    }
}
