//! Arithmetic that takes one pass over the words of long `Integer`s, from the heap to the heap.
//!
//! `dashu` works only on numbers that it owns, and copying them in and out would take longer than
//! these operations do.

use super::{Integer, Room};
use crate::value::{Header, ObjectKind, Value};
use dashu_int::UBig;
use ltry_frontend::term::Arithmetic;

/// A magnitude, least significant word first.
type Limbs<'a> = &'a [u64];

/// `sum` is one word longer than `long`.
fn add(sum: &mut [u64], long: Limbs, short: Limbs) {
    let mut carry = false;
    for ((sum, left), right) in sum.iter_mut().zip(long).zip(short) {
        (*sum, carry) = left.carrying_add(*right, carry);
    }
    for (sum, left) in sum.iter_mut().zip(long).skip(short.len()) {
        (*sum, carry) = left.overflowing_add(carry.into());
    }
    sum[long.len()] = carry.into();
}

fn subtract(difference: &mut [u64], greater: Limbs, lesser: Limbs) {
    let mut borrow = false;
    for ((difference, left), right) in difference.iter_mut().zip(greater).zip(lesser) {
        (*difference, borrow) = left.borrowing_sub(*right, borrow);
    }
    for (difference, left) in difference.iter_mut().zip(greater).skip(lesser.len()) {
        (*difference, borrow) = left.overflowing_sub(borrow.into());
    }
}

/// `product` is one word longer than `long`.
fn scale(product: &mut [u64], long: Limbs, factor: u64) {
    let mut carry = 0;
    for (product, limb) in product.iter_mut().zip(long) {
        (*product, carry) = limb.carrying_mul(factor, carry);
    }
    product[long.len()] = carry;
}

/// The quotient of two magnitudes of about one length, if their leading words settle it.
fn short_quotient(dividend: Limbs, divisor: Limbs) -> Option<i128> {
    const LEADING: usize = 3;
    let dropped = divisor.len().checked_sub(LEADING)?;
    let leading = |limbs: Limbs| Some(super::number::magnitude_of(limbs.get(dropped..)?));
    let (dividend, divisor) =
        (leading(dividend).filter(|_| dividend.len() <= divisor.len() + 1)?, leading(divisor)?);
    let (least, most): (UBig, UBig) = (&dividend / (&divisor + 1u8), (dividend + 1u8) / divisor);
    i128::try_from(&least).ok().filter(|_| least == most)
}

impl Room<'_> {
    /// The result, if this is such an operation. There is room for [`Integer::words_for`] it.
    pub fn linear(
        &mut self,
        arithmetic: Arithmetic,
        left: Integer,
        right: Integer,
    ) -> Option<Value> {
        let (mut left_word, mut right_word) = (0, 0);
        let (a, b) = (left.magnitude(&mut left_word), right.magnitude(&mut right_word));
        let is_ordered =
            a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev())).is_ge();
        let (greater, lesser) = if is_ordered { (a, b) } else { (b, a) };
        let signs_differ = left.is_negative() != right.is_negative();
        Some(match (arithmetic, lesser) {
            (Arithmetic::Add | Arithmetic::Subtract, _) => {
                if signs_differ == (arithmetic == Arithmetic::Subtract) {
                    self.trimmed(left.is_negative(), greater.len() + 1, |sum| {
                        add(sum, greater, lesser)
                    })
                } else {
                    let is_negative = left.is_negative() == is_ordered;
                    self.trimmed(is_negative, greater.len(), |rest| subtract(rest, greater, lesser))
                }
            }
            (Arithmetic::Multiply, &[factor]) => {
                self.trimmed(signs_differ, greater.len() + 1, |product| {
                    scale(product, greater, factor)
                })
            }
            (Arithmetic::Divide, _) => {
                let quotient = short_quotient(a, b)?;
                self.short_integer(if signs_differ { -quotient } else { quotient })
            }
            (Arithmetic::Multiply | Arithmetic::Remainder, _) => return None,
        })
    }

    /// An `Integer` of at most so many words, which `fill` writes.
    fn trimmed(&mut self, is_negative: bool, most: usize, fill: impl FnOnce(&mut [u64])) -> Value {
        let header = |count| Header::new(ObjectKind::Integer, is_negative.into(), count);
        let start = *self.top;
        // SAFETY: the words have just been claimed, and any bits are a valid `u64`.
        let limbs =
            unsafe { std::slice::from_raw_parts_mut(self.unwritten(header(most), most).1, most) };
        fill(limbs);
        let count = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1);
        let (lowest, written) = (i128::from(limbs[0]), limbs.as_mut_ptr());
        *self.top = start;
        if count <= 1 {
            return self.short_integer(if is_negative { -lowest } else { lowest });
        }
        // SAFETY: the object is claimed again, no longer than before, so its fields start where they
        // did or a word earlier, and its header leaves them alone.
        unsafe {
            let (object, fields) = self.unwritten(header(count), count);
            if fields != written {
                std::ptr::copy(written, fields, count);
            }
            object
        }
    }
}
