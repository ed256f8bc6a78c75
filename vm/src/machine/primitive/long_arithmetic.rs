//! Arithmetic on `Integer`s so large that one operation must be able to stop half way.
//!
//! `dashu` does all the work. This only cuts that into pieces of a fraction of a second, and pays fuel
//! for each, which is also where an interrupt is noticed. Each recursion halves a length.

use crate::bytecode::Arithmetic;
use crate::failure::Stop;
use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, Sign, UBig};
use ltry_frontend::number::Digits;

/// The most bits of an operand of one piece.
const PIECE_BITS: usize = if cfg!(test) { 1 << 9 } else { 1 << 22 };
/// With an operand no longer than this, an operation takes linear time.
const SHORT_BITS: usize = 128;
const BITS_PER_UNIT_OF_FUEL: usize = 1 << 12;

pub(super) struct Long<Pay> {
    pub pay: Pay,
}

impl<Pay: Fn(u64) -> Result<(), Stop>> Long<Pay> {
    pub fn pay_for(&self, bits: usize) -> Result<(), Stop> {
        (self.pay)((bits / BITS_PER_UNIT_OF_FUEL) as u64)
    }

    /// The divisor of a division is not zero.
    pub fn apply(&self, arithmetic: Arithmetic, left: IBig, right: IBig) -> Result<IBig, Stop> {
        self.pay_for(left.bit_len().max(right.bit_len()))?;
        let signs = [left.sign(), right.sign()];
        let magnitude = |number: IBig| number.into_parts().1;
        let (sign, result) = match arithmetic {
            Arithmetic::Add => return Ok(left + right),
            Arithmetic::Subtract => return Ok(left - right),
            Arithmetic::Multiply => {
                (signs[0] * signs[1], self.multiply(&magnitude(left), &magnitude(right))?)
            }
            Arithmetic::Divide => {
                (signs[0] * signs[1], self.divide(magnitude(left), &magnitude(right))?.0)
            }
            Arithmetic::Remainder => (signs[0], self.divide(magnitude(left), &magnitude(right))?.1),
        };
        Ok(IBig::from_parts(sign, result))
    }

    /// By Karatsuba's method.
    fn multiply(&self, left: &UBig, right: &UBig) -> Result<UBig, Stop> {
        let (long, short) =
            if left.bit_len() >= right.bit_len() { (left, right) } else { (right, left) };
        self.pay_for(long.bit_len())?;
        if long.bit_len() <= PIECE_BITS || short.bit_len() <= SHORT_BITS {
            return Ok(left * right);
        }
        let half = long.bit_len() / 2;
        let (low, high) = long.clone().split_bits(half);
        if short.bit_len() <= half {
            return Ok((self.multiply(&high, short)? << half) + self.multiply(&low, short)?);
        }
        let (other_low, other_high) = short.clone().split_bits(half);
        let (lows, highs) = (self.multiply(&low, &other_low)?, self.multiply(&high, &other_high)?);
        let mixed = self.multiply(&(low + high), &(other_low + other_high))? - &lows - &highs;
        Ok((highs << (2 * half)) + (mixed << half) + lows)
    }

    /// The quotient and the remainder.
    fn divide(&self, dividend: UBig, divisor: &UBig) -> Result<(UBig, UBig), Stop> {
        self.pay_for(dividend.bit_len())?;
        let quotient_bits = dividend.bit_len().saturating_sub(divisor.bit_len());
        if dividend.bit_len() <= PIECE_BITS || divisor.bit_len().min(quotient_bits) <= SHORT_BITS {
            return Ok(dividend.div_rem(divisor));
        }
        // The leading bits of a long divisor give a quotient that is at most one too large.
        if let Some(dropped @ 1..) = divisor.bit_len().checked_sub(quotient_bits + 64) {
            let (estimate, _) = self.divide(&dividend >> dropped, &(divisor >> dropped))?;
            let product = self.multiply(&estimate, divisor)?;
            return Ok(match product > dividend {
                true => (estimate - 1_u8, dividend + divisor - product),
                false => (estimate, dividend - product),
            });
        }
        let half = quotient_bits / 2;
        let (low, high) = dividend.split_bits(half);
        let (upper, rest) = self.divide(high, divisor)?;
        let (lower, remainder) = self.divide((rest << half) + low, divisor)?;
        Ok(((upper << half) + lower, remainder))
    }

    fn power_of_ten(&self, exponent: usize) -> Result<UBig, Stop> {
        if exponent <= PIECE_BITS / 4 {
            return Ok(UBig::from(10_u8).pow(exponent));
        }
        let root = self.power_of_ten(exponent / 2)?;
        Ok(self.multiply(&root, &root)? * if exponent % 2 == 1 { 10_u8 } else { 1 })
    }

    pub fn digits(&self, number: IBig) -> Result<Digits, Stop> {
        let (sign, magnitude) = number.into_parts();
        let mut text = String::from(if sign == Sign::Negative { "-" } else { "" });
        self.write(&mut text, magnitude, 1)?;
        Ok(Digits::of(text))
    }

    /// Appends at least `width` digits.
    fn write(&self, text: &mut String, number: UBig, width: usize) -> Result<(), Stop> {
        self.pay_for(number.bit_len())?;
        if number.bit_len() <= PIECE_BITS / 2 {
            let digits = number.to_string();
            text.extend(std::iter::repeat_n('0', width.saturating_sub(digits.len())));
            text.push_str(&digits);
            return Ok(());
        }
        // A digit is worth between three bits and four.
        let lower_digits = number.bit_len() / 7;
        let (upper, lower) = self.divide(number, &self.power_of_ten(lower_digits)?)?;
        self.write(text, upper, width.saturating_sub(lower_digits))?;
        self.write(text, lower, lower_digits)
    }

    pub fn parse(&self, digits: &Digits) -> Result<IBig, Stop> {
        let magnitude = self.read(digits.as_str().trim_start_matches('-'))?;
        Ok(IBig::from_parts(digits.is_negative().into(), magnitude))
    }

    fn read(&self, digits: &str) -> Result<UBig, Stop> {
        self.pay_for(3 * digits.len())?;
        if digits.len() <= PIECE_BITS / 8 {
            return Ok(digits.parse().expect("these are digits"));
        }
        let (upper, lower) = digits.split_at(digits.len() / 2);
        Ok(self.multiply(&self.read(upper)?, &self.power_of_ten(lower.len())?)?
            + self.read(lower)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random(rng: &mut fastrand::Rng) -> IBig {
        // Runs of ones and of zeros make carries, and estimates that are too large.
        let byte = |rng: &mut fastrand::Rng, style| {
            [0, 0xff, rng.u8(..)][(style + usize::from(rng.u8(..) < 9)) % 3]
        };
        let (length, style) = (rng.usize(1..600), rng.usize(..3));
        let bytes: Vec<u8> = (0..length).map(|_| byte(rng, style)).chain([1]).collect();
        IBig::from_parts(rng.bool().into(), UBig::from_le_bytes(&bytes))
    }

    #[test]
    fn pieces_give_what_whole_operations_do() {
        let (mut rng, long) = (fastrand::Rng::with_seed(1), Long { pay: |_| Ok(()) });
        for _ in 0..1000 {
            let (a, b) = (random(&mut rng), random(&mut rng));
            let apply = |arithmetic, a: &IBig| long.apply(arithmetic, a.clone(), b.clone()).ok();
            assert_eq!(apply(Arithmetic::Multiply, &a), Some(&a * &b));
            for dividend in [a.clone(), &a * &b, &a * &b - 1] {
                assert_eq!(apply(Arithmetic::Divide, &dividend), Some(&dividend / &b));
                assert_eq!(apply(Arithmetic::Remainder, &dividend), Some(&dividend % &b));
            }
            assert_eq!(long.digits(a.clone()).ok(), Some(Digits::of(&a)));
            assert_eq!(long.parse(&Digits::of(&a)).ok(), Some(a));
        }
    }
}
