//! The three types of number, and the literals of the two that are no `Int`.

use dashu_int::UBig;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Number {
    #[default]
    Int,
    Integer,
    Float,
}

/// The types at which an operation works, from the most to the fewest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NumberClass {
    Num,
    /// `Int` and `Integer`.
    Integral,
}

impl NumberClass {
    pub(crate) const ALL: [NumberClass; 2] = [NumberClass::Num, NumberClass::Integral];

    pub(crate) fn spelling(self) -> &'static str {
        match self {
            NumberClass::Num => "Num",
            NumberClass::Integral => "Integral",
        }
    }

    pub(crate) fn admits(self, number: Number) -> bool {
        self == NumberClass::Num || number != Number::Float
    }
}

/// A `Float` as a literal. Two are equal if they are written alike, so `NaN` equals itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Float(u64);

impl Float {
    pub fn new(value: f64) -> Float {
        Float(if value.is_nan() { f64::NAN } else { value }.to_bits())
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }

    /// Reads a number as a source or `show` writes one, between any spaces.
    pub fn parse(text: &str) -> Option<Float> {
        let text = text.trim();
        let magnitude = text.strip_prefix(['+', '-']).unwrap_or(text);
        let is_word = magnitude.starts_with(char::is_alphabetic);
        (!is_word || matches!(magnitude, "NaN" | "Infinity")).then_some(())?;
        text.parse().ok().map(Float::new)
    }
}

/// The shortest text that reads back, with a `.` or an `e`.
impl fmt::Display for Float {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.value() {
            f64::INFINITY => out.write_str("Infinity"),
            f64::NEG_INFINITY => out.write_str("-Infinity"),
            value => write!(out, "{value:?}"),
        }
    }
}

/// An `Integer` as a literal: decimal digits without leading zeros, after a `-` if it is negative.
///
/// Converting a huge number takes long, so that is left to the machine, which can be interrupted.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Arc<str>")]
pub struct Digits(Arc<str>);

impl Digits {
    /// Reads decimal digits with an optional sign, between any spaces.
    pub fn parse(text: &str) -> Option<Digits> {
        let text = text.trim();
        let magnitude = text.strip_prefix(['+', '-']).unwrap_or(text);
        (!magnitude.is_empty() && magnitude.bytes().all(|it| it.is_ascii_digit())).then_some(())?;
        Some(Digits(match magnitude.trim_start_matches('0') {
            "" => "0".into(),
            digits if text.starts_with('-') => ["-", digits].concat().into(),
            digits => digits.into(),
        }))
    }

    pub(crate) fn in_radix(digits: &str, radix: u32) -> Option<Digits> {
        digits.chars().all(|digit| digit.is_digit(radix)).then_some(())?;
        match radix {
            10 => Digits::parse(digits),
            _ => UBig::from_str_radix(digits, radix).ok().map(Digits::of),
        }
    }

    /// Of any whole number that displays in decimal.
    pub fn of(number: impl fmt::Display) -> Digits {
        Digits(number.to_string().into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn is_negative(&self) -> bool {
        self.0.starts_with('-')
    }

    pub(crate) fn negated(&self) -> Digits {
        match self.0.strip_prefix('-') {
            Some(magnitude) => Digits(magnitude.into()),
            None if &*self.0 == "0" => self.clone(),
            None => Digits::of(format_args!("-{}", self.0)),
        }
    }

    /// The nearest one.
    pub fn to_float(&self) -> Float {
        Float::new(self.0.parse().expect("digits are a float too"))
    }
}

impl TryFrom<Arc<str>> for Digits {
    type Error = &'static str;

    fn try_from(text: Arc<str>) -> Result<Digits, Self::Error> {
        Digits::parse(&text).ok_or("these are no digits")
    }
}
